// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// Arithmetic that gives the same bits on every machine, for all that both ends of a
/// link must decide alike. IEEE 754 promises that of +, -, *, / and the square root.

#include <algorithm>
#include <complex>
#include <numeric>
#include <vector>

namespace gr::tuckercb::kernel
{

inline std::complex<double> portable_product(std::complex<double> a,
                                             std::complex<double> b)
{
    return { a.real() * b.real() - a.imag() * b.imag(),
             a.real() * b.imag() + a.imag() * b.real() };
}

inline double portable_power(std::complex<double> value)
{
    return value.real() * value.real() + value.imag() * value.imag();
}

/// The places of the values, largest first; equal ones keep their order.
inline std::vector<int> strongest_first(const std::vector<double>& values)
{
    std::vector<int> order(values.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(
        order.begin(), order.end(), [&](int a, int b) { return values[a] > values[b]; });
    return order;
}

/// slow kron fast.
template <typename Value>
std::vector<Value> kronecker_product(const std::vector<Value>& slow,
                                     const std::vector<Value>& fast)
{
    std::vector<Value> result;
    result.reserve(slow.size() * fast.size());
    for (const Value& outer : slow) {
        for (const Value& inner : fast) {
            result.push_back(outer * inner);
        }
    }
    return result;
}

} // namespace gr::tuckercb::kernel
