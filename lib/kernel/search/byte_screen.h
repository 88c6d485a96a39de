// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/search/boxes.h"
#include "kernel/search/byte_cells.h"
#include "kernel/search/contest.h"

#include <optional>

namespace gr::tuckercb::kernel
{

/// The heads of a list's codewords in 8 bits, from which it picks the few that deserve a
/// score.
class byte_screen
{
public:
    /// Heads of `head` coordinates. `norms` gets the head reader's.
    byte_screen(const rotated_list& list,
                std::size_t head,
                bool with_boxes,
                float* norms);

    /// Has each contest score every codeword that could win it. Gives up on those that
    /// need more than `patience` scores, and returns them.
    std::vector<contest*> run(const std::vector<contest*>& contests,
                              std::size_t patience) const;

private:
    class pass;

    std::size_t d_count;
    std::size_t d_cells;
    byte_cells::format d_layout;
    aligned_array<std::uint16_t> d_words;
    /// The largest angle by which rounding turned a codeword.
    float d_error = 0.0F;
    std::optional<boxes> d_boxes;
    /// With boxes, the index of the codeword in each place; without, every cell's number.
    std::vector<std::uint32_t> d_numbers;
};

} // namespace gr::tuckercb::kernel
