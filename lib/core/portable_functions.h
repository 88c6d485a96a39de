// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// Logarithms and angles from +, -, * and / alone, because those of the C library differ
/// in their last bits from one machine to the next.

#include "channel/angles.h"
#include "portable.h"

#include <cmath>

namespace gr::tuckercb::kernel
{

/// Of a positive value, to within 1e-7.
inline double portable_log2(double value)
{
    int exponent = 0;
    const double centred = std::frexp(value, &exponent) * std::sqrt(2.0);
    const double z = (centred - 1.0) / (centred + 1.0);
    const double zz = z * z;
    constexpr double scale = 2.8853900817779268; // 2 / ln 2
    return exponent - 0.5 +
           scale * z * (1.0 + zz * (1.0 / 3 + zz * (1.0 / 5 + zz * (1.0 / 7))));
}

/// The sum of log2(factor(i)) over `count` positive factors.
template <typename Factor>
double log_of_product(std::size_t count, const Factor& factor)
{
    double product = 1.0;
    int exponents = 0;
    for (std::size_t i = 0; i < count; ++i) {
        product *= factor(i);
        if (i % 16 == 15) {
            int exponent = 0;
            product = std::frexp(product, &exponent);
            exponents += exponent;
        }
    }
    return exponents + portable_log2(product);
}

/// exp(2 pi j turns), to within 1e-10: a Taylor series, squared three times.
inline std::complex<double> portable_phasor(double turns)
{
    const double angle = (turns - std::floor(turns + 0.5)) * (two_pi / 8);
    std::complex<double> value = 1.0;
    for (int term = 10; term > 0; --term) {
        const double share = angle / term;
        value = { 1.0 - share * value.imag(), share * value.real() };
    }
    for (int round = 0; round < 3; ++round) {
        value = portable_product(value, value);
    }
    return value;
}

/// The angle of a value in turns, from -1/2 to 1/2 and to within 1e-6.
inline double portable_turns(std::complex<double> value)
{
    const double sign = value.real() < 0.0 ? -1.0 : 1.0;
    double x = sign * value.real();
    const double y = sign * value.imag();
    for (int round = 0; round < 2; ++round) { // Each halves the angle.
        x += std::sqrt(x * x + y * y);
    }
    const double z = x > 0.0 ? y / x : 0.0;
    double series = 0.0;
    for (int power = 11; power > 0; power -= 2) {
        series = 1.0 / power - z * z * series;
    }
    const double turns = 4.0 * z * series / two_pi;
    return sign > 0.0 ? turns : turns + (turns > 0.0 ? -0.5 : 0.5);
}

} // namespace gr::tuckercb::kernel
