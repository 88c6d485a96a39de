// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <memory>

namespace gr::tuckercb::kernel
{

/// Codewords are stored in tiles of this many, one in each SIMD lane: for each
/// coordinate, the real parts of the whole tile and then its imaginary parts.
constexpr std::size_t tile_width = 16;

/// The floats that one coordinate takes in a tile.
constexpr std::size_t tile_row = 2 * tile_width;

constexpr std::size_t tiles_for(std::size_t codewords)
{
    return (codewords + tile_width - 1) / tile_width;
}

/// Uninitialised floats, aligned for any SIMD target.
class tile_storage
{
public:
    explicit tile_storage(std::size_t floats);

    float* data() { return d_floats.get(); }
    const float* data() const { return d_floats.get(); }

private:
    std::shared_ptr<float> d_floats;
};

} // namespace gr::tuckercb::kernel
