// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "search/tiles.h"
#include "statistics/kronecker_basis.h"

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

    /// Their squared gains, in that order.
    std::vector<double> powers() const;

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

/// Rotates a list's codewords a tile at a time, in single precision, and gives their
/// heads as `tiles::take_head` defines them.
class tile_rotator
{
public:
    /// With `is_rough`, it computes only the part of the rotation that holds the head. It
    /// takes the gains of all other coordinates as equal, as those of noise are.
    tile_rotator(const rotated_list& list,
                 std::size_t coordinates,
                 bool is_rough = false);

    /// The tile from codeword `first` on; past the list's end, the last one is repeated.
    /// `norms` gets each |gains * W^H c_i|, or 0 where that is too small to divide by.
    void read(std::size_t first, float* head, float* norms);

private:
    /// Redoes one lane in double precision, and returns its norm.
    float repair(std::size_t index, float* lane) const;

    const rotated_list& d_list;
    std::size_t d_coordinates;
    std::size_t d_needed; ///< Of a base codeword's coordinates.
    std::vector<tiles::mode_product> d_products;
    std::vector<int> d_order;
    std::vector<float> d_gains;
    float d_rest = 0.0F; ///< The squared gain of the coordinates that are not computed.
    aligned_array<float> d_scratch;
};

} // namespace gr::tuckercb::kernel
