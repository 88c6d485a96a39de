// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/air_clock.h"
#include "mac/arq.h"
#include "mac/link_adapter.h"
#include "mac/report_inbox.h"
#include "radio/payload_modem.h"

namespace gr::tuckercb::kernel
{

/// The gNB's MAC on the IQ link: it takes reports and payloads, and makes a frame a call.
class gnb_mac
{
public:
    using warner = std::function<void(const std::string&)>;

    /// The payloads that may wait for one user.
    static constexpr std::size_t queue_limit = 256;
    static constexpr std::size_t adaptive_queue_limit = 4096;

    /// See `report_inbox` for `max_age`, and `link_adapter` for `min_sinr`.
    gnb_mac(const waveform& format,
            scheme::sptr feedback,
            int max_age,
            std::optional<double> min_sinr,
            const air_clock& clock,
            warner warn);

    /// Times are in seconds since the start.
    void take_report(const bytes& packet, double now);
    /// Without a user, the payload is counted as refused.
    void take_payload(std::optional<std::uint64_t> user, bytes payload);
    bool is_due(double now) { return d_clock.is_due(d_slot, now); }

    struct frame {
        /// subbands x users x antennas.
        std::vector<sample> beams;
        std::optional<user_request> request;
        /// For each user, the payloads whose last byte goes out for the first time.
        bytes finished;
    };

    /// Writes each user's precoded symbols of the next frame. An idle one serves nobody.
    frame step(sample* const* symbols, bool is_idle);

    /// Counts frames from 0 again, as the sounding does.
    void restart();

    /// The number of the next frame.
    std::uint64_t slot() const { return d_slot; }
    /// The frames after which something that has not come is overdue.
    std::uint64_t timeout() const { return d_timeout; }
    std::map<std::string, std::uint64_t> counts() const;

private:
    struct user_state {
        arq_sender payloads;
        /// The frames for which its payload has waited.
        std::uint64_t starved = 0;
    };

    int serve(int user, std::optional<int> mcs_index, sample* symbols);
    void explain_starving(int user, bool is_known);

    waveform d_format;
    report_inbox d_inbox;
    payload_modem d_modem;
    link_adapter d_adapter;
    air_clock d_first_clock;
    air_clock d_clock;
    warner d_warn;
    std::vector<user_state> d_users;
    std::vector<std::size_t> d_capacities; ///< In bytes, for each MCS.
    std::uint64_t d_timeout;
    std::uint64_t d_slot = 0;
    bool d_has_heard = false;
    std::map<std::string, std::uint64_t> d_counts;
};

} // namespace gr::tuckercb::kernel
