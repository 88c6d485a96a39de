// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/algebra.h"

namespace gr::tuckercb::kernel
{

/// W = ... kron U kron V, applied mode by mode: Nt (N1 + N2) products, not Nt^2.
///
/// Without factors it is the identity.
class kronecker_basis
{
public:
    explicit kronecker_basis(const std::vector<matrix>& factors);

    /// W^H x.
    Eigen::VectorXcd coordinates(const Eigen::VectorXcd& vector) const;

    /// W^H X.
    Eigen::MatrixXcd all_coordinates(const Eigen::MatrixXcd& columns) const;

    /// W x.
    Eigen::VectorXcd combine(const Eigen::VectorXcd& coordinates) const;

    /// W^H R W.
    Eigen::MatrixXcd core(const matrix& correlation) const;

    /// W G W^H.
    Eigen::MatrixXcd expand(const Eigen::MatrixXcd& core) const;

private:
    std::vector<Eigen::MatrixXcd> d_conjugates;
    std::vector<Eigen::MatrixXcd> d_transposes;
};

/// The real parts of a diagonal, with negative ones raised to zero.
std::vector<double> diagonal_powers(const Eigen::MatrixXcd& core);

} // namespace gr::tuckercb::kernel
