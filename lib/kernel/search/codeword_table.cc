// SPDX-License-Identifier: GPL-3.0-or-later

#include "codeword_table.h"

#include <algorithm>
#include <cmath>

namespace gr::tuckercb::kernel
{

codeword_table::codeword_table(std::size_t count,
                               int dimensions,
                               const generator& generate)
    : d_count(count), d_dimensions(dimensions),
      d_tiles(tiles_for(count) * dimensions * tile_row)
{
    std::vector<std::complex<double>> codeword(dimensions);
    for (std::size_t index = 0; index < tiles_for(count) * tile_width; ++index) {
        double power = 0.0;
        if (index < count) {
            generate(index, codeword.data());
            for (const auto value : codeword) {
                power += value.real() * value.real() + value.imag() * value.imag();
            }
        }
        const double scale = power > 0.0 ? 1.0 / std::sqrt(power) : 0.0;
        float* lane = d_tiles.data() + index / tile_width * dimensions * tile_row +
                      index % tile_width;
        for (const auto value : codeword) {
            lane[0] = static_cast<float>(value.real() * scale);
            lane[tile_width] = static_cast<float>(value.imag() * scale);
            lane += tile_row;
        }
    }
}

codeword_table::codeword_table(const matrix& rows)
    : codeword_table(rows.rows(), rows.columns(), [&](std::size_t index, auto* codeword) {
          std::copy_n(&rows(static_cast<int>(index), 0), rows.columns(), codeword);
      })
{
}

void codeword_table::read(std::size_t index, std::complex<double>* codeword) const
{
    const float* lane = tile(index / tile_width) + index % tile_width;
    for (int i = 0; i < d_dimensions; ++i, lane += tile_row) {
        codeword[i] = { lane[0], lane[tile_width] };
    }
}

} // namespace gr::tuckercb::kernel
