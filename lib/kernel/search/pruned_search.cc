// SPDX-License-Identifier: GPL-3.0-or-later

#include "pruned_search.h"

#include "kernel/portable.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace gr::tuckercb::kernel
{
namespace
{

std::vector<int> with_any_gain(const std::vector<double>& gains)
{
    std::vector<int> order = strongest_first(gains);
    while (gains[order.back()] == 0.0) {
        order.pop_back();
    }
    return order;
}

/// The first stage is as short as it can be while it still prunes nearly every tile;
/// each later one doubles the coordinates seen. The cut is measured, not derived.
std::vector<loops::stage> plan_stages(const std::vector<double>& gains,
                                      const std::vector<int>& order)
{
    constexpr double head_share = 0.93;
    const double total =
        std::inner_product(gains.begin(), gains.end(), gains.begin(), 0.0);
    std::size_t end = 0;
    for (double power = 0.0;
         end < order.size() && (power < head_share * total || end % 2 == 1);
         ++end) {
        power += gains[order[end]] * gains[order[end]];
    }
    std::vector<loops::stage> stages{ { 0, end, nullptr } };
    for (; end < order.size(); end *= 2) {
        stages.push_back({ end, std::min(end, order.size() - end), nullptr });
    }
    return stages;
}

std::vector<loops::mode_product> plan_products(const std::vector<matrix>& factors,
                                               std::size_t dimensions)
{
    std::vector<loops::mode_product> products;
    std::size_t inner = 1;
    std::size_t outer = dimensions;
    for (const matrix& factor : factors) {
        const std::size_t inputs = factor.rows();
        const std::size_t outputs = factor.columns();
        outer /= inputs;
        std::vector<sample> weights;
        for (int first = 0; first < factor.columns(); first += loops::output_group) {
            for (int row = 0; row < factor.rows(); ++row) {
                for (int column = first; column < first + int{ loops::output_group };
                     ++column) {
                    weights.emplace_back(
                        column < factor.columns() ? std::conj(factor(row, column)) : 0.0);
                }
            }
        }
        products.push_back({ inner, inputs, outputs, outer, std::move(weights) });
        inner *= outputs;
    }
    return products;
}

/// Writes `values` in the stored order and at unit norm, and each stage's tail norm.
void arrange(const std::complex<double>* values,
             const std::vector<int>& order,
             const std::vector<loops::stage>& stages,
             sample* coordinates,
             float* tails)
{
    double power = 0.0;
    for (const int k : order) {
        power += std::norm(values[k]);
    }
    const double scale = power > 0.0 ? 1.0 / std::sqrt(power) : 0.0;
    double tail = 0.0;
    for (std::size_t i = stages.size(); i-- > 0;) {
        tails[i] = static_cast<float>(std::sqrt(tail));
        for (std::size_t k = stages[i].first; k < stages[i].first + stages[i].coordinates;
             ++k) {
            const std::complex<double> value = values[order[k]] * scale;
            coordinates[k] = sample(value);
            tail += std::norm(value);
        }
    }
}

} // namespace

pruned_search::pruned_search(const codeword_table& base,
                             const std::vector<matrix>& factors,
                             const std::vector<double>& gains,
                             const exact_codeword& exact)
    : d_tiles(tiles_for(base.count())), d_order(with_any_gain(gains)),
      d_stages(plan_stages(gains, d_order)),
      d_storage(d_tiles * (d_order.size() * tile_row + d_stages.size() * tile_width))
{
    float* next = d_storage.data();
    for (loops::stage& part : d_stages) {
        part.data = next;
        next = part.tile(d_tiles);
    }
    std::vector<float> ordered_gains;
    for (const int k : d_order) {
        ordered_gains.push_back(static_cast<float>(gains[k]));
    }
    const auto products = plan_products(factors, base.dimensions());
    const std::size_t tile_floats = base.dimensions() * tile_row;
    tile_storage scratch(2 * tile_floats);
    // The rotation's rounding is relative to the whole codeword. Below a tenth of the
    // usual size of a coordinate, what is left after the gains would magnify it too much.
    const float fragile = 0.01F / static_cast<float>(base.dimensions());

    for (std::size_t number = 0; number < d_tiles; ++number) {
        const float* tile = base.tile(number);
        for (std::size_t mode = 0; mode < products.size(); ++mode) {
            float* const result = scratch.data() + mode % 2 * tile_floats;
            loops::multiply_tile(products[mode], tile, result);
            tile = result;
        }
        std::array<float, tile_width> powers{};
        loops::store_tile(tile, d_order, ordered_gains, d_stages, number, powers.data());
        for (std::size_t lane = 0; lane < tile_width; ++lane) {
            const std::size_t index = number * tile_width + lane;
            if (powers[lane] < fragile && index < base.count()) {
                overwrite(index, exact(index));
            }
        }
    }
}

void pruned_search::overwrite(std::size_t index,
                              const std::vector<std::complex<double>>& codeword)
{
    std::vector<sample> coordinates(d_order.size());
    std::vector<float> tails(d_stages.size());
    arrange(codeword.data(), d_order, d_stages, coordinates.data(), tails.data());
    for (std::size_t i = 0; i < d_stages.size(); ++i) {
        const loops::stage& part = d_stages[i];
        float* lane = part.tile(index / tile_width) + index % tile_width;
        for (std::size_t k = 0; k < part.coordinates; ++k, lane += tile_row) {
            lane[0] = coordinates[part.first + k].real();
            lane[tile_width] = coordinates[part.first + k].imag();
        }
        lane[0] = tails[i];
    }
}

std::vector<std::uint32_t> pruned_search::best(const matrix& queries) const
{
    const std::size_t count = queries.rows();
    std::vector<sample> coordinates(count * d_order.size());
    std::vector<float> tails(count * d_stages.size());
    std::vector<loops::query> searches;
    for (int row = 0; row < queries.rows(); ++row) {
        sample* const values = &coordinates[row * d_order.size()];
        float* const norms = &tails[row * d_stages.size()];
        arrange(&queries(row, 0), d_order, d_stages, values, norms);
        std::transform(values, values + d_order.size(), values, [](sample x) {
            return std::conj(x);
        });
        searches.push_back({ values, norms, 0.0F, 0 });
    }
    loops::scan(d_stages, d_tiles, searches);

    std::vector<std::uint32_t> indices(count);
    std::transform(searches.begin(),
                   searches.end(),
                   indices.begin(),
                   [](const auto& search) { return search.best; });
    return indices;
}

} // namespace gr::tuckercb::kernel
