// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/simd/storage.h"

#include <cstdint>
#include <vector>

namespace gr::tuckercb::kernel
{

/// The codewords in a cell, the unit that a search visits or skips.
constexpr std::size_t cell_size = 32;

/// The points that are to be sorted, feature by feature.
class sort_keys
{
public:
    static constexpr std::size_t features = 9;

    /// `count` is a multiple of `cell_size`.
    explicit sort_keys(std::size_t count) : d_count(count), d_keys(features * stride()) {}

    std::size_t count() const { return d_count; }
    std::int16_t* of(std::size_t feature) { return d_keys.data() + feature * stride(); }
    const std::int16_t* of(std::size_t feature) const
    {
        return d_keys.data() + feature * stride();
    }

private:
    /// Not a power of two, so that a point's features do not share a set of the cache.
    std::size_t stride() const { return d_count + cell_size; }

    std::size_t d_count;
    aligned_array<std::int16_t> d_keys;
};

/// An order of the points in which each run of `cell_size` lies close together. It only
/// decides a search's speed.
std::vector<std::uint32_t> sort_into_cells(const sort_keys& keys);

} // namespace gr::tuckercb::kernel
