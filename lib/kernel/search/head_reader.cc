// SPDX-License-Identifier: GPL-3.0-or-later
#include "head_reader.h"

namespace gr::tuckercb::kernel
{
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

} // namespace

head_reader::head_reader(const rotated_list& list, std::size_t coordinates)
    : d_list(list), d_coordinates(coordinates),
      d_products(plan_products(list.factors(), list.base().dimensions())),
      d_order(list.order()), d_scratch(2 * tiles::room(list.base().dimensions()))
{
    for (const int k : d_order) {
        d_gains.push_back(static_cast<float>(list.gains()[k]));
    }
}

void head_reader::read(std::size_t first, float* head, float* norms)
{
    const codeword_table& base = d_list.base();
    float* tile = d_scratch.data();
    float* spare = tile + tiles::room(base.dimensions());
    tiles::gather(tiles::rows_from(base, first), base.dimensions(), tile);
    tiles::upcoming ahead{ base.row(std::min(first + tiles::width, base.count())),
                           base.row(std::min(first + 2 * tiles::width, base.count())) };
    for (const tiles::mode_product& product : d_products) {
        tiles::multiply(product, tile, spare, ahead);
        std::swap(tile, spare);
    }
    tiles::take_head(tile, d_order, d_gains, d_coordinates, head, norms);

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

float head_reader::repair(std::size_t index, float* lane) const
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
