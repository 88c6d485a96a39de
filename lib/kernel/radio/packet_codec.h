// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/types.h>

#include <memory>
#include <optional>

namespace gr::fec
{
class generic_encoder;
class generic_decoder;
} // namespace gr::fec

namespace gr::tuckercb::kernel
{

/// A packet in a fixed number of bits: its length and CRC-32, scrambled, under GNU
/// Radio's convolutional code of rate 1/2, and interleaved.
class packet_codec
{
public:
    explicit packet_codec(int coded_bits);

    /// The most bytes in a packet.
    static int capacity(int coded_bits);

    /// One bit a byte. No payload gives the idle packet.
    bytes encode(const std::optional<bytes>& payload, int user, std::uint16_t slot) const;

    struct packet {
        bool sound = false;
        std::optional<bytes> payload;
    };

    /// A soft bit is positive for a one, and about 1 in size where it is sure.
    packet
    decode(const std::vector<float>& soft_bits, int user, std::uint16_t slot) const;

private:
    std::size_t place(std::size_t bit) const { return bit * d_stride % d_coded_bits; }

    std::size_t d_coded_bits;
    std::size_t d_bytes;
    std::size_t d_stride;
    std::shared_ptr<gr::fec::generic_encoder> d_encoder;
    std::shared_ptr<gr::fec::generic_decoder> d_decoder;
};

} // namespace gr::tuckercb::kernel
