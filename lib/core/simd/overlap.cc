// SPDX-License-Identifier: GPL-3.0-or-later
#include "simd/overlap.h"

// Highway includes this file again for each target.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/overlap.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::tuckercb::kernel::HWY_NAMESPACE
{

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::ScalableTag<double> wide;
constexpr hn::Rebind<float, decltype(wide)> narrow;
constexpr int step = hn::MaxLanes(wide);

std::complex<double> overlap(const std::complex<double>* a, const float* b, int size)
{
    const auto* const parts = reinterpret_cast<const double*>(a);
    double real = 0.0;
    double imag = 0.0;
    int at = 0;
#if HWY_TARGET != HWY_SCALAR
    auto along = hn::Zero(wide);
    auto across = hn::Zero(wide);
    for (; at + step <= 2 * size; at += step) {
        const auto left = hn::LoadU(wide, parts + at);
        const auto right = hn::PromoteTo(wide, hn::LoadU(narrow, b + at));
        along = hn::MulAdd(left, right, along);
        across = hn::MulAdd(left, hn::Reverse2(wide, right), across);
    }
    real = hn::GetLane(hn::SumOfLanes(wide, along));
    imag = hn::GetLane(hn::SumOfLanes(wide, hn::OddEven(hn::Neg(across), across)));
#endif
    for (; at < 2 * size; at += 2) {
        real += parts[at] * b[at] + parts[at + 1] * b[at + 1];
        imag += parts[at] * b[at + 1] - parts[at + 1] * b[at];
    }
    return { real, imag };
}

double power_of(const std::complex<float>* a, int size)
{
    const auto* const parts = reinterpret_cast<const float*>(a);
    auto sums = hn::Zero(wide);
    int at = 0;
    for (; at + step <= 2 * size; at += step) {
        const auto values = hn::PromoteTo(wide, hn::LoadU(narrow, parts + at));
        sums = hn::MulAdd(values, values, sums);
    }
    double power = hn::GetLane(hn::SumOfLanes(wide, sums));
    for (; at < 2 * size; ++at) {
        power += static_cast<double>(parts[at]) * parts[at];
    }
    return power;
}

bool scale_within_unit_circle(const std::complex<float>* values,
                              float gain,
                              std::size_t count,
                              std::complex<float>* result)
{
    constexpr hn::ScalableTag<float> d;
    constexpr float safe = 0.7071F; // For each part.
    const auto* const from = reinterpret_cast<const float*>(values);
    auto* const to = reinterpret_cast<float*>(result);
    auto all = hn::FirstN(d, hn::MaxLanes(d));
    std::size_t at = 0;
    for (; at + hn::MaxLanes(d) <= 2 * count; at += hn::MaxLanes(d)) {
        const auto scaled = hn::Mul(hn::LoadU(d, from + at), hn::Set(d, gain));
        hn::StoreU(scaled, d, to + at);
        all = hn::And(all, hn::Lt(hn::Abs(scaled), hn::Set(d, safe)));
    }
    bool is_within = hn::AllTrue(d, all);
    for (; at < 2 * count; ++at) {
        to[at] = from[at] * gain;
        is_within = is_within && std::abs(to[at]) < safe;
    }
    return is_within;
}

} // namespace gr::tuckercb::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::tuckercb::kernel
{

HWY_EXPORT(overlap);
HWY_EXPORT(power_of);
HWY_EXPORT(scale_within_unit_circle);

bool scale_within_unit_circle(const std::complex<float>* values,
                              float gain,
                              std::size_t count,
                              std::complex<float>* result)
{
    return HWY_DYNAMIC_DISPATCH(scale_within_unit_circle)(values, gain, count, result);
}

std::complex<double> overlap(const std::complex<double>* a, const float* b, int size)
{
    return HWY_DYNAMIC_DISPATCH(overlap)(a, b, size);
}

double power_of(const std::complex<float>* a, int size)
{
    return HWY_DYNAMIC_DISPATCH(power_of)(a, size);
}

} // namespace gr::tuckercb::kernel
#endif
