// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/search/rotated_list.h"

namespace gr::tuckercb::kernel
{

/// Rotates a list's codewords a tile at a time, in single precision, and gives their
/// heads as `tiles::take_head` defines them.
class head_reader
{
public:
    head_reader(const rotated_list& list, std::size_t coordinates);

    /// The tile from codeword `first` on; past the list's end, the last one is repeated.
    /// `norms` gets each |gains * W^H c_i|, or 0 where that is too small to divide by.
    void read(std::size_t first, float* head, float* norms);

private:
    /// Redoes one lane in double precision, and returns its norm.
    float repair(std::size_t index, float* lane) const;

    const rotated_list& d_list;
    std::size_t d_coordinates;
    std::vector<tiles::mode_product> d_products;
    std::vector<int> d_order;
    std::vector<float> d_gains;
    aligned_array<float> d_scratch;
};

} // namespace gr::tuckercb::kernel
