// SPDX-License-Identifier: GPL-3.0-or-later
#include "codeword_table.h"

#include "portable.h"
#include "search/tiles.h"

#include <algorithm>
#include <cmath>

namespace gr::tuckercb::kernel
{

codeword_table::codeword_table(std::size_t count,
                               int dimensions,
                               const generator& generate,
                               bool random)
    : d_count(count), d_dimensions(dimensions), d_random(random),
      d_parts(count * 2 * dimensions + tiles::width)
{
    std::vector<std::complex<double>> codeword(dimensions);
    float* part = d_parts.data();
    for (std::size_t index = 0; index < count; ++index) {
        generate(index, codeword.data());
        double power = 0.0;
        for (const auto value : codeword) {
            power += portable_power(value);
        }
        const double scale = power > 0.0 ? 1.0 / std::sqrt(power) : 0.0;
        for (const auto value : codeword) {
            *part++ = static_cast<float>(value.real() * scale);
            *part++ = static_cast<float>(value.imag() * scale);
        }
    }
    std::fill_n(part, tiles::width, 0.0F);
}

codeword_table::codeword_table(const matrix& rows)
    : codeword_table(rows.rows(), rows.columns(), [&](std::size_t index, auto* codeword) {
          std::copy_n(&rows(static_cast<int>(index), 0), rows.columns(), codeword);
      })
{
}

void codeword_table::read(std::size_t index, std::complex<double>* codeword) const
{
    std::copy_n(row(index), 2 * d_dimensions, reinterpret_cast<double*>(codeword));
}

} // namespace gr::tuckercb::kernel
