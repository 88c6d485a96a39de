// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// The inner loops of `float_screen`.

#include "kernel/search/tiles.h"

namespace gr::tuckercb::kernel::tiles
{

/// A run of coordinates, stored for all tiles together so that a scan reads only what it
/// needs. Each tile's rows are followed by the norms of all its later coordinates.
struct stage {
    std::size_t first;
    std::size_t coordinates;
    float* data;

    std::size_t tile_floats() const { return coordinates * row + width; }
    float* tile(std::size_t number) const { return data + number * tile_floats(); }
};

/// Cuts a tile of heads into the stages.
void store_stages(const float* head,
                  const std::vector<stage>& stages,
                  std::size_t number);

struct staged_query {
    std::vector<sample> conjugate;
    /// For each stage, the norm of all later coordinates.
    std::vector<float> tails;
};

/// The first tile from `first` on in which |x_head^H g_head| + |x_tail| |g_tail| exceeds
/// `bar` at every stage, or else `last`. `bounds` gets those sums for the last stage.
std::size_t find_hopeful(const std::vector<stage>& stages,
                         const staged_query& query,
                         float bar,
                         std::size_t first,
                         std::size_t last,
                         float* bounds);

} // namespace gr::tuckercb::kernel::tiles
