// SPDX-License-Identifier: GPL-3.0-or-later
#include "tracking/autoregression.h"

#include <array>

// Highway includes this file again for each target.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tracking/autoregression.cc"
#include <hwy/foreach_target.h>

#include "tracking/complex_lanes.h"

HWY_BEFORE_NAMESPACE();
namespace gr::tuckercb::kernel::HWY_NAMESPACE
{
namespace
{

using lanes = complex_lanes<planar::group>;
constexpr int side = autoregression::most_order + 1;

/// A Gram matrix is kept as its entries with k <= l.
constexpr int entry(int k, int l) { return l * (l + 1) / 2 + k; }
using gram_matrix = std::array<lanes, entry(0, side)>;
using filter = std::array<lanes, side>;

/// G[k][l] is the sum of conj(x[n + k]) x[n + l] over the ages n. Along a diagonal, the
/// sums differ by one term at each end.
void find_gram(const std::vector<const planar*>& past,
               int at,
               int order,
               gram_matrix& gram)
{
    const auto x = [&](int age) HWY_ATTR { return lanes::load(*past[age], at); };
    const int rows = static_cast<int>(past.size()) - order;
    for (int k = 0; k <= order; ++k) {
        lanes sum = lanes::zero();
        for (int age = 0; age < rows; ++age) {
            sum = sum + x(age + k).conj() * x(age + order);
        }
        gram[entry(k, order)] = sum;
    }
    for (int l = order - 1; l >= 0; --l) {
        for (int k = 0; k <= l; ++k) {
            gram[entry(k, l)] = gram[entry(k + 1, l + 1)] + x(k).conj() * x(l) -
                                x(rows + k).conj() * x(rows + l);
        }
    }
}

/// What scales the mean of the diagonal to `wanted`.
lanes::reals scale_for(const gram_matrix& gram, int order, float wanted)
{
    lanes::reals sum = lanes::all(0x1p-30F);
    for (int k = 0; k <= order; ++k) {
        sum = hn::Add(sum, hn::Abs(gram[entry(k, k)].re));
    }
    return hn::Div(lanes::all(wanted * static_cast<float>(order + 1)), sum);
}

/// Finds the filter a whose forward error is the sum of a[k] x[k], and returns the power
/// of that error.
lanes::reals burg(const gram_matrix& gram, int order, float loading, filter& forward)
{
    forward.fill(lanes::zero());
    forward[0].re = lanes::all(1.0F);
    filter backward = forward;
    lanes::reals error = lanes::all(1.0F);
    for (int stage = 1; stage <= order; ++stage) {
        for (int k = 0; k <= stage; ++k) {
            backward[k] = forward[stage - k].conj();
        }
        lanes cross = lanes::zero();
        lanes power = lanes::zero();
        for (int k = 0; k <= stage; ++k) {
            lanes of_forward = forward[k].scaled(lanes::all(loading));
            lanes of_backward = backward[k].scaled(lanes::all(loading));
            for (int l = 0; l <= stage; ++l) {
                const lanes value = k <= l ? gram[entry(k, l)] : gram[entry(l, k)].conj();
                of_forward = of_forward + value * forward[l];
                of_backward = of_backward + value * backward[l];
            }
            cross = cross + backward[k].conj() * of_forward;
            power =
                power + forward[k].conj() * of_forward + backward[k].conj() * of_backward;
        }
        // Rounding must not take the reflection's magnitude above 1.
        const auto size = hn::Sqrt((cross.conj() * cross).re);
        const auto least = hn::Max(hn::Add(size, size), lanes::all(loading));
        const lanes reflection =
            cross.scaled(hn::Div(lanes::all(-2.0F), hn::Max(power.re, least)));
        for (int k = 1; k <= stage; ++k) {
            forward[k] = forward[k] + reflection * backward[k];
        }
        error =
            hn::Add(hn::Mul(power.re, lanes::all(0.5F)), (reflection.conj() * cross).re);
    }
    return hn::Abs(error);
}

} // namespace

void fit_taps(const std::vector<const planar*>& past,
              const regression_settings& settings,
              std::vector<planar>& taps,
              std::vector<planar>& correlations,
              float* errors)
{
    const auto order = static_cast<int>(taps.size());
    const int used = entry(0, order + 1);
    const int size = past.front()->padded();
    planar grams(used * size);
    // Whatever the lanes, coordinate i adds to the partial sum i mod `group`.
    planar partial(used * planar::group);
    gram_matrix gram;
    gram.fill(lanes::zero());
    gram_matrix pooled = gram;
    for (int at = 0; at < size; at += lanes::count) {
        find_gram(past, at, order, gram);
        for (int e = 0; e < used; ++e) {
            gram[e].store(grams, at * used + e * lanes::count);
            const int place = e * planar::group + at % planar::group;
            (lanes::load(partial, place) + gram[e]).store(partial, place);
        }
    }
    for (int at = 0; at < partial.size(); ++at) {
        lanes& sum = pooled[at / planar::group];
        sum = sum + lanes::repeat(partial, at);
    }
    const auto rows = static_cast<float>(past.size() - order);
    const float share = settings.pooling / (settings.pooling + rows);
    const auto pooled_scale = scale_for(pooled, order, share);
    for (int at = 0; at < size; at += lanes::count) {
        for (int e = 0; e < used; ++e) {
            gram[e] = lanes::load(grams, at * used + e * lanes::count);
        }
        const auto scale = scale_for(gram, order, 1.0F - share);
        for (int e = 0; e < used; ++e) {
            gram[e] = gram[e].scaled(scale) + pooled[e].scaled(pooled_scale);
        }
        filter found;
        const auto error = burg(gram, order, settings.loading, found);
        hn::StoreU(hn::Div(error, scale), lanes::tag(), errors + at);
        for (int lag = 1; lag <= order; ++lag) {
            (lanes::zero() - found[lag]).store(taps[lag - 1], at);
            gram[entry(0, lag)].store(correlations[lag - 1], at);
        }
    }
}

} // namespace gr::tuckercb::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::tuckercb::kernel
{

HWY_EXPORT(fit_taps);

void autoregression::fit(const slot_window& past, const regression_settings& settings)
{
    const int order = std::min(most_order, (static_cast<int>(past.size()) - 1) / 2);
    d_taps.assign(order, planar(past.front().size()));
    d_correlations = d_taps;
    d_errors.assign(order > 0 ? past.front().padded() : 0, 0.0F);
    if (order > 0) {
        std::vector<const planar*> slots;
        for (const planar& slot : past) {
            slots.push_back(&slot);
        }
        HWY_DYNAMIC_DISPATCH(fit_taps)
        (slots, settings, d_taps, d_correlations, d_errors.data());
    }
}

planar autoregression::next(const slot_window& past) const
{
    planar result = d_taps.empty() ? past.front() : planar(past.front().size());
    for (int lag = 0; lag < order(); ++lag) {
        result.add_product(d_taps[lag], past[lag]);
    }
    result.flush();
    return result;
}

} // namespace gr::tuckercb::kernel
#endif
