// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/search/codeword_table.h"
#include "kernel/search/loops.h"

namespace gr::tuckercb::kernel
{

/// Finds the best of the codewords g_i = gains * W^H c_i, each scaled to unit norm.
///
/// The coordinates are stored strongest first. The first few bound a codeword's score
/// so tightly that the others are seldom read. The result is within 1e-5 of the best
/// |x^H g|^2 for any query, and does not depend on the other queries of a call.
class pruned_search
{
public:
    /// Gives g_i in double precision, at any scale.
    using exact_codeword = std::function<std::vector<std::complex<double>>(std::size_t)>;

    /// W is the Kronecker product of `factors`, or the identity if there are none.
    /// `gains` has one entry for each column of W, and its largest is 1.
    /// `exact` serves the few codewords that the gains shrink too far for a float.
    pruned_search(const codeword_table& base,
                  const std::vector<matrix>& factors,
                  const std::vector<double>& gains,
                  const exact_codeword& exact);

    /// `queries` has one x a row, at any scale.
    std::vector<std::uint32_t> best(const matrix& queries) const;

private:
    void overwrite(std::size_t index, const std::vector<std::complex<double>>& codeword);

    std::size_t d_tiles;
    std::vector<int> d_order; ///< The coordinates that have any gain, strongest first.
    std::vector<loops::stage> d_stages;
    tile_storage d_storage;
};

} // namespace gr::tuckercb::kernel
