// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/types.h>

#include <string>

namespace gr::tuckercb::kernel
{

struct scaled_correlation {
    /// Exactly Hermitian, with a largest entry near 1; or all zeros.
    matrix values;
    /// The power of two that was divided out, so that no result depends on the scale.
    /// It is 0 for a zero matrix.
    double scale;
};

/// Refuses a matrix that cannot be the correlation of an array of this shape.
scaled_correlation checked_correlation(const std::string& who,
                                       const matrix& correlation,
                                       const tensor_shape& shape);

/// One mode's own correlation: E[H H^H], with that mode along the rows of H.
matrix
marginal_correlation(const matrix& correlation, const tensor_shape& shape, int mode);

/// That mode's term in the nearest Kronecker product of it and the other modes.
matrix kronecker_term(const matrix& correlation, const tensor_shape& shape, int mode);

/// |R - R_hat| / |R| for the R_hat that has `powers` along an orthonormal basis in which
/// R has `diagonal`. `power` is |R|^2.
double relative_mismatch(double power,
                         const std::vector<double>& diagonal,
                         const std::vector<double>& powers);

} // namespace gr::tuckercb::kernel
