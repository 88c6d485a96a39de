// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/search/tiles.h"

#include <gnuradio/tuckercb/kernel/types.h>

#include <functional>

namespace gr::tuckercb::kernel
{

/// A list of unit-norm codewords in tiles. The last tile is filled up with zeros.
class codeword_table
{
public:
    using sptr = std::shared_ptr<const codeword_table>;

    /// Called for each index in turn, to write that codeword at any scale.
    using generator = std::function<void(std::size_t, std::complex<double>*)>;

    codeword_table(std::size_t count, int dimensions, const generator& generate);

    /// One codeword a row.
    explicit codeword_table(const matrix& rows);

    std::size_t count() const { return d_count; }
    int dimensions() const { return d_dimensions; }
    const float* tile(std::size_t tile) const
    {
        return d_tiles.data() + tile * d_dimensions * tile_row;
    }

    /// Writes `dimensions()` values.
    void read(std::size_t index, std::complex<double>* codeword) const;

private:
    std::size_t d_count;
    int d_dimensions;
    tile_storage d_tiles;
};

} // namespace gr::tuckercb::kernel
