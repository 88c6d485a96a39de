// SPDX-License-Identifier: GPL-3.0-or-later
#include "twin_finder.h"

#include <algorithm>

namespace gr::tuckercb::kernel
{
namespace
{

/// Independent users of a codebook of two do that once in 10^11 slots.
constexpr int telling_moves = 24;

} // namespace

twin_finder::twin_finder(int length, int users) : d_length(length), d_users(users) {}

std::optional<std::pair<int, int>> twin_finder::find(const sample* const* directions)
{
    std::optional<std::pair<int, int>> found;
    for (int user = 1; user < static_cast<int>(d_users.size()); ++user) {
        const sample* const own = directions[user];
        const auto equals_own = [&](const sample* other) {
            return std::equal(own, own + d_length, other);
        };
        history& past = d_users[user];
        if (past.twin < 0 || !equals_own(directions[past.twin])) {
            const auto twin = static_cast<int>(
                std::find_if(directions, directions + user, equals_own) - directions);
            past.twin = twin < user ? twin : -1;
            past.moves = 0;
        }
        if (past.twin < 0 || !has_direction(own, static_cast<int>(d_length))) {
            continue;
        }
        if (past.moves < telling_moves &&
            (past.latest.empty() || !equals_own(past.latest.data()))) {
            past.latest.assign(own, own + d_length);
            ++past.moves;
        }
        if (past.moves == telling_moves && !found) {
            found = { past.twin, user };
        }
    }
    return found;
}

} // namespace gr::tuckercb::kernel
