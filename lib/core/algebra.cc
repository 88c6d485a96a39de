// SPDX-License-Identifier: GPL-3.0-or-later

#include "algebra.h"

#include "simd/mix.h"

#include <Eigen/Eigenvalues>

namespace gr::tuckercb::kernel
{

matrix to_matrix(const Eigen::MatrixXcd& values)
{
    matrix result(static_cast<int>(values.rows()), static_cast<int>(values.cols()));
    view(result) = values;
    return result;
}

Eigen::VectorXcd widen(const sample* values, Eigen::Index size)
{
    return Eigen::Map<const Eigen::VectorXcf>(values, size).cast<std::complex<double>>();
}

Eigen::MatrixXcd product(const Eigen::MatrixXcd& left, const Eigen::MatrixXcd& right)
{
    // Read row by row, each of Eigen's matrices is its transpose.
    Eigen::MatrixXcd result(left.rows(), right.cols());
    multiply(right.data(),
             left.data(),
             result.data(),
             { static_cast<std::size_t>(right.cols()),
               static_cast<std::size_t>(left.cols()),
               static_cast<std::size_t>(left.rows()) });
    return result;
}

Eigen::MatrixXcd outer_product(const Eigen::MatrixXcd& columns)
{
    Eigen::MatrixXcd lower = product(columns, columns.adjoint());
    lower.diagonal().imag().setZero();
    return lower.selfadjointView<Eigen::Lower>();
}

eigenpairs hermitian_eigenpairs(const Eigen::MatrixXcd& hermitian)
{
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXcd> solver(hermitian);
    eigenpairs pairs{ solver.eigenvalues().reverse(),
                      solver.eigenvectors().rowwise().reverse() };
    for (auto vector : pairs.vectors.colwise()) {
        Eigen::Index largest = 0;
        const double magnitude = std::sqrt(vector.cwiseAbs2().maxCoeff(&largest));
        vector *= std::conj(vector[largest]) / magnitude;
    }
    return pairs;
}

Eigen::MatrixXcd pseudo_inverse(const Eigen::MatrixXcd& gram, double shift, double cutoff)
{
    eigenpairs pairs = hermitian_eigenpairs(gram);
    for (Eigen::Index i = 0; i < gram.rows(); ++i) {
        const bool counts = pairs.values[i] > cutoff * pairs.values[0];
        pairs.vectors.col(i) *= counts ? 1.0 / std::sqrt(pairs.values[i] + shift) : 0.0;
    }
    return outer_product(pairs.vectors);
}

// Lanczos on A A^H. A full SVD would cost seconds at 1,024 antennas, and would return
// an arbitrary mixture where the leading singular value is repeated.
Eigen::VectorXcd leading_singular_vector(const Eigen::MatrixXcd& values,
                                         const Eigen::VectorXcd& start)
{
    constexpr double tolerance = 1e-13;
    const Eigen::Index most = std::min<Eigen::Index>(values.rows(), 200);
    Eigen::MatrixXcd basis(values.rows(), most);
    Eigen::MatrixXcd projected = Eigen::MatrixXcd::Zero(most, most);
    basis.col(0) = start.normalized();
    for (Eigen::Index size = 1;; ++size) {
        const auto known = basis.leftCols(size);
        Eigen::VectorXcd next = values * (values.adjoint() * known.col(size - 1));
        // The second pass restores the orthogonality that the first loses to rounding.
        for (int pass = 0; pass < 2; ++pass) {
            const Eigen::VectorXcd overlap = known.adjoint() * next;
            projected.row(size - 1).head(size) += overlap.adjoint();
            next -= known * overlap;
        }
        const eigenpairs ritz = hermitian_eigenpairs(projected.topLeftCorner(size, size));
        const double residual = next.norm() * std::abs(ritz.vectors(size - 1, 0));
        if (size == most || residual <= tolerance * ritz.values[0]) {
            return known * ritz.vectors.col(0);
        }
        basis.col(size) = next.normalized();
    }
}

} // namespace gr::tuckercb::kernel
