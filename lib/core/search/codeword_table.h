// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "simd/storage.h"

#include <gnuradio/tuckercb/kernel/types.h>

#include <functional>

namespace gr::tuckercb::kernel
{

/// A list of unit-norm codewords in single precision, one a row.
class codeword_table
{
public:
    using sptr = std::shared_ptr<const codeword_table>;

    /// Called for each index in turn, to write that codeword at any scale.
    using generator = std::function<void(std::size_t, std::complex<double>*)>;

    /// `random` promises independent entries, whose sums round less than those of others
    /// can.
    codeword_table(std::size_t count,
                   int dimensions,
                   const generator& generate,
                   bool random = false);

    /// One codeword a row.
    explicit codeword_table(const matrix& rows);

    std::size_t count() const { return d_count; }
    int dimensions() const { return d_dimensions; }
    bool is_random() const { return d_random; }

    /// Real and imaginary parts in turn. A vector load may run past a row's end, and
    /// finds finite values there.
    const float* row(std::size_t index) const
    {
        return d_parts.data() + index * 2 * d_dimensions;
    }

    /// Writes `dimensions()` values.
    void read(std::size_t index, std::complex<double>* codeword) const;

private:
    std::size_t d_count;
    int d_dimensions;
    bool d_random;
    aligned_array<float> d_parts;
};

} // namespace gr::tuckercb::kernel
