// SPDX-License-Identifier: GPL-3.0-or-later

#include "kronecker_basis.h"

namespace gr::tuckercb::kernel
{
namespace
{

/// Returns (M X)^T, where M is the Kronecker product of the transposed `steps`.
///
/// Each step contracts the fastest mode and leaves its result as the slowest, so that
/// it is one matrix product. After the last, the columns of X run fastest.
Eigen::MatrixXcd contract(const std::vector<Eigen::MatrixXcd>& steps,
                          Eigen::MatrixXcd values)
{
    if (steps.empty()) {
        return values.transpose();
    }
    const Eigen::Index columns = values.cols();
    for (const auto& step : steps) {
        values.resize(step.rows(), values.size() / step.rows()); // Keeps the entries.
        values = values.transpose() * step;
    }
    values.resize(columns, values.size() / columns);
    return values;
}

/// M X M^H for a Hermitian X.
Eigen::MatrixXcd contract_both_sides(const std::vector<Eigen::MatrixXcd>& steps,
                                     const Eigen::MatrixXcd& hermitian)
{
    return contract(steps, contract(steps, hermitian).conjugate()).conjugate();
}

} // namespace

kronecker_basis::kronecker_basis(const std::vector<matrix>& factors)
{
    for (const matrix& factor : factors) {
        d_conjugates.emplace_back(view(factor).conjugate());
        d_transposes.emplace_back(view(factor).transpose());
    }
}

Eigen::VectorXcd kronecker_basis::coordinates(const Eigen::VectorXcd& vector) const
{
    return contract(d_conjugates, vector).transpose();
}

Eigen::MatrixXcd kronecker_basis::all_coordinates(const Eigen::MatrixXcd& columns) const
{
    return contract(d_conjugates, columns).transpose();
}

Eigen::VectorXcd kronecker_basis::combine(const Eigen::VectorXcd& coordinates) const
{
    return contract(d_transposes, coordinates).transpose();
}

Eigen::MatrixXcd kronecker_basis::core(const matrix& correlation) const
{
    return contract_both_sides(d_conjugates, view(correlation));
}

Eigen::MatrixXcd kronecker_basis::expand(const Eigen::MatrixXcd& core) const
{
    return contract_both_sides(d_transposes, core);
}

std::vector<double> diagonal_powers(const Eigen::MatrixXcd& core)
{
    const Eigen::VectorXd powers = core.diagonal().real().cwiseMax(0.0);
    return { powers.begin(), powers.end() };
}

} // namespace gr::tuckercb::kernel
