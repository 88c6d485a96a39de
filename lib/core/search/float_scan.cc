// SPDX-License-Identifier: GPL-3.0-or-later
#include "search/float_scan.h"

#include <algorithm>

// Highway includes this file again for each target.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "search/float_scan.cc"
#include <hwy/foreach_target.h>

#include "search/tile_lanes.h"

HWY_BEFORE_NAMESPACE();
namespace gr::tuckercb::kernel::tiles::HWY_NAMESPACE
{

/// Cuts a tile of heads into the stages.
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

/// The lanes in which |sum| + |x_tail| |g_tail| exceeds the bar, without a square root.
HWY_INLINE auto
can_win(const complex_lanes& sum, floats tail, const float* tails, floats bar)
{
    const floats needed = hn::NegMulAdd(tail, hn::Load(d, tails), bar);
    return hn::Gt(sum.power(), hn::Mul(needed, hn::Abs(needed)));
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
    return !hn::AllFalse(d, can_win(sum, tail, rows + count * row, bar));
}

/// The first tile from `first` on that passes a stage of `Count` coordinates, or else
/// `last`. Nearly all tiles end here, so the query stays in registers.
template <std::size_t Count>
std::size_t skip_hopeless(const stage& part,
                          const staged_query& query,
                          floats bar,
                          std::size_t first,
                          std::size_t last)
{
    complex_lanes conjugate[Count]; // NOLINT: std::array's constructor lacks the target.
    for (std::size_t k = 0; k < Count; ++k) {
        conjugate[k] = complex_lanes(query.conjugate[k]);
    }
    const floats tail = hn::Set(d, query.tails[0]);
    for (const float* rows = part.tile(first); first < last; ++first) {
        auto hopeful = hn::FirstN(d, 0);
        for (std::size_t lane = 0; lane < width; lane += lanes) {
            complex_lanes sum;
            for (std::size_t k = 0; k < Count; ++k) {
                sum.add_product(conjugate[k], complex_lanes(rows + k * row + lane));
            }
            hopeful = hn::Or(hopeful, can_win(sum, tail, rows + Count * row + lane, bar));
        }
        if (!hn::AllFalse(d, hopeful)) {
            break;
        }
        rows += Count * row + width;
    }
    return first;
}

/// The first tile from `first` on in which |x_head^H g_head| + |x_tail| |g_tail| exceeds
/// `bar` at every stage, or else `last`. `bounds` gets those sums for the last stage.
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
        if (stages[0].coordinates == 2) {
            first = skip_hopeless<2>(stages[0], query, bars, first, last);
        } else if (stages[0].coordinates == 4) {
            first = skip_hopeless<4>(stages[0], query, bars, first, last);
        }
        if (first == last) {
            break;
        }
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

namespace gr::tuckercb::kernel
{

float_scan::float_scan(const rotated_list& list,
                       std::size_t first,
                       std::size_t all,
                       float* norms)
    : d_count(list.base().count()),
      d_tiles(tiles::round_up(d_count, tiles::width) / tiles::width), d_stages{
          { 0, first, nullptr }
      }
{
    for (std::size_t end = first; end < all; end *= 2) {
        d_stages.push_back({ end, std::min(end, all - end), nullptr });
    }
    d_storage = aligned_array<float>(d_tiles *
                                     (all * tiles::row + d_stages.size() * tiles::width));
    float* next = d_storage.data();
    for (tiles::stage& part : d_stages) {
        part.data = next;
        next = part.tile(d_tiles);
    }
    tile_rotator reader(list, all);
    aligned_array<float> head(tiles::room(all));
    std::array<float, tiles::width> unwanted{};
    for (std::size_t tile = 0; tile < d_tiles; ++tile) {
        reader.read(tile * tiles::width,
                    head.data(),
                    norms != nullptr ? norms + tile * tiles::width : unwanted.data());
        tiles::store_stages(head.data(), d_stages, tile);
    }
}

void float_scan::run(const std::vector<best_match*>& matches) const
{
    std::vector<tiles::staged_query> queries(matches.size());
    for (std::size_t i = 0; i < matches.size(); ++i) {
        queries[i].conjugate.resize(d_stages.back().first + d_stages.back().coordinates);
        for (const tiles::stage& part : d_stages) {
            queries[i].tails.push_back(matches[i]->head(part.first + part.coordinates,
                                                        queries[i].conjugate.data()));
        }
    }
    // All queries see one run of tiles while it is in the first-level cache.
    constexpr std::size_t cached_floats = 6000;
    const std::size_t run = 1 + cached_floats / d_stages[0].tile_floats();
    std::array<float, tiles::width> bounds{};
    for (std::size_t first = 0; first < d_tiles; first += run) {
        const std::size_t last = std::min(first + run, d_tiles);
        for (std::size_t i = 0; i < matches.size(); ++i) {
            best_match& entry = *matches[i];
            for (std::size_t tile = first;
                 (tile = tiles::find_hopeful(
                      d_stages, queries[i], entry.bar(), tile, last, bounds.data())) <
                 last;
                 ++tile) {
                for (std::size_t lane = 0; lane < tiles::width; ++lane) {
                    if (bounds[lane] > entry.bar()) {
                        entry.score(std::min(tile * tiles::width + lane, d_count - 1));
                    }
                }
            }
        }
    }
}

} // namespace gr::tuckercb::kernel
#endif
