// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// A report on the wire, as docs/radio-formats.md defines it.

#include "statistics/message.h"

#include <gnuradio/tuckercb/kernel/scheme.h>
#include <gnuradio/tuckercb/kernel/waveform.h>

#include <variant>

namespace gr::tuckercb::kernel
{

struct wire_report {
    int user = 0;
    std::uint16_t slot = 0;
    /// Names what the reports build on, as in `report_note`.
    std::uint32_t stamp = 0;
    /// What the user measured in that slot, in whole dB.
    int sinr = 0;
    /// One or more reports of the scheme's `part()`.
    bytes reports;
    /// The message in force, or nothing.
    bytes statistics;
    int version = 1;
    /// In version 2, bit n says that the packet of `slot` - n passed its CRC.
    std::uint8_t acks = 0;
    /// In version 2, the number of the last `user_request` that was met.
    int request = 0;
};

/// How many low bits of its slot and of its stamp a report of this version holds.
constexpr int wire_slot_bits(int version) { return version == 1 ? 16 : 14; }
constexpr int wire_stamp_bits(int version) { return version == 1 ? 32 : 24; }

/// How many of the scheme's reports describe a frame. Refuses a scheme that does not fit.
int reports_per_frame(const std::string& who,
                      const scheme& feedback,
                      const waveform& format);

bytes pack_report(const scheme& feedback, const wire_report& report);

enum class wire_fault {
    corrupt,
    foreign, ///< Intact, but of another version or scheme.
};

/// `feedback` is the scheme of a whole frame. Version 2 cannot tell a foreign scheme from
/// damage.
std::variant<wire_report, wire_fault> unpack_report(const scheme& feedback,
                                                    const bytes& packet);

} // namespace gr::tuckercb::kernel
