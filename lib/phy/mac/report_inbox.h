// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/user_request.h"
#include "radio/wire_report.h"

#include <optional>

namespace gr::tuckercb::kernel
{

/// What the station knows of each user, from reports that may come in any state.
class report_inbox
{
public:
    /// A report counts for `max_age` slots after it has come, whatever its round trip.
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

    /// What a report tells beside its direction, even if that cannot be decoded.
    struct ue_status {
        int user;
        std::uint64_t slot;
        int sinr;
        std::uint8_t acks;
    };

    /// Of the last packet that was taken, if it was its user's newest.
    const std::optional<ue_status>& last_status() const { return d_status; }

    /// In version 2: what the frame `now` is to ask. The users who need to be asked take
    /// turns.
    std::optional<user_request> next_request(std::uint64_t now);

    struct csi {
        std::uint64_t slot;
        /// The next slot to be sent when the user was last heard.
        std::uint64_t heard_at;
        /// The antennas of each subband in turn.
        std::vector<sample> directions;
    };

    /// Null if the user's reports have aged out.
    const csi* latest(int user, std::uint64_t now) const;

    /// For when the slots begin again.
    void forget();

    /// The slots whose report had not come when a later one of that user did.
    std::uint64_t lost() const { return d_lost; }

private:
    struct user_state {
        decoder end;
        std::optional<std::uint64_t> last_heard = {};
        std::optional<csi> known = {};
        std::optional<std::uint64_t> last_decoded = {};
        std::optional<int> request = {}; ///< The number of one that is not met yet.
        int reordered = 0;               ///< In a row.
    };

    user_state fresh_user() const;
    verdict decode(const wire_report& report,
                   std::uint64_t slot,
                   std::uint64_t now,
                   user_state& user);

    scheme::sptr d_scheme; ///< Of a whole frame.
    std::uint64_t d_max_age;
    std::vector<user_state> d_users;
    int d_version;
    std::optional<ue_status> d_status;
    std::size_t d_last_asked = 0;
    std::uint64_t d_lost = 0;
};

} // namespace gr::tuckercb::kernel
