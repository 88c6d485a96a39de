// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/types.h>

namespace gr::tuckercb::kernel
{

/// One slot's quality, or the mean of many. Each figure is a mean over the subbands.
struct link_quality {
    /// In bit/s/Hz.
    double sum_rate = 0.0;
    /// For each user, as a power ratio.
    std::vector<double> sinr;
    /// For each user: |h^H f|^2 of the unit-norm channel and direction.
    std::vector<double> sgcs;
};

/// Scores beams against the true channels, through y = h^T x.
///
/// Each beam carries an equal share of the power; the SNR is total power over noise.
class TUCKERCB_API link_meter
{
public:
    /// Each channel meets the beams and directions of `delay` slots before.
    link_meter(int antennas, int users, double snr_db, int delay, int subbands = 1);

    double snr() const { return d_snr_db; }
    void set_snr(double snr_db);

    /// Scores one slot, given one pointer for each user. `directions` may be null.
    ///
    /// A channel or beam that is not finite counts as zero. The means leave out the
    /// first `delay` slots, and each slot that has such a beam or a channel without
    /// a direction in some subband.
    const link_quality& measure(const sample* const* channels,
                                const sample* const* beams,
                                const sample* const* directions);

    /// NaN before the first scored slot.
    link_quality mean() const;

    std::uint64_t scored_slots() const { return d_scored; }
    std::uint64_t bad_slots() const { return d_bad; }

    /// Starts the means afresh.
    void reset();

private:
    /// Adds one subband's share to the latest quality, and tells whether all was usable.
    bool
    measure_subband(const sample* const* channels, const sample* fed_back, int subband);

    int d_antennas;
    int d_subbands;
    int d_users;
    int d_delay;
    double d_snr_db = 0.0;
    std::vector<sample> d_history; ///< A ring of delay + 1 slots: beams, then directions.
    std::uint64_t d_slot = 0;
    std::uint64_t d_scored = 0;
    std::uint64_t d_bad = 0;
    link_quality d_latest;
    link_quality d_total;
};

} // namespace gr::tuckercb::kernel
