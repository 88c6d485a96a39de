// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "search/byte_scan.h"
#include "search/cell_index.h"
#include "search/rotated_list.h"

#include <optional>

namespace gr::tuckercb::kernel
{

/// A list's codewords as the byte scan reads them. Building it is most of an update.
struct byte_table {
    /// `norms` gets the head reader's. A search that has no use for them can do with
    /// rough heads.
    byte_table(const rotated_list& list,
               const byte_scan::format& layout,
               bool is_sorted,
               float* norms);

    /// The codeword in a place of the cells.
    std::uint32_t codeword_at(std::uint32_t place) const
    {
        return std::min<std::uint32_t>(index ? numbers[place] : place, count - 1);
    }

    /// All queries should see so many cells while they are in the second-level cache.
    std::size_t cached_cells() const { return 1 + 100'000 / layout.cell_words(); }

    std::size_t count;
    std::size_t cells;
    byte_scan::format layout;
    aligned_array<std::uint16_t> words;
    /// The largest angle by which rounding turned a codeword.
    float error = 0.0F;
    /// Only if the codewords are sorted.
    std::optional<cell_index> index;
    /// With an index, the codeword in each place; without, every cell's number.
    std::vector<std::uint32_t> numbers;
};

} // namespace gr::tuckercb::kernel
