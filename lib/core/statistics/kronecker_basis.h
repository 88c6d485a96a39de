// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "algebra.h"

namespace gr::tuckercb::kernel
{

/// W = ... kron U kron V, applied mode by mode: Nt (N1 + N2) products, not Nt^2.
///
/// Without factors it is the identity.
class kronecker_basis
{
public:
    explicit kronecker_basis(const std::vector<matrix>& factors);

    /// W^H X.
    Eigen::MatrixXcd coordinates(const Eigen::MatrixXcd& columns) const;

    /// W X.
    Eigen::MatrixXcd combine(const Eigen::MatrixXcd& coordinates) const;

    /// W^H R W.
    Eigen::MatrixXcd core(const matrix& correlation) const;

    /// W G W^H, for a Hermitian G.
    Eigen::MatrixXcd expand(const Eigen::MatrixXcd& core) const;

private:
    struct mode_map {
        explicit mode_map(const Eigen::MatrixXcd& map);

        matrix forward;
        matrix transposed;
    };

    static Eigen::MatrixXcd apply(const std::vector<mode_map>& maps,
                                  const Eigen::MatrixXcd& columns);

    std::vector<mode_map> d_adjoints;
    std::vector<mode_map> d_factors;
};

/// The real parts of a diagonal, with negative ones raised to zero.
std::vector<double> diagonal_powers(const Eigen::MatrixXcd& core);

} // namespace gr::tuckercb::kernel
