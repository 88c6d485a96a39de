// SPDX-License-Identifier: GPL-3.0-or-later
#include "cells.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace gr::tuckercb::kernel
{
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
