// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <optional>

namespace gr::tuckercb::kernel
{

/// The station asks a user whose reports it cannot decode for its statistics again, and
/// to go back to the state after an earlier report.
struct user_request {
    static constexpr int farthest = 127;

    int user;
    /// From 0 to 3. The user acts on each number once, and its reports then repeat it.
    int number;
    /// The frames from that report to this one; 0 asks for a fresh start.
    int back;

    std::uint16_t packed() const { return 1U << 15U | user << 9U | number << 7U | back; }
    static std::optional<user_request> unpack(std::uint16_t bits)
    {
        return bits >> 15U == 0 ? std::nullopt
                                : std::optional(user_request{
                                      bits >> 9 & 63, bits >> 7 & 3, bits & 127 });
    }
};

} // namespace gr::tuckercb::kernel
