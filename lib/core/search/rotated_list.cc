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

std::vector<double> rotated_list::powers() const
{
    std::vector<double> values;
    values.reserve(d_order.size());
    for (const int k : d_order) {
        values.push_back(d_gains[k] * d_gains[k]);
    }
    return values;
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

namespace
{

std::vector<tiles::mode_product> plan_products(const std::vector<matrix>& factors,
                                               std::size_t dimensions)
{
    std::vector<tiles::mode_product> products;
    std::size_t inner = 1;
    std::size_t outer = dimensions;
    for (const matrix& factor : factors) {
        const std::size_t inputs = factor.rows();
        const std::size_t outputs = factor.columns();
        outer /= inputs;
        std::vector<sample> weights;
        for (int first = 0; first < factor.columns(); first += tiles::output_group) {
            for (int row = 0; row < factor.rows(); ++row) {
                for (int column = first; column < first + int{ tiles::output_group };
                     ++column) {
                    weights.emplace_back(
                        column < factor.columns() ? std::conj(factor(row, column)) : 0.0);
                }
            }
        }
        std::vector<tiles::mode_product::fibre> fibres;
        for (std::size_t number = 0; number < tiles::round_up(inner * outer, 2);
             ++number) {
            const std::size_t slice = number / inner % outer * inner;
            fibres.push_back({ (slice * inputs + number % inner) * tiles::row,
                               (slice * outputs + number % inner) * tiles::row });
        }
        products.push_back({ inputs,
                             outputs,
                             inner * tiles::row,
                             std::move(fibres),
                             std::move(weights) });
        inner *= outputs;
    }
    return products;
}

/// Keeps the factors' columns that the leading `count` of `order` use. Each entry of
/// `order` becomes its place among the coordinates that remain, or -1.
void keep_columns(std::vector<matrix>& factors,
                  std::vector<int>& order,
                  std::size_t count)
{
    std::vector<int> left = order;
    std::fill(order.begin(), order.end(), 0);
    int faster = 1;
    for (matrix& factor : factors) {
        const int size = factor.columns();
        std::vector<int> used;
        for (std::size_t k = 0; k < count; ++k) {
            if (std::count(used.begin(), used.end(), left[k] % size) == 0) {
                used.push_back(left[k] % size);
            }
        }
        for (std::size_t k = 0; k < order.size(); ++k) {
            const auto found = std::find(used.begin(), used.end(), left[k] % size);
            order[k] = order[k] < 0 || found == used.end()
                           ? -1
                           : order[k] + faster * static_cast<int>(found - used.begin());
            left[k] /= size;
        }
        factor = to_matrix(view(factor)(Eigen::indexing::all, used));
        faster *= factor.columns();
    }
}

} // namespace

tile_rotator::tile_rotator(const rotated_list& list,
                           std::size_t coordinates,
                           bool is_rough)
    : d_list(list), d_coordinates(coordinates),
      d_needed(list.factors().empty()
                   ? 1 + *std::max_element(list.order().begin(), list.order().end())
                   : list.base().dimensions()),
      d_scratch(2 * tiles::room(list.base().dimensions()))
{
    std::vector<matrix> factors = list.factors();
    std::vector<int> places = list.order();
    if (is_rough && !factors.empty()) {
        keep_columns(factors, places, coordinates);
    }
    d_products = plan_products(factors, list.base().dimensions());
    for (std::size_t k = 0; k < places.size(); ++k) {
        const auto gain = static_cast<float>(list.gains()[list.order()[k]]);
        if (places[k] < 0) {
            d_rest += gain * gain;
        } else {
            d_order.push_back(places[k]);
            d_gains.push_back(gain);
        }
    }
    d_rest /= static_cast<float>(
        std::max<std::size_t>(1, list.base().dimensions() - d_order.size()));
}

void tile_rotator::read(std::size_t first, float* head, float* norms)
{
    const codeword_table& base = d_list.base();
    float* tile = d_scratch.data();
    float* spare = tile + tiles::room(base.dimensions());
    tiles::gather(tiles::rows_from(base, first), d_needed, tile);
    tiles::upcoming ahead{ base.row(std::min(first + tiles::width, base.count())),
                           base.row(std::min(first + 2 * tiles::width, base.count())) };
    for (const float* row = ahead.next; d_products.empty() && row < ahead.end;
         row += 2 * base.dimensions()) {
        for (std::size_t part = 0; part < 2 * d_needed; part += tiles::width) {
            __builtin_prefetch(row + part);
        }
    }
    for (const tiles::mode_product& product : d_products) {
        tiles::multiply(product, tile, spare, ahead);
        std::swap(tile, spare);
    }
    tiles::take_head(tile, d_order, d_gains, d_rest, d_coordinates, head, norms);

    // The rotation's rounding is relative to its partial sums: to one coordinate of a
    // random codeword, but to the whole of another. Below a tenth of that, what is left
    // after the gains would magnify it too much.
    const bool small_sums = base.is_random() || d_products.empty();
    const float fragile =
        0.1F / (small_sums ? std::sqrt(static_cast<float>(base.dimensions())) : 1.0F);
    for (std::size_t lane = 0; lane < tiles::width; ++lane) {
        if (norms[lane] < fragile) {
            norms[lane] = repair(std::min(first + lane, base.count() - 1), head + lane);
        }
    }
}

float tile_rotator::repair(std::size_t index, float* lane) const
{
    const auto [values, norm] = d_list.codeword(index);
    const std::vector<int>& order = d_list.order();
    const double lead = std::abs(values[order[0]]);
    const std::complex<double> turn =
        lead > 0.0 ? std::conj(values[order[0]]) / lead : 1.0;
    double tail = 0.0;
    for (std::size_t k = 0; k < order.size(); ++k) {
        if (k < d_coordinates) {
            const sample value(portable_product(values[order[k]], turn));
            lane[k * tiles::row] = value.real();
            lane[k * tiles::row + tiles::width] = value.imag();
        } else {
            tail += std::norm(values[order[k]]);
        }
    }
    lane[tiles::width] = static_cast<float>(std::sqrt(tail));
    return norm > 1e-8 ? static_cast<float>(norm) : 0.0F;
}

} // namespace gr::tuckercb::kernel
