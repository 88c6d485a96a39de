// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// Work on tiles. A tile holds 16 codewords, one in each SIMD lane: for each coordinate,
/// the real parts of all and then their imaginary parts.

#include "search/codeword_table.h"

#include <array>

namespace gr::tuckercb::kernel::tiles
{

constexpr std::size_t width = 16;

/// The floats that one coordinate takes in a tile.
constexpr std::size_t row = 2 * width;

constexpr std::size_t round_up(std::size_t count, std::size_t step)
{
    return (count + step - 1) / step * step;
}

/// The floats to allocate for a tile: `gather` and `scatter` move whole vectors.
constexpr std::size_t room(std::size_t coordinates)
{
    return round_up(2 * coordinates, width) * width;
}

using row_starts = std::array<const float*, width>;

/// The rows from `first` on. Past the table's end, its last row is repeated.
row_starts rows_from(const codeword_table& table, std::size_t first);

/// Turns rows into a tile. It reads up to `width` floats past each row's end.
void gather(const row_starts& rows, std::size_t coordinates, float* tile);

/// Turns a tile into rows side by side, and spoils up to `width` floats after the last.
void scatter(const float* tile, std::size_t coordinates, float* rows);

/// How many outputs of a mode product are summed side by side.
constexpr std::size_t output_group = 4;

/// One mode's matrix, applied to each fibre of a tile along that mode.
struct mode_product {
    struct fibre {
        std::size_t input;
        std::size_t output;
    };

    std::size_t inputs;
    std::size_t outputs;
    /// The floats from one coordinate of a fibre to the next.
    std::size_t stride;
    /// Where each begins. Their number is even, if need be by a repeat.
    std::vector<fibre> fibres;
    /// Indexed [group of outputs][input][output in the group]; padded with zeros.
    std::vector<sample> weights;
};

/// Memory that will be read soon. Fetching it during the arithmetic hides its latency.
struct upcoming {
    const float* next;
    const float* end;
};

void multiply(const mode_product& product,
              const float* tile,
              float* result,
              upcoming& ahead);

/// Takes gains[k] * tile[order[k]] as coordinate k, and writes the first `count` as a
/// *head*: each codeword has unit norm and a real first coordinate, in the place of whose
/// imaginary part stands the norm of the tail. `norms` gets the norms that were divided
/// out. What those coordinates leave of a unit norm has the squared gain `rest`.
void take_head(const float* tile,
               const std::vector<int>& order,
               const std::vector<float>& gains,
               float rest,
               std::size_t count,
               float* head,
               float* norms);

struct nearest_codeword {
    int index;
    sample overlap;
};

/// The first codeword with the largest |query^T c|, by a plain scan that gives the same
/// bits on every target. Each tile takes `room(coordinates)`.
nearest_codeword portable_nearest(const float* all,
                                  std::size_t count,
                                  std::size_t coordinates,
                                  const sample* query);

} // namespace gr::tuckercb::kernel::tiles

namespace gr::tuckercb::kernel
{

/// The codewords in a cell, the unit that a search visits or skips.
constexpr std::size_t cell_size = 2 * tiles::width;

} // namespace gr::tuckercb::kernel
