// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "tracking/planar.h"

namespace gr::tuckercb::kernel
{

struct regression_settings {
    /// How many slots the statistics that are pooled over all coordinates count for.
    float pooling;
    /// The share of white noise that is added.
    float loading;
};

/// An autoregression for each coordinate of a stream.
///
/// It is fitted by Burg's method, whose filters are stable. Least squares would let the
/// coordinates that no report corrects grow without bound.
class autoregression
{
public:
    static constexpr int most_order = 8;

    /// With fewer than three slots it repeats the last.
    void fit(const slot_window& past, const regression_settings& settings);

    /// The slot after `past`, which is no shorter than `order()` and not empty.
    planar next(const slot_window& past) const;

    int order() const { return static_cast<int>(d_taps.size()); }

    /// E[conj(x[t]) x[t - lag]] / E[|x|^2] of each coordinate, for lags 1 to `order()`.
    const planar& correlation(int lag) const { return d_correlations[lag - 1]; }

    /// The power by which each forecast misses, at any scale. None while the order is 0.
    const std::vector<float>& errors() const { return d_errors; }

    void serialize(archive& state) { state(d_taps, d_correlations, d_errors); }

private:
    std::vector<planar> d_taps;
    std::vector<planar> d_correlations;
    std::vector<float> d_errors;
};

} // namespace gr::tuckercb::kernel
