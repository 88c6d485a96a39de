// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/mcs.h"

#include <memory>
#include <optional>

namespace gr::fec
{
class generic_encoder;
class generic_decoder;
} // namespace gr::fec

namespace gr::tuckercb::kernel
{

/// What a frame carries to one user.
struct packet {
    enum class kind { idle, whole, segments };

    kind holds = kind::idle;
    /// One whole payload, or segments as `arq_sender` makes them.
    bytes data = {};
};

/// A packet in a fixed number of bits: its length and CRC-32, scrambled, under GNU
/// Radio's convolutional code, punctured and interleaved.
class packet_codec
{
public:
    /// For so many constellation points.
    packet_codec(int points, const mcs& rate);

    /// The most bytes in a packet.
    static int capacity(int points, const mcs& rate);

    /// One bit a byte.
    bytes encode(const packet& sent, int user, std::uint16_t slot) const;

    /// A soft bit is positive for a one, and about 1 in size where it is sure. Gives
    /// nothing if the CRC fails.
    std::optional<packet>
    decode(const std::vector<float>& soft_bits, int user, std::uint16_t slot) const;

private:
    std::size_t d_coded_bits;
    std::size_t d_bytes;
    /// Where each bit of the code goes; one that is punctured goes past the end.
    std::vector<std::uint32_t> d_places;
    std::shared_ptr<gr::fec::generic_encoder> d_encoder;
    std::shared_ptr<gr::fec::generic_decoder> d_decoder;
};

} // namespace gr::tuckercb::kernel
