// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// The search for the codeword nearest to a channel, and how this folder's units make it.
/// docs/speed.md has the bounds and the figures.
///
///     codeword_table   the base codebook in floats
///     rotated_list     the codewords that a rotation makes of it. None is stored.
///     tiles            arithmetic on 16 codewords at once, which rotates them
///     byte_table       the codewords' strong coordinates in 8 bits, in cells of 32
///     byte_scan        the inner loop over those cells
///     byte_probe       a query in the form that this loop takes
///     cell_index       skips the cells that lie too far from a query
///
///     fast_search      takes the best of the byte scan, without the noise's coordinates
///     exact_search     proves its result, with two helpers:
///       best_match       scores in double precision what the byte scan lets through
///       float_scan       takes over where 8 bits cannot tell the codewords apart
///
/// A search works in the rotation's basis, strongest coordinates first. The *head* is the
/// leading coordinates that it stores, and the *tail* is the rest.

#include "search/rotated_list.h"

namespace gr::tuckercb::kernel
{

class scheme;

enum class search_kind { exact, fast };

/// By a scheme's option `search`, if it has one.
search_kind search_kind_of(const scheme& owner);

/// A query's result does not depend on the other queries of a call.
class codeword_search
{
public:
    using uptr = std::unique_ptr<const codeword_search>;

    /// The list must outlive the search.
    static uptr make(const rotated_list& list, search_kind kind);

    virtual ~codeword_search() = default;

    /// `queries` has one x a column, at any scale.
    virtual std::vector<std::uint32_t> best(Eigen::MatrixXcd queries) const = 0;
};

/// Within 1e-5 of the best |x^H g|^2 for any query.
codeword_search::uptr make_exact_search(const rotated_list& list);

/// The same for queries that are zero beyond a short `head`. It is quick to build.
codeword_search::uptr make_float_search(const rotated_list& list, std::size_t head);

/// Null for a list whose power is spread too evenly to gain anything.
codeword_search::uptr make_fast_search(const rotated_list& list);

/// The head that leaves this share says how widely a list's power is spread.
constexpr double spread_share = 0.04;

/// The shortest head that leaves at most this share of the falling powers to the tail.
std::size_t head_leaving(const std::vector<double>& powers, double share);

} // namespace gr::tuckercb::kernel
