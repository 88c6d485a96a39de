// SPDX-License-Identifier: GPL-3.0-or-later
#include "byte_table.h"

#include <numeric>

namespace gr::tuckercb::kernel
{

byte_table::byte_table(const rotated_list& list,
                       const byte_scan::format& layout,
                       bool is_sorted,
                       float* norms)
    : count(list.base().count()), cells(tiles::round_up(count, cell_size) / cell_size),
      layout(layout), words(cells * layout.cell_words())
{
    const std::size_t head = layout.coordinates;
    std::array<float, tiles::width> unwanted{};
    tile_rotator reader(list, head, norms == nullptr);
    aligned_array<float> pair(2 * tiles::room(head));
    std::fill_n(pair.data(), 2 * tiles::room(head), 0.0F);
    const auto tile = [&](std::size_t place) {
        return pair.data() + place / tiles::width % 2 * tiles::room(head);
    };
    const auto read = [&](std::size_t first) {
        reader.read(
            first, tile(first), norms != nullptr ? norms + first : unwanted.data());
    };

    const std::size_t places = cells * cell_size;
    aligned_array<float> rows(is_sorted ? places * 2 * head + tiles::width : 0);
    if (is_sorted) {
        sort_keys keys(places);
        for (std::size_t first = 0; first < places; first += tiles::width) {
            read(first);
            tiles::scatter(tile(first), head, rows.data() + first * 2 * head);
            cell_index::write_keys(tile(first), head, first, keys);
        }
        std::fill_n(rows.data() + places * 2 * head, tiles::width, 0.0F);
        numbers = sort_into_cells(keys);
        index.emplace(cells);
    } else {
        numbers.resize(cells);
        std::iota(numbers.begin(), numbers.end(), 0);
    }
    const auto read_sorted = [&](std::size_t first) {
        tiles::row_starts starts{};
        for (std::size_t lane = 0; lane < tiles::width; ++lane) {
            starts[lane] = rows.data() + numbers[first + lane] * 2 * head;
            const std::size_t soon = std::min(first + lane + cell_size, places - 1);
            __builtin_prefetch(rows.data() + numbers[soon] * 2 * head);
            __builtin_prefetch(rows.data() + (numbers[soon] + 1) * 2 * head - 1);
        }
        tiles::gather(starts, head, tile(first));
    };

    float sine = 0.0F;
    for (std::size_t cell = 0; cell < cells; ++cell) {
        for (const std::size_t first :
             { cell * cell_size, cell * cell_size + tiles::width }) {
            index ? read_sorted(first) : read(first);
        }
        if (index) {
            index->enclose(cell, pair.data(), head);
        }
        std::uint16_t* const own = words.data() + cell * layout.cell_words();
        sine = std::max(sine, byte_scan::pack(layout, pair.data(), own));
    }
    error = std::asin(sine);
}

} // namespace gr::tuckercb::kernel
