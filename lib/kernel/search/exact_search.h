// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/lazy.h"
#include "kernel/search/byte_screen.h"
#include "kernel/search/float_screen.h"

namespace gr::tuckercb::kernel
{

/// Finds the best codeword of a list. docs/speed.md explains how.
///
/// The result is within 1e-5 of the best |x^H g|^2 for any query, and does not depend on
/// the other queries of a call.
class exact_search
{
public:
    /// The list must outlive the search.
    explicit exact_search(const rotated_list& list);

    /// `queries` has one x a column, at any scale.
    std::vector<std::uint32_t> best(Eigen::MatrixXcd queries) const;

private:
    const rotated_list& d_list;
    std::size_t d_head;
    aligned_array<float> d_norms;
    byte_screen d_bytes;
    /// Built for the first query that the bytes give up on. A flat list needs none.
    std::unique_ptr<lazy<float_screen>> d_floats;
};

} // namespace gr::tuckercb::kernel
