// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/search/contest.h"
#include "kernel/search/float_stages.h"

namespace gr::tuckercb::kernel
{

/// Screens every codeword in single precision. It is several times slower than a
/// `byte_screen`, but also tells codewords apart by their weak coordinates, which is what
/// counts for a channel that is noisy or does not follow the correlation.
class float_screen
{
public:
    /// The first stage has `first` coordinates, and each later one doubles the number
    /// seen, up to `all`.
    float_screen(const rotated_list& list, std::size_t first, std::size_t all);

    /// Has each contest score every codeword that could win it.
    void run(const std::vector<contest*>& contests) const;

private:
    std::size_t d_count;
    std::size_t d_tiles;
    std::vector<tiles::stage> d_stages;
    aligned_array<float> d_storage;
};

} // namespace gr::tuckercb::kernel
