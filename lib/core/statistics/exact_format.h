// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// Statistics passed exactly: each number as a big-endian IEEE 754 double.

#include <gnuradio/tuckercb/kernel/tucker.h>

namespace gr::tuckercb::kernel
{

/// The dimensions of a decomposition's factors.
struct parts_layout {
    tensor_shape rows;
    tensor_shape columns;

    /// The real numbers in the factors and the powers.
    int numbers() const;

    /// Those that are left once the columns are orthonormal and their phases are dropped.
    int free_numbers() const;
};

/// For each decomposition: its factors row by row, then its powers over the largest.
bytes pack_exact(const std::vector<tucker_parts>& decompositions);

/// Refuses a payload of the wrong length, or with a number out of range.
std::vector<tucker_parts> unpack_exact(const bytes& payload,
                                       const std::vector<parts_layout>& layouts);

} // namespace gr::tuckercb::kernel
