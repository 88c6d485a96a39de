// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/radio/wire_report.h"

#include <optional>

namespace gr::tuckercb::kernel
{

/// What the station knows of each user, from reports that may come in any state.
class report_inbox
{
public:
    /// A report counts for `max_age` slots after the one that it describes.
    report_inbox(const std::string& who,
                 scheme::sptr feedback,
                 const waveform& format,
                 int max_age);

    enum class verdict {
        accepted,
        corrupt,
        foreign,
        repeated,
        reordered,
        stale,
        unknown_statistics,
        out_of_step
    };

    /// `now` is the next slot to be sent.
    verdict take(const bytes& packet, std::uint64_t now);

    struct knowledge {
        std::uint64_t slot;
        int sinr;
        /// The antennas of each subband in turn.
        std::vector<sample> directions;
    };

    /// Null if the user's reports have aged out.
    const knowledge* latest(int user, std::uint64_t now) const;

    /// For when the slots begin again.
    void forget();

    /// The slots whose report had not come when a later one of that user did.
    std::uint64_t lost() const { return d_lost; }

private:
    struct user_state {
        decoder end;
        std::optional<std::uint64_t> last_heard = {};
        std::optional<knowledge> known = {};
    };

    verdict decode(const wire_report& report, std::uint64_t slot, user_state& user);

    scheme::sptr d_scheme; ///< Of a whole frame.
    std::uint64_t d_max_age;
    std::vector<user_state> d_users;
    std::uint64_t d_lost = 0;
};

} // namespace gr::tuckercb::kernel
