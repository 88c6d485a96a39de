// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "search/best_match.h"

namespace gr::tuckercb::kernel
{

namespace tiles
{

/// A run of coordinates, stored for all tiles together so that a scan reads only what it
/// needs. Each tile's rows are followed by the norms of all its later coordinates.
struct stage {
    std::size_t first;
    std::size_t coordinates;
    float* data;

    std::size_t tile_floats() const { return coordinates * row + width; }
    float* tile(std::size_t number) const { return data + number * tile_floats(); }
};

struct staged_query {
    std::vector<sample> conjugate;
    /// For each stage, the norm of all later coordinates.
    std::vector<float> tails;
};

} // namespace tiles

/// Screens every codeword in single precision. It is several times slower than the
/// byte scan, but also tells codewords apart by their weak coordinates, which is what
/// counts for a channel that is noisy or does not follow the correlation.
class float_scan
{
public:
    /// The first stage has `first` coordinates, and each later one doubles the number
    /// seen, up to `all`. `norms`, if not null, gets the head reader's.
    float_scan(const rotated_list& list,
               std::size_t first,
               std::size_t all,
               float* norms = nullptr);

    /// Has each best_match score every codeword that could win it.
    void run(const std::vector<best_match*>& matches) const;

private:
    std::size_t d_count;
    std::size_t d_tiles;
    std::vector<tiles::stage> d_stages;
    aligned_array<float> d_storage;
};

} // namespace gr::tuckercb::kernel
