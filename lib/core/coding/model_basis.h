// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "coding/reflections.h"
#include "statistics/kronecker_basis.h"

namespace gr::tuckercb::kernel
{

/// The unitary B = D W P Q of a coded model: the antennas' phases, the Kronecker product
/// of the modes, an order of its columns, and the core's reflections.
class model_basis
{
public:
    model_basis(const model_shape& shape, const model_code& code);

    /// B^H X.
    Eigen::MatrixXcd coordinates(const Eigen::MatrixXcd& columns) const;

    /// B X.
    Eigen::MatrixXcd combine(Eigen::MatrixXcd coordinates) const;

    /// The diagonal of D.
    const Eigen::VectorXcd& phases() const { return d_phases; }

    const std::vector<matrix>& factors() const { return d_factors; }

    /// The columns of W, by the product of their vectors' squared lengths in the chains.
    const std::vector<int>& order() const { return d_order; }

private:
    Eigen::VectorXcd d_phases;
    std::vector<matrix> d_factors;
    kronecker_basis d_modes;
    std::vector<int> d_order;
    reflections d_core;
};

} // namespace gr::tuckercb::kernel
