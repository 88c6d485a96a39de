// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// The bridge to Eigen. Its costly templates are instantiated once, in algebra.cc.

#include "portable.h"

#include <gnuradio/tuckercb/kernel/types.h>

#include <Eigen/Core>

namespace gr::tuckercb::kernel
{

using row_major =
    Eigen::Matrix<std::complex<double>, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

inline Eigen::Map<row_major> view(matrix& values)
{
    return { values.data(), values.rows(), values.columns() };
}

inline Eigen::Map<const row_major> view(const matrix& values)
{
    return { values.data(), values.rows(), values.columns() };
}

/// Real and imaginary parts in turn. Eigen vectorises far more for real numbers.
template <typename Real>
auto parts_of(std::complex<Real>* values, Eigen::Index size)
{
    return Eigen::Map<Eigen::VectorX<Real>>(reinterpret_cast<Real*>(values), 2 * size);
}

template <typename Real>
auto parts_of(const std::complex<Real>* values, Eigen::Index size)
{
    return Eigen::Map<const Eigen::VectorX<Real>>(reinterpret_cast<const Real*>(values),
                                                  2 * size);
}

matrix to_matrix(const Eigen::MatrixXcd& values);

/// A stream item in double precision.
Eigen::VectorXcd widen(const sample* values, Eigen::Index size);

Eigen::MatrixXcd product(const Eigen::MatrixXcd& left, const Eigen::MatrixXcd& right);

/// X X^H, exactly Hermitian.
Eigen::MatrixXcd outer_product(const Eigen::MatrixXcd& columns);

struct eigenpairs {
    /// Largest first.
    Eigen::VectorXd values;
    /// One a column, turned so that its largest entry is real and positive.
    Eigen::MatrixXcd vectors;
};

eigenpairs hermitian_eigenpairs(const Eigen::MatrixXcd& hermitian);

/// (A + shift I)^+ for a positive semidefinite A. Eigenvalues below `cutoff` times the
/// largest count as zero.
Eigen::MatrixXcd
pseudo_inverse(const Eigen::MatrixXcd& gram, double shift, double cutoff);

/// The leading left singular vector. Among equals, it is the one nearest to `start`.
Eigen::VectorXcd leading_singular_vector(const Eigen::MatrixXcd& values,
                                         const Eigen::VectorXcd& start);

} // namespace gr::tuckercb::kernel
