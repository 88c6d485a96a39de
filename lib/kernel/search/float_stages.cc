// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/search/float_stages.h"

#include <algorithm>

// Highway includes this file again for each target.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/search/float_stages.cc"
#include <hwy/foreach_target.h>

#include "kernel/search/tile_lanes.h"

HWY_BEFORE_NAMESPACE();
namespace gr::tuckercb::kernel::tiles::HWY_NAMESPACE
{

void store_stages(const float* head, const std::vector<stage>& stages, std::size_t number)
{
    for (std::size_t lane = 0; lane < width; lane += lanes) {
        floats tail = hn::Load(d, head + width + lane);
        tail = hn::Mul(tail, tail);
        for (auto part = stages.rbegin(); part != stages.rend(); ++part) {
            float* const rows = part->tile(number) + lane;
            hn::Store(hn::Sqrt(tail), d, rows + part->coordinates * row);
            for (std::size_t i = part->coordinates; i-- > 0;) {
                const complex_lanes value(head + (part->first + i) * row + lane);
                value.store(rows + i * row);
                tail = value.power(tail);
            }
        }
        hn::Store(hn::Zero(d), d, stages[0].tile(number) + width + lane);
    }
}

/// Adds a stage's coordinates to `sum`, and tells whether any lane can still win.
HWY_INLINE bool advance(complex_lanes& sum,
                        const float* rows,
                        std::size_t count,
                        const sample* conjugate,
                        floats tail,
                        floats bar)
{
    complex_lanes odd; // A second chain of additions hides the latency of the first.
    std::size_t k = 0;
    for (; k + 1 < count; k += 2) {
        sum.add_product(complex_lanes(conjugate[k]), complex_lanes(rows + k * row));
        odd.add_product(complex_lanes(conjugate[k + 1]),
                        complex_lanes(rows + (k + 1) * row));
    }
    if (k < count) {
        sum.add_product(complex_lanes(conjugate[k]), complex_lanes(rows + k * row));
    }
    sum = { hn::Add(sum.real, odd.real), hn::Add(sum.imag, odd.imag) };
    const floats needed = hn::NegMulAdd(tail, hn::Load(d, rows + count * row), bar);
    return !hn::AllFalse(d, hn::Gt(sum.power(), hn::Mul(needed, hn::Abs(needed))));
}

std::size_t find_hopeful(const std::vector<stage>& stages,
                         const staged_query& query,
                         float bar,
                         std::size_t first,
                         std::size_t last,
                         float* bounds)
{
    const floats bars = hn::Set(d, bar);
    std::fill_n(bounds, width, 0.0F);
    for (; first < last; ++first) {
        bool found = false;
        for (std::size_t lane = 0; lane < width; lane += lanes) {
            complex_lanes sum;
            const stage* part = stages.data();
            const float* tail = query.tails.data();
            for (; advance(sum,
                           part->tile(first) + lane,
                           part->coordinates,
                           &query.conjugate[part->first],
                           hn::Set(d, *tail),
                           bars);
                 ++part, ++tail) {
                if (part == &stages.back()) {
                    const floats rest = hn::Load(d, part->tile(first + 1) - width + lane);
                    hn::StoreU(hn::MulAdd(hn::Set(d, *tail), rest, hn::Sqrt(sum.power())),
                               d,
                               bounds + lane);
                    found = true;
                    break;
                }
            }
        }
        if (found) {
            break;
        }
    }
    return first;
}

} // namespace gr::tuckercb::kernel::tiles::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::tuckercb::kernel::tiles
{

HWY_EXPORT(store_stages);
HWY_EXPORT(find_hopeful);

void store_stages(const float* head, const std::vector<stage>& stages, std::size_t number)
{
    HWY_DYNAMIC_DISPATCH(store_stages)(head, stages, number);
}

std::size_t find_hopeful(const std::vector<stage>& stages,
                         const staged_query& query,
                         float bar,
                         std::size_t first,
                         std::size_t last,
                         float* bounds)
{
    return HWY_DYNAMIC_DISPATCH(find_hopeful)(stages, query, bar, first, last, bounds);
}

} // namespace gr::tuckercb::kernel::tiles
#endif
