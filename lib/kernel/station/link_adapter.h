// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/station/mcs.h"

#include <gnuradio/tuckercb/kernel/scheduler.h>

#include <deque>
#include <optional>

namespace gr::tuckercb::kernel
{

/// The scheduler on a live link. It learns each user's quality from the SINRs that the
/// user measured, alone and beside others, and picks a modulation and rate for each
/// packet.
///
/// Now and then a frame is a trial, of a user alone or of users together, so that what is
/// not being used is still known.
class link_adapter
{
public:
    /// No payload goes to a user who would have less than `min_sinr` dB.
    link_adapter(const waveform& format, std::optional<double> min_sinr);

    link_adapter(const link_adapter&) = delete;
    link_adapter& operator=(const link_adapter&) = delete;

    struct plan {
        /// For each user: nothing if it is not served, and -1 for a trial without
        /// payload. Otherwise a place in the `mcs_table`.
        std::vector<std::optional<int>> rates;
        /// subbands x users x antennas, with unit power in all.
        std::vector<sample> beams;
    };

    /// A user without a report has null `directions`.
    plan next(std::uint64_t slot,
              const std::vector<const sample*>& directions,
              const std::vector<bool>& has_backlog);

    /// What the user made of a slot. `arrived` is for links with acknowledgements.
    void learn(int user, std::uint64_t slot, double sinr, std::optional<bool> arrived);

    /// The SINR in dB that the user has had alone, if that is too little for any payload.
    std::optional<double> too_weak(int user) const;
    double min_sinr() const { return d_min_sinr; }

    void restart();

private:
    /// A mean of logarithms that is quick to believe bad news.
    struct measure {
        double value = 0.0;
        std::optional<std::uint64_t> slot;

        void add(double found, std::uint64_t now);
        bool is_known(std::uint64_t now) const;
    };
    struct sent {
        std::uint64_t slot;
        grant given;
        int rate;
    };
    struct user_state {
        /// Both are `grant::own` over the SINR.
        measure alone;
        measure together;
        double others = 1.0; ///< As it was together.
        std::optional<std::uint64_t> tried_alone;
        std::optional<std::uint64_t> tried_together;
        int vain_trials = 0;
        bool has_top_rate = false;
        double margin = 0.0; ///< In dB: the outer loop.
        std::deque<sent> history;
    };

    int rate_for(int user, double sinr) const;
    candidate candidate_of(int user, const sample* directions, std::uint64_t slot) const;
    std::optional<int> lone_trial(const std::vector<candidate>& users,
                                  std::uint64_t slot,
                                  bool is_idle) const;
    std::vector<grant> joint_trial(const std::vector<candidate>& users,
                                   std::uint64_t slot) const;
    std::vector<grant> grants_for(const std::vector<candidate>& users,
                                  const std::vector<bool>& has_backlog,
                                  std::uint64_t slot);

    waveform d_format;
    std::vector<mcs> d_table;
    /// A packet that is sent again if it fails may go out before anything is known.
    bool d_dares;
    double d_min_sinr;
    scheduler d_scheduler;
    std::vector<user_state> d_users;
    std::uint64_t d_joint_trial_at = 0;
};

} // namespace gr::tuckercb::kernel
