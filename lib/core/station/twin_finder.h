// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/types.h>

#include <optional>

namespace gr::tuckercb::kernel
{

/// Finds two users whose directions are the same stream.
///
/// Users of a small codebook often share a codeword, and slow ones for a long time. So
/// only the slots count in which both move on to the same new direction.
class twin_finder
{
public:
    twin_finder(int length, int users);

    /// Takes one slot, and gives the first pair that has long moved as one.
    std::optional<std::pair<int, int>> find(const sample* const* directions);

private:
    struct history {
        std::vector<sample> latest;
        int twin = -1; ///< The first user before this one with the same direction.
        int moves = 0; ///< That the two have made together.
    };

    std::size_t d_length;
    std::vector<history> d_users;
};

} // namespace gr::tuckercb::kernel
