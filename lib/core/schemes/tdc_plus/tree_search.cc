// SPDX-License-Identifier: GPL-3.0-or-later
#include "schemes/tdc_plus/tree_search.h"

#include <cmath>

// Highway includes this file again for each target.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "schemes/tdc_plus/tree_search.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::tuckercb::kernel::tree::HWY_NAMESPACE
{

namespace hn = hwy::HWY_NAMESPACE;
using lanes = hn::CappedTag<float, width>;
using floats = hn::Vec<lanes>;
constexpr lanes d;
constexpr hn::RebindToSigned<lanes> di;
constexpr hn::RebindToUnsigned<lanes> du;
constexpr int stride = hn::MaxLanes(d);

/// Each path's two digits whose values lie nearest to the target.
struct candidates {
    /// The error's bits, which order as the error does, with the number in the lowest
    /// five.
    HWY_ALIGN std::int32_t key[2 * width];
    HWY_ALIGN float error[2 * width];
    HWY_ALIGN float value[2 * width];
    HWY_ALIGN std::int32_t digit[2 * width];
};

HWY_INLINE floats fourth_power(floats x) { return hn::Mul(hn::Mul(x, x), hn::Mul(x, x)); }
HWY_INLINE floats fourth_root(floats x) { return hn::Sqrt(hn::Sqrt(x)); }

HWY_INLINE void propose(const step& at, float target, const paths& from, candidates& next)
{
    const auto count = static_cast<float>(1 << at.bits);
    const floats one = hn::Set(d, 1.0F);
    const floats edge = hn::Set(d, compander_edge);
    for (int lane = 0; lane < width; lane += stride) {
        const floats gain = hn::LoadU(d, &from.gain[lane]);
        const floats weight = hn::Div(one, hn::Mul(gain, gain));
        const floats aim = hn::Mul(gain, hn::Set(d, target));
        const floats high_half = hn::ConvertTo(
            d, hn::BitCast(di, hn::ShiftRight<16>(hn::LoadU(du, &from.state[lane]))));
        const floats shift =
            hn::Mul(hn::Add(high_half, hn::Set(d, 0.5F)), hn::Set(d, 1.0F / 65536));

        const floats limit = hn::Set(d, 100.0F);
        const floats x =
            hn::Clamp(hn::Mul(aim, hn::Set(d, 1.0F / at.scale)), hn::Neg(limit), limit);
        const floats place =
            hn::Mul(x, fourth_root(hn::Div(edge, hn::Add(one, fourth_power(x)))));
        const floats below = hn::Floor(
            hn::Sub(hn::Mul(hn::Add(place, one), hn::Set(d, 0.5F * count)), shift));
        floats digit = hn::Max(hn::Min(below, hn::Set(d, count - 2.0F)), hn::Zero(d));

        for (int slot = lane; slot < 2 * width;
             slot += width, digit = hn::Add(digit, one)) {
            const auto exists = hn::Lt(digit, hn::Set(d, count));
            const floats t = hn::IfThenElseZero(
                exists,
                hn::Sub(hn::Mul(hn::Add(digit, shift), hn::Set(d, 2.0F / count)), one));
            const floats value = hn::Div(hn::Mul(t, hn::Set(d, at.scale)),
                                         fourth_root(hn::Sub(edge, fourth_power(t))));
            const floats miss = hn::Sub(aim, value);
            const floats sum = hn::Add(hn::LoadU(d, &from.error[lane]),
                                       hn::Mul(hn::Mul(miss, miss), weight));
            const floats error = hn::IfThenElse(exists, sum, hn::Set(d, INFINITY));
            hn::Store(hn::Or(hn::And(hn::BitCast(di, error), hn::Set(di, -2 * width)),
                             hn::Iota(di, slot)),
                      di,
                      next.key + slot);
            hn::Store(error, d, next.error + slot);
            hn::Store(value, d, next.value + slot);
            hn::Store(hn::ConvertTo(di, digit), di, next.digit + slot);
        }
    }
}

/// Lists the candidates by error. Counting the smaller keys needs no branch.
HWY_INLINE void rank(const candidates& next, std::int32_t* listed)
{
    HWY_ALIGN std::int32_t places[2 * width];
    for (int slot = 0; slot < 2 * width; slot += stride) {
        const auto own = hn::Load(di, next.key + slot);
        auto smaller = hn::Zero(di);
        for (const std::int32_t other : next.key) {
            smaller =
                hn::Sub(smaller, hn::ShiftRight<31>(hn::Sub(hn::Set(di, other), own)));
        }
        hn::Store(smaller, di, places + slot);
    }
    for (int slot = 0; slot < 2 * width; ++slot) {
        listed[places[slot]] = slot;
    }
}

HWY_INLINE void
keep_best(const candidates& next, float target, paths& survivors, branching& history)
{
    HWY_ALIGN std::int32_t listed[2 * width];
    rank(next, listed);
    const paths from = survivors;
    for (int lane = 0; lane < width; lane += stride) {
        const auto chosen = hn::Load(di, listed + lane);
        const auto parent = hn::And(chosen, hn::Set(di, width - 1));
        const auto digit = hn::GatherIndex(di, next.digit, chosen);
        const floats value = hn::GatherIndex(d, next.value, chosen);
        hn::StoreU(parent, di, &history.parent[lane]);
        hn::StoreU(digit, di, &history.digit[lane]);
        hn::StoreU(hn::GatherIndex(d, next.error, chosen), d, &survivors.error[lane]);
        hn::StoreU(
            hn::GatherIndex(d, from.gain.data(), parent), d, &survivors.gain[lane]);
        hn::StoreU(hn::Add(hn::GatherIndex(d, from.overlap.data(), parent),
                           hn::Mul(value, hn::Set(d, target))),
                   d,
                   &survivors.overlap[lane]);
        hn::StoreU(
            hn::Add(hn::GatherIndex(d, from.power.data(), parent), hn::Mul(value, value)),
            d,
            &survivors.power[lane]);

        auto state = hn::Add(hn::GatherIndex(du, from.state.data(), parent),
                             hn::BitCast(du, digit));
        state = hn::Mul(hn::Add(state, hn::Set(du, 1)), hn::Set(du, first_multiplier));
        state = hn::Mul(hn::Xor(state, hn::ShiftRight<15>(state)),
                        hn::Set(du, second_multiplier));
        hn::StoreU(state, du, &survivors.state[lane]);
    }
}

void search(const std::vector<step>& steps,
            const float* targets,
            paths& survivors,
            branching* history)
{
    candidates next;
    for (std::size_t depth = 0; depth < steps.size(); ++depth) {
        propose(steps[depth], targets[depth], survivors, next);
        keep_best(next, targets[depth], survivors, history[depth]);
    }
}

} // namespace gr::tuckercb::kernel::tree::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::tuckercb::kernel::tree
{

HWY_EXPORT(search);

void search(const std::vector<step>& steps,
            const float* targets,
            paths& survivors,
            branching* history)
{
    HWY_DYNAMIC_DISPATCH(search)(steps, targets, survivors, history);
}

std::uint32_t advance(std::uint32_t state, std::uint32_t digit)
{
    state = (state + digit + 1) * first_multiplier;
    return (state ^ state >> 15U) * second_multiplier;
}

double value(const step& at, std::uint32_t state, std::uint32_t digit)
{
    const double t =
        2.0 * (digit + ((state >> 16U) + 0.5) / 65536) / (1 << at.bits) - 1.0;
    return at.scale * t / std::sqrt(std::sqrt(compander_edge - t * t * t * t));
}

} // namespace gr::tuckercb::kernel::tree
#endif
