// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// The search's inner loops. They are compiled once for each SIMD target, and the widest
/// that the CPU has is chosen at run time.

#include "kernel/search/codeword_table.h"

#include <gnuradio/tuckercb/kernel/types.h>

namespace gr::tuckercb::kernel::loops
{

/// How many outputs of a mode product are summed side by side.
constexpr std::size_t output_group = 4;

/// One mode's matrix, applied to a tile whose coordinates are (inner, inputs, outer).
struct mode_product {
    std::size_t inner;
    std::size_t inputs;
    std::size_t outputs;
    std::size_t outer;
    /// Indexed [group of outputs][input][output in the group]; padded with zeros.
    std::vector<sample> weights;
};

void multiply_tile(const mode_product& product, const float* tile, float* result);

/// A run of coordinates, stored for all tiles together so that a scan reads only what it
/// needs. Each tile's rows are followed by the norms of all its later coordinates.
struct stage {
    std::size_t first;
    std::size_t coordinates;
    float* data;

    std::size_t tile_floats() const { return coordinates * tile_row + tile_width; }
    float* tile(std::size_t number) const { return data + number * tile_floats(); }
};

/// Stores gains[k] * tile[order[k]] as coordinate k, with each lane scaled to unit norm.
/// Writes each lane's squared norm before that scaling to `powers`.
void store_tile(const float* tile,
                const std::vector<int>& order,
                const std::vector<float>& gains,
                const std::vector<stage>& stages,
                std::size_t number,
                float* powers);

struct nearest_codeword {
    int index;
    sample overlap;
};

/// The first codeword with the largest |query^T c|, by a plain scan that gives the same
/// bits on every target.
nearest_codeword portable_nearest(const codeword_table& table, const sample* query);

/// One channel's search in progress.
struct query {
    /// In the stored order, of unit norm.
    const sample* coordinates;
    /// For each stage, the norm of all later coordinates.
    const float* tails;
    /// The |x^H g| that a codeword must exceed to become the best.
    float bar;
    std::uint32_t best;
};

/// Shows every tile, in order, to each query.
void scan(const std::vector<stage>& stages,
          std::size_t tiles,
          std::vector<query>& queries);

} // namespace gr::tuckercb::kernel::loops
