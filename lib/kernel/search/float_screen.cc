// SPDX-License-Identifier: GPL-3.0-or-later
#include "float_screen.h"

#include "kernel/search/head_reader.h"

namespace gr::tuckercb::kernel
{

float_screen::float_screen(const rotated_list& list, std::size_t first, std::size_t all)
    : d_count(list.base().count()),
      d_tiles(tiles::round_up(d_count, tiles::width) / tiles::width), d_stages{
          { 0, first, nullptr }
      }
{
    for (std::size_t end = first; end < all; end *= 2) {
        d_stages.push_back({ end, std::min(end, all - end), nullptr });
    }
    d_storage = aligned_array<float>(d_tiles *
                                     (all * tiles::row + d_stages.size() * tiles::width));
    float* next = d_storage.data();
    for (tiles::stage& part : d_stages) {
        part.data = next;
        next = part.tile(d_tiles);
    }
    head_reader reader(list, all);
    aligned_array<float> head(tiles::room(all));
    std::array<float, tiles::width> norms{};
    for (std::size_t tile = 0; tile < d_tiles; ++tile) {
        reader.read(tile * tiles::width, head.data(), norms.data());
        tiles::store_stages(head.data(), d_stages, tile);
    }
}

void float_screen::run(const std::vector<contest*>& contests) const
{
    std::vector<tiles::staged_query> queries(contests.size());
    for (std::size_t i = 0; i < contests.size(); ++i) {
        queries[i].conjugate.resize(d_stages.back().first + d_stages.back().coordinates);
        for (const tiles::stage& part : d_stages) {
            queries[i].tails.push_back(contests[i]->head(part.first + part.coordinates,
                                                         queries[i].conjugate.data()));
        }
    }
    // All queries see one run of tiles while it is in the first-level cache.
    constexpr std::size_t cached_floats = 6000;
    const std::size_t run = 1 + cached_floats / d_stages[0].tile_floats();
    std::array<float, tiles::width> bounds{};
    for (std::size_t first = 0; first < d_tiles; first += run) {
        const std::size_t last = std::min(first + run, d_tiles);
        for (std::size_t i = 0; i < contests.size(); ++i) {
            contest& entry = *contests[i];
            for (std::size_t tile = first;
                 (tile = tiles::find_hopeful(
                      d_stages, queries[i], entry.bar(), tile, last, bounds.data())) <
                 last;
                 ++tile) {
                for (std::size_t lane = 0; lane < tiles::width; ++lane) {
                    if (bounds[lane] > entry.bar()) {
                        entry.score(std::min(tile * tiles::width + lane, d_count - 1));
                    }
                }
            }
        }
    }
}

} // namespace gr::tuckercb::kernel
