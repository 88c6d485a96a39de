// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/tuckercb/kernel/tucker.h>

#include "checks.h"
#include "statistics/correlation.h"
#include "statistics/kronecker_basis.h"

namespace gr::tuckercb::kernel
{

tucker_fit tucker_fit_from_name(const std::string& name)
{
    return one_of("tucker_decompose", "fit", name, { "kronecker", "marginal" }) == 0
               ? tucker_fit::kronecker
               : tucker_fit::marginal;
}

matrix tucker_parts::correlation() const
{
    const auto size = static_cast<Eigen::Index>(powers.size());
    Eigen::MatrixXcd core = Eigen::MatrixXcd::Zero(size, size);
    core.diagonal().real() = Eigen::Map<const Eigen::VectorXd>(powers.data(), size);
    return to_matrix(kronecker_basis(factors).expand(core));
}

tucker_parts
tucker_decompose(const matrix& correlation, const tensor_shape& shape, tucker_fit fit)
{
    const auto [values, scale] =
        checked_correlation("tucker_decompose", correlation, shape);
    tucker_parts parts;
    for (int mode = 0; mode < static_cast<int>(shape.size()); ++mode) {
        // Where one mode holds every antenna, the two fits are the same.
        const bool marginal = fit == tucker_fit::marginal || shape[mode] == values.rows();
        const matrix term = marginal ? marginal_correlation(values, shape, mode)
                                     : kronecker_term(values, shape, mode);
        parts.factors.push_back(to_matrix(hermitian_eigenpairs(view(term)).vectors));
    }
    Eigen::MatrixXcd core = kronecker_basis(parts.factors).core(values);
    parts.powers = diagonal_powers(core);
    for (int i = 0; i < values.rows(); ++i) {
        core(i, i) -= parts.powers[i];
        parts.powers[i] *= scale;
    }
    parts.mismatch = scale > 0.0 ? core.norm() / view(values).norm() : 0.0;
    return parts;
}

} // namespace gr::tuckercb::kernel
