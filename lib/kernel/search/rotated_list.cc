// SPDX-License-Identifier: GPL-3.0-or-later
#include "rotated_list.h"

namespace gr::tuckercb::kernel
{

rotated_list::rotated_list(codeword_table::sptr base,
                           std::vector<matrix> factors,
                           std::vector<double> gains)
    : d_base(std::move(base)), d_factors(std::move(factors)), d_entry(d_factors),
      d_gains(std::move(gains)), d_order(strongest_first(d_gains))
{
    while (d_gains[d_order.back()] == 0.0) {
        d_order.pop_back();
    }
}

rotated_list::exact_codeword rotated_list::codeword(std::size_t index) const
{
    Eigen::MatrixXcd entry(d_base->dimensions(), 1);
    d_base->read(index, entry.data());
    Eigen::VectorXcd values = d_entry.coordinates(entry);
    values.array() *= Eigen::Map<const Eigen::ArrayXd>(d_gains.data(), values.size());
    const double norm = values.norm();
    if (norm < 1e-11) {
        return { Eigen::VectorXcd::Unit(values.size(), d_order.front()), norm };
    }
    values *= 1.0 / norm;
    return { std::move(values), norm };
}

Eigen::MatrixXcd rotated_list::toward_base(const Eigen::MatrixXcd& queries) const
{
    const Eigen::Map<const Eigen::VectorXd> gains(d_gains.data(), queries.rows());
    return d_entry.combine(gains.asDiagonal() * queries);
}

} // namespace gr::tuckercb::kernel
