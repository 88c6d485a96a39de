// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mac/mcs.h"

#include <gnuradio/tuckercb/kernel/scheduler.h>

#include <deque>
#include <optional>

namespace gr::tuckercb::kernel
{

/// Link adaptation: the scheduler on a live link, and the MCS of each packet. It learns
/// from the SINRs that each UE measured, alone and beside others, and an outer loop on
/// the ACKs holds the BLER near 4%.
///
/// Now and then a frame is a probe, of a UE alone or of UEs together, so that the SINR of
/// what is not being scheduled is still known.
class link_adapter
{
public:
    /// No payload goes to a user who would have less than `min_sinr` dB.
    link_adapter(const waveform& format, std::optional<double> min_sinr);

    link_adapter(const link_adapter&) = delete;
    link_adapter& operator=(const link_adapter&) = delete;

    struct plan {
        /// For each user: nothing if it is not served, and -1 for a probe without
        /// payload. Otherwise a place in the `mcs_table`.
        std::vector<std::optional<int>> mcs_indices;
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
    /// A running geometric mean of 1 / SINR. A new value has the weight 0.5 if the SINR
    /// fell, 0.2 if it rose, and 1 after a pause.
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
        std::optional<std::uint64_t> probed_alone;
        std::optional<std::uint64_t> probed_together;
        int unanswered_probes = 0;
        bool has_top_mcs = false;
        double margin = 0.0; ///< In dB: the outer loop.
        std::deque<sent> history;
    };

    int mcs_for(int user, double sinr) const;
    candidate candidate_of(int user, const sample* directions, std::uint64_t slot) const;
    std::optional<int> lone_probe(const std::vector<candidate>& users,
                                  std::uint64_t slot,
                                  bool is_idle) const;
    std::vector<grant> joint_probe(const std::vector<candidate>& users,
                                   std::uint64_t slot) const;
    std::vector<grant> grants_for(const std::vector<candidate>& users,
                                  const std::vector<bool>& has_backlog,
                                  std::uint64_t slot);

    waveform d_format;
    std::vector<mcs> d_table;
    /// With retransmissions, payload may go out at the lowest MCS before any SINR is
    /// known.
    bool d_relies_on_arq;
    double d_min_sinr;
    scheduler d_scheduler;
    std::vector<user_state> d_users;
    std::uint64_t d_joint_probe_at = 0;
};

} // namespace gr::tuckercb::kernel
