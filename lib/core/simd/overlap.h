// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <complex>

namespace gr::tuckercb::kernel
{

/// a^H b in double precision, for a `b` given as real and imaginary parts in turn.
std::complex<double> overlap(const std::complex<double>* a, const float* b, int size);

/// |a|^2 in double precision, which no finite float can overflow.
double power_of(const std::complex<float>* a, int size);

/// result = gain x values. True promises that all results lie within the unit circle; for
/// some that come near it, and for NaN, it gives false.
bool scale_within_unit_circle(const std::complex<float>* values,
                              float gain,
                              std::size_t count,
                              std::complex<float>* result);

} // namespace gr::tuckercb::kernel
