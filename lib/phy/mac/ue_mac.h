// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/arq.h"
#include "radio/user_request.h"

#include <utility>

namespace gr::tuckercb::kernel
{

/// The UE's MAC on the IQ link: frame numbers, the ACK bitmap, and reassembly.
class ue_mac
{
public:
    /// The number of the next frame.
    std::uint16_t slot() const { return d_slot; }

    /// The next frame has this number. One from the past means that the gNB restarted.
    void move_to(std::uint16_t slot)
    {
        const auto missed =
            static_cast<std::uint16_t>(slot - std::exchange(d_slot, slot));
        d_acks = missed < 8 ? d_acks << missed : 0;
        if (missed >= 1U << 15U) {
            d_arq.forget();
        }
    }

    /// Takes a frame's packet, if that passed its CRC, and gives the payloads it
    /// finishes.
    std::vector<bytes> step(const std::optional<packet>& arrived)
    {
        ++d_slot;
        d_acks = d_acks << 1U | (arrived ? 1U : 0U);
        return arrived ? d_arq.take(*arrived) : std::vector<bytes>();
    }

    /// Bit n says that the packet of n frames before the last one arrived.
    std::uint8_t acks() const { return d_acks; }
    std::uint64_t abandoned() const { return d_arq.abandoned(); }

    /// The gNB repeats a request until it is met, but the UE acts on it once.
    bool is_new(const user_request& request)
    {
        return std::exchange(d_last_request, request.number) != request.number;
    }
    void forget_request() { d_last_request = -1; }

private:
    arq_receiver d_arq;
    std::uint16_t d_slot = 0;
    std::uint8_t d_acks = 0;
    int d_last_request = -1;
};

/// Whether a UE's report carries its statistics, after so many reports with those in
/// force. In version 2, a gNB that lacks them asks; before, they are repeated blindly.
constexpr bool sends_statistics(int version, std::uint64_t reports, std::uint64_t repeat)
{
    return version == 2 ? reports == 0 : reports < 3 || reports % repeat == 0;
}

} // namespace gr::tuckercb::kernel
