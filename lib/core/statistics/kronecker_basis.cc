// SPDX-License-Identifier: GPL-3.0-or-later
#include "kronecker_basis.h"

#include "simd/mix.h"

namespace gr::tuckercb::kernel
{

kronecker_basis::mode_map::mode_map(const Eigen::MatrixXcd& map)
    : forward(to_matrix(map)), transposed(to_matrix(map.transpose()))
{
}

kronecker_basis::kronecker_basis(const std::vector<matrix>& factors)
{
    for (const matrix& factor : factors) {
        d_adjoints.emplace_back(view(factor).adjoint());
        d_factors.emplace_back(view(factor));
    }
}

Eigen::MatrixXcd kronecker_basis::apply(const std::vector<mode_map>& maps,
                                        const Eigen::MatrixXcd& columns)
{
    Eigen::MatrixXcd values;
    Eigen::MatrixXcd next;
    const std::complex<double>* from = columns.data();
    Eigen::Index length = columns.rows();
    std::size_t faster = 1; // The values that the modes done so far have.
    for (const mode_map& map : maps) {
        const std::size_t inputs = map.forward.columns();
        const std::size_t outputs = map.forward.rows();
        const std::size_t slower = length * columns.cols() / (faster * inputs);
        length = length / map.forward.columns() * map.forward.rows();
        next.resize(length, columns.cols());
        if (faster == 1) {
            multiply(
                from, map.transposed.data(), next.data(), { slower, inputs, outputs });
        }
        for (std::size_t slice = 0; faster > 1 && slice < slower; ++slice) {
            multiply(map.forward.data(),
                     from + slice * inputs * faster,
                     next.data() + slice * outputs * faster,
                     { outputs, inputs, faster });
        }
        values.swap(next);
        from = values.data();
        faster *= outputs;
    }
    if (maps.empty()) {
        values = columns;
    }
    return values;
}

Eigen::MatrixXcd kronecker_basis::coordinates(const Eigen::MatrixXcd& columns) const
{
    return apply(d_adjoints, columns);
}

Eigen::MatrixXcd kronecker_basis::combine(const Eigen::MatrixXcd& coordinates) const
{
    return apply(d_factors, coordinates);
}

Eigen::MatrixXcd kronecker_basis::core(const matrix& correlation) const
{
    return coordinates(coordinates(view(correlation)).adjoint());
}

Eigen::MatrixXcd kronecker_basis::expand(const Eigen::MatrixXcd& core) const
{
    return combine(combine(core).adjoint());
}

std::vector<double> diagonal_powers(const Eigen::MatrixXcd& core)
{
    const Eigen::VectorXd powers = core.diagonal().real().cwiseMax(0.0);
    return { powers.begin(), powers.end() };
}

} // namespace gr::tuckercb::kernel
