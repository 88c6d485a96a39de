// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/types.h>

#include <string>

namespace gr::tuckercb::kernel
{

/// How the factors are found.
enum class tucker_fit {
    kronecker, ///< Eigenvectors of the nearest Kronecker product: the closed form.
    marginal,  ///< Eigenvectors of each mode's own correlation.
};

/// `kronecker` or `marginal`.
TUCKERCB_API tucker_fit tucker_fit_from_name(const std::string& name);

/// R_hat = (U kron V) diag(powers) (U kron V)^H, for any number of factors.
struct TUCKERCB_API tucker_parts {
    /// [V, U, ...]: orthonormal columns, strongest first. Weak ones may be left out.
    std::vector<matrix> factors;
    /// One for each combination of columns; V's column runs fastest.
    std::vector<double> powers;
    /// |R - R_hat| / |R| in the Frobenius norm, where R is known.
    double mismatch = 0.0;

    /// R_hat.
    matrix correlation() const;
};

/// Decomposes a Hermitian correlation. A shape of one mode gives its eigenvectors.
///
/// With more than two modes, the closed form takes each mode against all the others.
/// Powers that rounding or noise would make negative are zero.
TUCKERCB_API tucker_parts tucker_decompose(const matrix& correlation,
                                           const tensor_shape& shape,
                                           tucker_fit fit = tucker_fit::kronecker);

} // namespace gr::tuckercb::kernel
