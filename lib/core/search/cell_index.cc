// SPDX-License-Identifier: GPL-3.0-or-later
#include "search/cell_index.h"

#include <algorithm>
#include <cmath>
#include <numeric>

// Highway includes this file again for each target.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "search/cell_index.cc"
#include <hwy/foreach_target.h>

#include "search/tile_lanes.h"

HWY_BEFORE_NAMESPACE();
namespace gr::tuckercb::kernel::tiles::HWY_NAMESPACE
{

constexpr hn::RebindToUnsigned<decltype(d)> du;
constexpr std::size_t features = sort_keys::features;

HWY_INLINE void
features_of(const float* tile, std::size_t head, floats (&values)[features])
{
    complex_lanes g[cell_index::coordinates];
    for (std::size_t k = 0; k < cell_index::coordinates; ++k) {
        g[k] = k < head ? complex_lanes(tile + k * row) : complex_lanes();
    }
    g[0].imag = hn::Zero(d);
    floats* next = values;
    for (std::size_t i = 0; i < cell_index::coordinates; ++i) {
        *next++ = hn::Mul(g[i].power(), hn::Set(d, std::sqrt(0.5F)));
        for (std::size_t j = 0; j < i; ++j) {
            complex_lanes product;
            product.add_product(g[i], { g[j].real, hn::Neg(g[j].imag) });
            *next++ = product.real;
            *next++ = product.imag;
        }
    }
}

void store_keys(const float* tile, std::size_t head, std::size_t first, sort_keys& keys)
{
    const hn::Rebind<std::int16_t, decltype(d)> narrow;
    for (std::size_t lane = 0; lane < width; lane += lanes) {
        floats values[features];
        features_of(tile + lane, head, values);
        for (std::size_t k = 0; k < features; ++k) {
            const auto whole = hn::NearestInt(hn::Mul(values[k], hn::Set(d, 32767.0F)));
            hn::StoreU(hn::DemoteTo(narrow, whole), narrow, keys.of(k) + first + lane);
        }
    }
}

/// Writes the box into a lane of a tile.
void fit_box(const float* heads, std::size_t head, float* edges)
{
    floats lower[features];
    floats upper[features];
    for (std::size_t lane = 0; lane < cell_size; lane += lanes) {
        floats values[features];
        features_of(heads + lane / width * room(head) + lane % width, head, values);
        for (std::size_t k = 0; k < features; ++k) {
            lower[k] = lane == 0 ? values[k] : hn::Min(lower[k], values[k]);
            upper[k] = lane == 0 ? values[k] : hn::Max(upper[k], values[k]);
        }
    }
    for (std::size_t k = 0; k < features; ++k) {
        edges[k * row] = hn::GetLane(hn::MinOfLanes(d, lower[k]));
        edges[k * row + width] = hn::GetLane(hn::MaxOfLanes(d, upper[k]));
    }
}

HWY_INLINE floats squared_distance(const cell_index::point& query, const float* edges)
{
    floats sum = hn::Zero(d);
    for (std::size_t k = 0; k < features; ++k) {
        const complex_lanes edge(edges + k * row);
        const floats value = hn::Set(d, query[k]);
        const floats gap = hn::Sub(hn::Min(hn::Max(value, edge.real), edge.imag), value);
        sum = hn::MulAdd(gap, gap, sum);
    }
    return sum;
}

/// Returns the nearest of `count` boxes.
std::size_t measure_boxes(const cell_index::point& query,
                          const float* edges,
                          std::size_t count,
                          float* distances)
{
    floats least = hn::Set(d, INFINITY);
    for (std::size_t first = 0; first < count; first += lanes) {
        const floats own = squared_distance(
            query, edges + first / width * features * row + first % width);
        hn::StoreU(own, d, distances + first);
        least = hn::Min(least, own);
    }
    return std::find(
               distances, distances + count, hn::GetLane(hn::MinOfLanes(d, least))) -
           distances;
}

/// Lists the numbers, from `first` on, of the chosen lanes. Returns how many they are.
HWY_INLINE std::size_t
append(std::size_t first, hn::Mask<decltype(d)> chosen, std::uint32_t* list)
{
    const auto numbers = hn::Iota(du, static_cast<std::uint32_t>(first));
    hn::StoreU(hn::Compress(numbers, hn::RebindMask(du, chosen)), du, list);
    return hn::CountTrue(d, chosen);
}

std::size_t select_boxes(const cell_index::point& query,
                         const float* edges,
                         const float* distances,
                         std::size_t groups,
                         float least,
                         float most,
                         std::uint32_t* cells)
{
    std::uint32_t* const near = cells + groups * width;
    std::size_t near_count = 0;
    const floats limit = hn::Set(d, most);
    for (std::size_t first = 0; first < groups; first += lanes) {
        near_count += append(
            first, hn::Lt(hn::LoadU(d, distances + first), limit), near + near_count);
    }
    std::size_t count = 0;
    for (std::size_t i = 0; i < near_count; ++i) {
        const std::size_t group = near[i];
        for (std::size_t lane = 0; lane < width; lane += lanes) {
            const floats own =
                squared_distance(query, edges + group * features * row + lane);
            const auto chosen =
                hn::And(hn::Ge(own, hn::Set(d, least)), hn::Lt(own, limit));
            count += append(group * width + lane, chosen, cells + count);
        }
    }
    return count;
}

} // namespace gr::tuckercb::kernel::tiles::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::tuckercb::kernel
{
namespace tiles
{
HWY_EXPORT(store_keys);
HWY_EXPORT(fit_box);
HWY_EXPORT(measure_boxes);
HWY_EXPORT(select_boxes);
} // namespace tiles

using namespace tiles;

namespace
{

constexpr std::size_t box_floats = sort_keys::features * row;

/// A box that nothing has entered lies out of any query's reach.
constexpr float far_away = 1e3F;

aligned_array<float> empty_boxes(std::size_t count)
{
    aligned_array<float> edges(count / width * box_floats);
    for (std::size_t at = 0; at < count / width * box_floats; ++at) {
        edges.data()[at] = at % row < width ? far_away : -far_away;
    }
    return edges;
}

} // namespace

cell_index::cell_index(std::size_t cells)
    : d_groups(round_up(cells, width * group_size) / group_size),
      d_cell_edges(empty_boxes(d_groups * group_size)),
      d_group_edges(empty_boxes(d_groups))
{
}

cell_index::point cell_index::features_of(const sample* conjugate, std::size_t head)
{
    point values{};
    float* next = values.data();
    for (std::size_t i = 0; i < std::min(head, coordinates); ++i) {
        *next++ = std::norm(conjugate[i]) * std::sqrt(0.5F);
        for (std::size_t j = 0; j < i; ++j) {
            const sample product = std::conj(conjugate[i]) * conjugate[j];
            *next++ = product.real();
            *next++ = product.imag();
        }
    }
    return values;
}

float cell_index::reach(const point& query, float bar, double trust)
{
    const double power = std::sqrt(2.0) * (query[0] + query[1] + query[4]);
    const double rest = trust * std::sqrt(std::max(1.0 - power, 0.0));
    // With s^2 = 1 - b, the bound on D is a quartic in s. It is largest either at s = 1
    // or at the first root of s^3 - (1 + rest^2) s + rest bar.
    const auto most_at = [&](double s) {
        const double own = 1.0 - s * s;
        const double needed = std::max(bar - rest * s, 0.0);
        return (power * power + own * own) / 2 - needed * needed;
    };
    const double radius = std::sqrt((1.0 + rest * rest) / 3);
    const double sine = rest * bar / (2 * radius * radius * radius);
    const double root = 2 * radius * std::sin(std::asin(std::min(sine, 1.0)) / 3);
    constexpr double rounding = 1e-5; // Of the features.
    const double distance =
        std::sqrt(std::max({ most_at(root), most_at(1.0), 0.0 })) + rounding;
    return static_cast<float>(distance * distance);
}

void cell_index::write_keys(const float* tile,
                            std::size_t head,
                            std::size_t first,
                            sort_keys& keys)
{
    HWY_DYNAMIC_DISPATCH(store_keys)(tile, head, first, keys);
}

void cell_index::enclose(std::size_t cell, const float* heads, std::size_t head)
{
    const std::size_t group = cell / group_size;
    float* const own = d_cell_edges.data() + group * box_floats + cell % width;
    float* const outer =
        d_group_edges.data() + group / width * box_floats + group % width;
    HWY_DYNAMIC_DISPATCH(fit_box)(heads, head, own);
    for (std::size_t at = 0; at < box_floats; at += row) {
        outer[at] = std::min(outer[at], own[at]);
        outer[at + width] = std::max(outer[at + width], own[at + width]);
    }
}

std::size_t
cell_index::start(const point& query, float* distances, std::uint32_t* cells) const
{
    const auto measure = [](auto... arguments) {
        return HWY_DYNAMIC_DISPATCH(measure_boxes)(arguments...);
    };
    const std::size_t group = measure(query, d_group_edges.data(), d_groups, distances);
    distances[group] = far_away;
    std::array<float, group_size> own{};
    const std::size_t nearest =
        measure(query, d_cell_edges.data() + group * box_floats, group_size, own.data());
    std::size_t count = 0;
    for (; count < group_size && own[count] < far_away; ++count) {
        cells[count] = group * group_size + count;
    }
    std::swap(cells[0], cells[nearest]);
    return count;
}

std::size_t cell_index::select(const point& query,
                               const float* distances,
                               float least,
                               float most,
                               std::uint32_t* cells) const
{
    return HWY_DYNAMIC_DISPATCH(select_boxes)(
        query, d_cell_edges.data(), distances, d_groups, least, most, cells);
}

namespace
{

constexpr int bins = 64;

struct axis {
    const std::int16_t* keys;
    float mean;
    float variance;
};

/// Judged by a sample.
axis widest_axis(const sort_keys& keys, const std::uint32_t* members, std::size_t count)
{
    const std::size_t taken = count > 1024 ? 64 : 16;
    const float share = 1.0F / static_cast<float>(taken);
    const std::size_t step = count / taken;
    axis widest{ nullptr, 0.0F, -1e30F };
    for (std::size_t feature = 0; feature < sort_keys::features; ++feature) {
        const std::int16_t* const own = keys.of(feature);
        std::int64_t sum = 0;
        std::int64_t squares = 0;
        for (std::size_t i = 0; i < count; i += step) {
            const std::int64_t key = own[members[i]];
            sum += key;
            squares += key * key;
        }
        const auto spread = static_cast<std::int64_t>(taken) * squares - sum * sum;
        if (const float variance = static_cast<float>(spread) * share * share;
            variance > widest.variance) {
            widest = { own, static_cast<float>(sum) * share, variance };
        }
    }
    return widest;
}

/// A counting sort. Exact medians would take longer than the rotation.
void sort_along(const axis& along,
                const std::uint32_t* members,
                std::size_t count,
                std::uint8_t* own_bins,
                std::uint32_t* sorted)
{
    // The bins cover between 1.7 and 3.4 deviations on each side.
    const int shift =
        std::max(0, std::ilogb(1.0F + 6.8F / bins * std::sqrt(along.variance)));
    const int origin = static_cast<int>(along.mean) - (bins / 2 << shift);
    const std::int16_t* const keys = along.keys;
    std::array<std::uint32_t, bins + 1> starts{};
    for (std::size_t i = 0; i < count; ++i) {
        const int bin =
            std::min(std::max(keys[members[i]] - origin, 0) >> shift, bins - 1);
        own_bins[i] = static_cast<std::uint8_t>(bin);
        ++starts[bin + 1];
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (std::size_t i = 0; i < count; ++i) {
        sorted[starts[own_bins[i]]++] = members[i];
    }
}

/// A k-d tree with four or eight branches at each node.
void split(const sort_keys& keys,
           std::uint32_t* members,
           std::size_t cells,
           std::uint8_t* own_bins,
           std::uint32_t* spare)
{
    const std::size_t count = cells * cell_size;
    sort_along(widest_axis(keys, members, count), members, count, own_bins, spare);
    std::copy_n(spare, count, members);
    const std::size_t parts = cells <= 5 ? cells : cells > 1024 ? 8 : 4;
    for (std::size_t part = 0; part < parts && parts < cells; ++part) {
        const std::size_t first = cells * part / parts;
        split(keys,
              members + first * cell_size,
              cells * (part + 1) / parts - first,
              own_bins,
              spare);
    }
}

} // namespace

std::vector<std::uint32_t> sort_into_cells(const sort_keys& keys)
{
    std::vector<std::uint32_t> order(keys.count());
    std::iota(order.begin(), order.end(), 0);
    aligned_array<std::uint8_t> own_bins(keys.count());
    aligned_array<std::uint32_t> spare(keys.count());
    split(keys, order.data(), keys.count() / cell_size, own_bins.data(), spare.data());
    return order;
}

} // namespace gr::tuckercb::kernel
#endif
