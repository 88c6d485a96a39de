// SPDX-License-Identifier: GPL-3.0-or-later
#include "spectrum.h"

namespace gr::tuckercb::kernel
{
namespace
{

/// Eigenvalues below this share of the largest are rounding.
constexpr double negligible = 1e-11;

Eigen::Index rank_of(const Eigen::VectorXd& values)
{
    return (values.array() > negligible * values[0]).count();
}

/// With T independent snapshots, each lies about T^2 / sum(1 / eigenvalue) outside the
/// span of the others. A very low rank is more likely exact than a count of snapshots.
spectrum finish(Eigen::MatrixXcd factor)
{
    constexpr Eigen::Index fewest_snapshots = 8;
    constexpr double most_unseen = 0.1;
    factor.normalize();
    double unseen = 0.0;
    if (factor.cols() >= fewest_snapshots && factor.cols() < factor.rows()) {
        const auto rank = static_cast<double>(factor.cols());
        unseen =
            std::min(most_unseen,
                     rank * rank / factor.colwise().squaredNorm().cwiseInverse().sum());
    }
    return { std::move(factor), unseen };
}

/// Calls `take` with the rows as columns in double precision, a few at a time.
template <typename Take>
void in_pieces(const std::vector<sample>& rows, int length, Take take)
{
    const Eigen::Map<const Eigen::MatrixXcf> all(
        rows.data(), length, static_cast<Eigen::Index>(rows.size()) / length);
    for (Eigen::Index first = 0; first < all.cols(); first += 32) {
        take(Eigen::MatrixXcd(
            all.middleCols(first, std::min<Eigen::Index>(32, all.cols() - first))
                .cast<std::complex<double>>()));
    }
}

} // namespace

Eigen::MatrixXcd principal_columns(const Eigen::MatrixXcd& columns)
{
    const eigenpairs pairs = hermitian_eigenpairs(product(columns.adjoint(), columns));
    return product(columns, pairs.vectors.leftCols(rank_of(pairs.values)));
}

std::vector<double> spectrum::powers() const
{
    const Eigen::VectorXd values = factor.colwise().squaredNorm();
    return { values.begin(), values.end() };
}

spectrum spectrum_of_correlation(const matrix& correlation)
{
    const eigenpairs pairs = hermitian_eigenpairs(view(correlation));
    const Eigen::Index rank = rank_of(pairs.values);
    return finish(pairs.vectors.leftCols(rank) *
                  pairs.values.head(rank).cwiseSqrt().asDiagonal());
}

spectrum spectrum_of_columns(const Eigen::MatrixXcd& columns)
{
    if (columns.cols() > columns.rows()) {
        return spectrum_of_correlation(to_matrix(outer_product(columns)));
    }
    return finish(principal_columns(columns));
}

// Subspace iteration. It starts from sums of rows, so that every row has a share in it.
spectrum spectrum_of_rows(const std::vector<sample>& rows, int length, int rank)
{
    const auto count = static_cast<Eigen::Index>(rows.size()) / length;
    if (std::min<Eigen::Index>(count, length) <= rank + rank / 2) {
        return count > length
                   ? spectrum_of_correlation(correlation_of_rows(rows, length))
                   : spectrum_of_columns(
                         widen(rows.data(), count * length).reshaped(length, count));
    }
    Eigen::MatrixXcd basis = Eigen::MatrixXcd::Zero(length, rank);
    Eigen::Index next = 0;
    double total = 0.0;
    in_pieces(rows, length, [&](const Eigen::MatrixXcd& piece) {
        total += piece.squaredNorm();
        for (const auto column : piece.colwise()) {
            basis.col(next % rank) +=
                std::polar(1.0, static_cast<double>(next * next)) * column;
            ++next;
        }
    });
    basis = principal_columns(basis);
    for (int round = 0; round < 3; ++round) {
        basis.colwise().normalize();
        Eigen::MatrixXcd image = Eigen::MatrixXcd::Zero(length, basis.cols());
        in_pieces(rows, length, [&](const Eigen::MatrixXcd& piece) {
            image += product(piece, product(piece.adjoint(), basis));
        });
        basis = principal_columns(image);
    }
    for (auto column : basis.colwise()) {
        column /= std::sqrt(column.norm()); // Its norm was the eigenvalue.
    }
    const double kept = basis.squaredNorm();
    return { basis.normalized(), std::clamp(total / kept - 1.0, 0.0, 1.0), true };
}

matrix correlation_of_rows(const std::vector<sample>& rows, int length)
{
    matrix sum(length, length);
    in_pieces(rows, length, [&](const Eigen::MatrixXcd& piece) {
        view(sum) += outer_product(piece);
    });
    return sum;
}

Eigen::MatrixXcd mode_correlation(const Eigen::MatrixXcd& columns,
                                  const tensor_shape& shape,
                                  std::size_t mode)
{
    const int faster = std::accumulate(
        shape.begin(), shape.begin() + static_cast<int>(mode), 1, std::multiplies());
    // Long columns go one by one, and so stay in the cache.
    const Eigen::Index width = columns.rows() > 4096 ? 1 : columns.cols();
    const Eigen::Index count = width * columns.rows();
    Eigen::MatrixXcd sum = Eigen::MatrixXcd::Zero(shape[mode], shape[mode]);
    for (Eigen::Index first = 0; first < columns.cols(); first += width) {
        Eigen::MatrixXcd unfolded =
            Eigen::MatrixXcd::Map(columns.col(first).data(), faster, count / faster)
                .transpose();
        unfolded.resize(shape[mode], count / shape[mode]); // Keeps the entries.
        sum += outer_product(unfolded);
    }
    return sum;
}

Eigen::VectorXcd leading_phases(const Eigen::MatrixXcd& columns, int antennas)
{
    const Eigen::MatrixXcd spatial =
        columns.reshaped(antennas, columns.size() / antennas);
    Eigen::Index strongest = 0;
    spatial.colwise().squaredNorm().maxCoeff(&strongest);
    Eigen::VectorXcd phases = leading_singular_vector(spatial, spatial.col(strongest));
    for (std::complex<double>& value : phases) {
        value = std::polar(1.0, std::arg(value));
    }
    return phases.replicate(columns.rows() / antennas, 1);
}

} // namespace gr::tuckercb::kernel
