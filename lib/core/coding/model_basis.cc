// SPDX-License-Identifier: GPL-3.0-or-later
#include "model_basis.h"

#include "channel/angles.h"

namespace gr::tuckercb::kernel
{
namespace
{

std::vector<matrix> factors_of(const model_shape& shape, const model_code& code)
{
    std::vector<matrix> factors;
    for (const chain_code& chain : code.modes) {
        factors.push_back(reflections(chain).unitary(shape.modes[factors.size()]));
    }
    return factors;
}

std::vector<int> order_of(const model_shape& shape, const model_code& code)
{
    std::vector<double> powers(code.modes.empty() ? shape.size() : 1, 1.0);
    for (std::size_t mode = 0; mode < code.modes.size(); ++mode) {
        std::vector<double> own(shape.modes[mode], 0.25);
        for (std::size_t k = 0; k < code.modes[mode].size(); ++k) {
            for (const double value : code.modes[mode][k]) {
                own[k] += value * value;
            }
        }
        powers = kronecker_product(own, powers);
    }
    return strongest_first(powers);
}

} // namespace

model_basis::model_basis(const model_shape& shape, const model_code& code)
    : d_phases(Eigen::VectorXcd::Ones(shape.size())), d_factors(factors_of(shape, code)),
      d_modes(d_factors), d_order(order_of(shape, code)), d_core(code.core)
{
    for (Eigen::Index i = 0; !code.phases.empty() && i < d_phases.size(); ++i) {
        d_phases[i] = std::polar(
            1.0,
            std::ldexp(two_pi * code.phases[i % code.phases.size()], -code.phase_bits));
    }
}

Eigen::MatrixXcd model_basis::coordinates(const Eigen::MatrixXcd& columns) const
{
    // A few long columns at a time stay in the cache, and need no fresh pages.
    const Eigen::Index width = 1 + 4096 / columns.rows();
    Eigen::MatrixXcd result(columns.rows(), columns.cols());
    for (Eigen::Index first = 0; first < columns.cols(); first += width) {
        const Eigen::Index count = std::min(width, columns.cols() - first);
        auto own = result.middleCols(first, count);
        own = d_modes.coordinates(d_phases.conjugate().asDiagonal() *
                                  columns.middleCols(first, count))(d_order,
                                                                    Eigen::indexing::all);
        d_core.to_coordinates(own);
    }
    return result;
}

Eigen::MatrixXcd model_basis::combine(Eigen::MatrixXcd coordinates) const
{
    d_core.from_coordinates(coordinates);
    Eigen::MatrixXcd placed(coordinates.rows(), coordinates.cols());
    placed(d_order, Eigen::indexing::all) = coordinates;
    return d_phases.asDiagonal() * d_modes.combine(placed);
}

} // namespace gr::tuckercb::kernel
