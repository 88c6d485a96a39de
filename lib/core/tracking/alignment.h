// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "tracking/forecaster.h"

namespace gr::tuckercb::kernel
{

using complex_list = std::vector<std::complex<double>>;

/// The sum of terms[d] exp(2 pi j slope d).
std::complex<double> sum_at(const complex_list& terms, double slope);

/// The slope at which that sum has the largest real part.
double best_slope(const complex_list& terms);

/// The terms of |sum_at(values)|^2 that have positive lags.
complex_list lag_terms(const complex_list& values);

/// For each subband, the sum of conj(a) b.
complex_list
subband_overlaps(const slot_tensor& tensor, const planar& a, const planar& b);

/// A receiver gives each slot a gain, a phase and a timing offset of its own. This undoes
/// them as far as a forecast and the slots so far can tell.
struct alignment {
    /// `slot` has unit power. `expected` is its forecast, as values and not coordinates.
    alignment(const slot_tensor& tensor,
              const tucker_basis& basis,
              const planar& slot,
              const planar& expected);

    /// Corrects it by weighted least squares, in which the coordinates that are forecast
    /// best count most. That pays where forecasts are near perfect.
    void refine(const slot_tensor& tensor, const forecaster& learnt, const planar& slot);

    planar apply(const slot_tensor& tensor, planar values) const;
    planar undo(const slot_tensor& tensor, planar values) const;

    std::complex<double> factor = 1.0;
    /// In turns from one subband to the next.
    double slope = 0.0;
    /// The squared cosine between the aligned slot and the forecast.
    double match = 0.0;
};

} // namespace gr::tuckercb::kernel
