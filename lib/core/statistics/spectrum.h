// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// A correlation as R = F F^H, which takes no more room than the snapshots that made it.

#include "algebra.h"

namespace gr::tuckercb::kernel
{

struct spectrum {
    /// F: orthogonal columns, strongest first, whose powers sum to 1.
    Eigen::MatrixXcd factor;
    /// The power that more snapshots would find outside the span of F.
    double unseen = 0.0;
    /// Whether weak eigenvalues were left out.
    bool truncated = false;

    /// R's eigenvalues, without those that are zero.
    std::vector<double> powers() const;
};

/// Orthogonal columns with the same X X^H, strongest first and without those that vanish.
Eigen::MatrixXcd principal_columns(const Eigen::MatrixXcd& columns);

spectrum spectrum_of_correlation(const matrix& correlation);

/// Of X X^H.
spectrum spectrum_of_columns(const Eigen::MatrixXcd& columns);

/// Of the sum of x x^H over `rows`, which are `length` long and not all zero. Of many
/// rows, it finds the strongest `rank` eigenvectors alone, and forms no matrix larger
/// than they.
spectrum spectrum_of_rows(const std::vector<sample>& rows, int length, int rank);

/// That sum itself.
matrix correlation_of_rows(const std::vector<sample>& rows, int length);

/// One mode's own correlation, for R = X X^H.
Eigen::MatrixXcd mode_correlation(const Eigen::MatrixXcd& columns,
                                  const tensor_shape& shape,
                                  std::size_t mode);

/// The phases of the strongest eigenvector over the first `antennas` values, repeated for
/// all of a column. Dividing by them calibrates an array toward this one user.
Eigen::VectorXcd leading_phases(const Eigen::MatrixXcd& columns, int antennas);

} // namespace gr::tuckercb::kernel
