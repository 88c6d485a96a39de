// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/layout.h>

namespace gr::tuckercb::kernel
{

/// One slot's quality, or the mean of many. Each figure is a mean over the subbands.
struct link_quality {
    /// In bit/s/Hz.
    double sum_rate = 0.0;
    /// For each user, as a power ratio: the mean over its beams.
    std::vector<double> sinr;
    /// For each user: the mean of `layer_sgcs` over the layers that it reports.
    std::vector<double> sgcs;
    /// For each user, in bit/s/Hz.
    std::vector<double> rates = {};
    /// For each user: the channel's power in the space of its directions, over that in
    /// its as many strongest modes.
    std::vector<double> captured = {};
    /// For each user: the layers that it reports.
    std::vector<double> ranks = {};
    /// For each layer of each user in turn: |v^H f|^2 of the unit-norm direction and that
    /// row of V^H. Its mean is over the slots that have the layer.
    std::vector<double> layer_sgcs = {};
    /// For each user: the share of the channel's power, over all subbands, that its
    /// directions miss after the best complex factor for each layer and receive antenna.
    std::vector<double> nmse = {};
};

/// Scores beams against the true channels, through y = H x and each user's linear MMSE
/// receiver, which knows all beams.
///
/// The beams that are not zero share the power equally; the SNR is total power over
/// noise.
class TUCKERCB_API link_meter
{
public:
    /// Each channel meets the beams and directions of `delay` slots before.
    link_meter(int antennas, int users, double snr_db, int delay, int subbands = 1);
    link_meter(const layout& channels, int layers, int users, double snr_db, int delay);

    double snr() const { return d_snr_db; }
    void set_snr(double snr_db);

    /// Scores one slot, given one pointer for each user. `directions` may be null.
    ///
    /// A channel or beam that is not finite counts as zero. The means leave out the
    /// first `delay` slots, each slot that has such a beam, each gap, and the slot that
    /// gets a gap's beams. In a gap, a channel has no direction in some subband.
    const link_quality& measure(const sample* const* channels,
                                const sample* const* beams,
                                const sample* const* directions);

    /// NaN before the first scored slot.
    link_quality mean() const;

    std::uint64_t scored_slots() const { return d_scored; }
    std::uint64_t bad_slots() const { return d_bad; }

    /// Starts the means afresh.
    void reset();

    /// Empties the delay line, for a stream that does not go on from the last slot.
    void forget_beams();

private:
    /// What was fed back in one slot. Its rows are each user's beam, then each user's
    /// direction.
    struct fed_back {
        std::vector<sample> rows;
        bool is_gap = false;
    };

    fed_back& history(std::uint64_t slot) { return d_history[slot % d_history.size()]; }
    sample* row(fed_back& slot, int number) const
    {
        return d_directions.item(slot.rows.data(), number);
    }

    /// Adds one subband's share to the latest quality, and tells whether all that was fed
    /// back is finite.
    bool measure_subband(const sample* const* channels, fed_back& used, int subband);

    layout d_layout;
    layout d_directions;
    int d_users;
    int d_delay;
    double d_snr_db = 0.0;
    std::vector<fed_back> d_history; ///< A ring of delay + 1 slots.
    bool d_gap = false;
    std::uint64_t d_slot = 0;
    std::uint64_t d_scored = 0;
    std::uint64_t d_bad = 0;
    link_quality d_latest;
    link_quality d_total;
    /// For each layer of each user, the share of the subbands that have it: in the latest
    /// slot, and summed over the scored ones.
    std::vector<double> d_present;
    std::vector<double> d_total_present;
};

} // namespace gr::tuckercb::kernel
