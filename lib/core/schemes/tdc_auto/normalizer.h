// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "schemes/tdc_auto/channel_track.h"
#include "tracking/alignment.h"

#include <functional>

namespace gr::tuckercb::kernel
{

/// A beam needs neither a subband's gain nor its phase, so the encoder may choose them.
///
/// Paths are sparsest and steadiest as the air gives them. So this changes the slots no
/// more than it must: not at all while the receiver keeps its phase and timing, as a
/// whole if it does not, and subband by subband if the directions hardly move.
class normalizer
{
public:
    explicit normalizer(const slot_tensor& tensor) : d_tensor(&tensor) {}

    /// The steps of a report, which share one gain, phase and timing, at about unit
    /// power. `track` is at the first of them, and `forecast` gives the values to align
    /// it to.
    std::vector<planar> operator()(const sample* items,
                                   int length,
                                   const channel_track& track,
                                   const std::function<planar()>& forecast);

    /// Delays `slots` and all later ones by so many turns a subband.
    void shift(double slope, std::vector<planar>& slots);

    void serialize(archive& state)
    {
        state(d_freedom,
              d_factors,
              d_scale,
              d_recent,
              d_last,
              d_sums,
              d_delays,
              d_aligned_delays);
    }

private:
    enum class freedom { none, slot, subband };

    void choose_freedom(const planar& slot, bool has_paths);
    bool has_timing_jumps(const planar& slot);
    void align(const planar& slot, const tucker_basis& basis, const planar& expected);
    planar scaled(planar slot, const complex_list& factors) const;

    const slot_tensor* d_tensor;
    freedom d_freedom = freedom::none;
    /// For each subband.
    complex_list d_factors;
    /// The items' usual norm.
    double d_scale = 0.0;
    /// The first step of the latest reports, and the last step of all, over the scale.
    slot_window d_recent;
    planar d_last;
    /// Sums over the recent reports.
    struct {
        double count, powers, aligned_change, long_change;
        std::complex<double> overlap;
    } d_sums{};
    /// The correlation over subbands, as it is and without each slot's timing.
    complex_list d_delays, d_aligned_delays;
};

} // namespace gr::tuckercb::kernel
