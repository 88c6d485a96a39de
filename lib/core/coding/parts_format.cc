// SPDX-License-Identifier: GPL-3.0-or-later
#include "parts_format.h"

#include "coding/budget.h"
#include "coding/model_basis.h"

namespace gr::tuckercb::kernel
{
namespace
{

/// Finer statistics would change no codeword by more than its own rounding.
constexpr double finest_step = 1e-5;

/// For each column of a mode's factor, the root of its share of all the power.
std::vector<double> column_amplitudes(const tucker_parts& parts, std::size_t mode)
{
    std::size_t stride = 1;
    for (std::size_t faster = 0; faster < mode; ++faster) {
        stride *= parts.factors[faster].columns();
    }
    const double total = std::accumulate(parts.powers.begin(), parts.powers.end(), 0.0);
    std::vector<double> shares(parts.factors[mode].columns());
    for (std::size_t i = 0; i < parts.powers.size(); ++i) {
        shares[i / stride % shares.size()] += parts.powers[i] / total;
    }
    std::transform(shares.begin(), shares.end(), shares.begin(), [](double share) {
        return std::sqrt(share);
    });
    return shares;
}

model_code quantize(const model_shape& shape,
                    const tucker_parts& parts,
                    const matrix& correlation,
                    double step)
{
    model_code code;
    for (std::size_t mode = 0; mode < parts.factors.size(); ++mode) {
        std::vector<double> weights = column_amplitudes(parts, mode);
        for (double& weight : weights) {
            weight /= step;
        }
        Eigen::MatrixXcd columns = view(parts.factors[mode]);
        code.modes.push_back(quantize_chain(columns, weights));
    }
    const model_basis basis(shape, code);
    const std::vector<double> diagonal =
        diagonal_powers(kronecker_basis(basis.factors()).core(correlation));
    const double trace = view(correlation).trace().real();
    std::vector<double> powers(parts.powers.size());
    for (std::size_t i = 0; i < powers.size(); ++i) {
        powers[i] = diagonal[basis.order()[i]] / trace + 1e-300;
    }
    quantize_levels(powers, step * step, step, code);
    if (code.levels.size() > 1 && code.levels.size() < powers.size()) {
        // Power that is spread this thinly only adds noise to a rotated codeword.
        code.levels.back() =
            std::min(code.levels.back() + (3 * levels_per_octave >> code.level_shift),
                     lowest_level >> code.level_shift);
    }
    return code;
}

} // namespace

parts_format::parts_format(const scheme& owner, std::vector<parts_layout> layouts)
    : d_layouts(std::move(layouts))
{
    tensor_shape modes;
    for (const parts_layout& layout : d_layouts) {
        d_shapes.push_back({ layout.rows });
        modes.insert(modes.end(), layout.rows.begin(), layout.rows.end());
    }
    d_budget = payload_budget(owner, modes);
}

int parts_format::numbers() const
{
    int count = 0;
    for (const parts_layout& layout : d_layouts) {
        count += layout.free_numbers();
    }
    return count;
}

bytes parts_format::pack(const std::vector<tucker_parts>& parts,
                         const std::vector<matrix>& correlations) const
{
    if (!d_budget) {
        return pack_exact(parts);
    }
    const auto quantize_all = [&](double step) {
        std::vector<model_code> codes;
        for (std::size_t i = 0; i < parts.size(); ++i) {
            codes.push_back(quantize(d_shapes[i], parts[i], correlations[i], step));
        }
        return codes;
    };
    return fit_budget(d_shapes, quantize_all, finest_step, d_budget);
}

std::vector<tucker_parts> parts_format::unpack(const bytes& payload) const
{
    if (!d_budget) {
        return unpack_exact(payload, d_layouts);
    }
    std::vector<tucker_parts> all;
    for (const model_code& code : read_models(d_shapes, payload)) {
        const std::size_t number = all.size();
        const model_basis basis(d_shapes[number], code);
        const std::vector<int> levels =
            code.all_levels(model_shape{ d_layouts[number].columns }.size());
        tucker_parts& parts = all.emplace_back();
        parts.factors = basis.factors();
        parts.powers.resize(d_shapes[number].size());
        for (std::size_t i = 0; i < levels.size(); ++i) {
            parts.powers[basis.order()[i]] = power_at(levels[i]);
        }
    }
    return all;
}

} // namespace gr::tuckercb::kernel
