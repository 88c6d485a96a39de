// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/types.h>

namespace gr::tuckercb::kernel
{

/// Rows of samples that need not lie side by side, read from `offset` on.
template <typename Sample>
struct sample_rows {
    Sample* const* rows;
    std::size_t count;
    std::size_t offset = 0;
};

/// The starts of `count` rows of `length` that do lie side by side.
template <typename Sample>
std::vector<Sample*> row_pointers(Sample* first, std::size_t count, std::size_t length)
{
    std::vector<Sample*> rows(count);
    for (std::size_t row = 0; row < count; ++row) {
        rows[row] = first + row * length;
    }
    return rows;
}

/// `count` runs of `length` samples, whose starts lie `stride` apart.
struct sample_runs {
    std::size_t length;
    std::size_t count = 1;
    std::size_t stride = 0;
};

/// outputs[r][n] = sum over k of weights[r][k] inputs[k][n], for each n in the runs.
///
/// VOLK has no product of matrices. A result does not depend on its place in a call, and
/// no output may overlap an input.
void mix(const sample* weights,
         sample_rows<const sample> inputs,
         sample_rows<sample> outputs,
         sample_runs runs);

struct product_sizes {
    std::size_t rows;
    std::size_t inner;
    std::size_t columns;
};

/// result = left right, all stored row by row, with the same promises.
///
/// Eigen is compiled for the oldest CPU, and so is several times slower at this.
void multiply(const std::complex<double>* left,
              const std::complex<double>* right,
              std::complex<double>* result,
              product_sizes sizes);

} // namespace gr::tuckercb::kernel
