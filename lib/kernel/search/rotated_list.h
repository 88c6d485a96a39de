// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/search/tiles.h"
#include "kernel/statistics/kronecker_basis.h"

namespace gr::tuckercb::kernel
{

/// The codewords g_i = gains * W^H c_i, each scaled to unit norm. None is stored.
///
/// A c_i that the gains map to zero stands for the strongest coordinate.
class rotated_list
{
public:
    /// W is the Kronecker product of `factors`, or the identity if there are none.
    /// `gains` has one entry for each column of W, and its largest is 1.
    rotated_list(codeword_table::sptr base,
                 std::vector<matrix> factors,
                 std::vector<double> gains);

    const codeword_table& base() const { return *d_base; }
    const std::vector<matrix>& factors() const { return d_factors; }
    const std::vector<double>& gains() const { return d_gains; }

    /// The coordinates that have any gain, strongest first.
    const std::vector<int>& order() const { return d_order; }

    struct exact_codeword {
        Eigen::VectorXcd values;
        /// What was divided out.
        double norm;
    };

    /// g_i in double precision.
    exact_codeword codeword(std::size_t index) const;

    /// For each column x, the y with y^H c_i = x^H (gains * W^H c_i).
    Eigen::MatrixXcd toward_base(const Eigen::MatrixXcd& queries) const;

private:
    codeword_table::sptr d_base;
    std::vector<matrix> d_factors;
    kronecker_basis d_entry;
    std::vector<double> d_gains;
    std::vector<int> d_order;
};

} // namespace gr::tuckercb::kernel
