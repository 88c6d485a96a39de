// SPDX-License-Identifier: GPL-3.0-or-later
#include "model_fit.h"

#include "channel/angles.h"
#include "coding/budget.h"
#include "coding/model_basis.h"
#include "coding/water_filling.h"
#include "statistics/correlation.h"
#include "statistics/denoise.h"

namespace gr::tuckercb::kernel
{
namespace
{

enum class arrangement { antennas, modes, aligned_modes };

/// The power below which reverse water-filling gives a coordinate no bits.
double water_power(std::vector<double> powers, int size, double rest, int bits)
{
    const auto missing = static_cast<double>(size - powers.size());
    powers.resize(size, rest / std::max(missing, 1.0));
    std::vector<int> levels(size);
    std::transform(powers.begin(), powers.end(), levels.begin(), [](double power) {
        return static_cast<int>(
            std::clamp<double>(-levels_per_octave * std::log2(power), 0.0, lowest_level));
    });
    return power_at(water_level(levels, bits + free_bits));
}

/// Each coordinate's power, with the unseen power spread a little more evenly.
std::vector<double> powers_along(const Eigen::MatrixXcd& coordinates, double unseen)
{
    Eigen::ArrayXd powers = Eigen::ArrayXd::Zero(coordinates.rows());
    for (const auto column : coordinates.colwise()) {
        powers += column.array().abs2();
    }
    powers += 1e-300;
    const Eigen::ArrayXd shares =
        powers.min(unseen / static_cast<double>(powers.size()) * 8.0 + 1e-300).sqrt();
    powers += unseen * shares / shares.sum();
    return { powers.begin(), powers.end() };
}

class layout_quantizer
{
public:
    layout_quantizer(const spectrum& source,
                     const model_shape& shape,
                     arrangement kind,
                     double water)
        : d_source(source), d_shape(shape), d_water(water)
    {
        if (kind == arrangement::antennas) {
            return;
        }
        Eigen::MatrixXcd aligned = source.factor;
        if (kind == arrangement::aligned_modes) {
            d_phases = leading_phases(source.factor, shape.antennas);
            aligned = d_phases.conjugate().asDiagonal() * aligned;
        }
        for (std::size_t mode = 0; mode < shape.modes.size(); ++mode) {
            d_modes.push_back(
                hermitian_eigenpairs(mode_correlation(aligned, shape.modes, mode)));
        }
    }

    std::vector<model_code> operator()(double step) const
    {
        model_code code;
        quantize_phases(step, code);
        for (const eigenpairs& mode : d_modes) {
            Eigen::MatrixXcd columns =
                mode.vectors * mode.values.cwiseMax(0.0).cwiseSqrt().asDiagonal();
            code.modes.push_back(quantize_chain(columns, weights(columns, step)));
        }
        Eigen::MatrixXcd coordinates =
            model_basis(d_shape, code).coordinates(d_source.factor);
        std::vector<double> core_weights = weights(coordinates, step);
        core_weights.resize(std::min<std::size_t>(core_weights.size(), max_core_vectors));
        code.core = quantize_chain(coordinates, core_weights);
        while (!code.core.empty() && code.core.back().size() == 2) {
            code.core.pop_back(); // It only turns a sign.
        }
        quantize_levels(powers_along(coordinates, d_source.unseen),
                        std::max(0.8 * d_water, 2.0 * step * step),
                        step,
                        code);
        return { code };
    }

    /// The product of the modes' effective ranks.
    double spread() const
    {
        double ranks = 1.0;
        for (const eigenpairs& mode : d_modes) {
            ranks *= std::pow(mode.values.sum(), 2) / mode.values.squaredNorm();
        }
        return ranks;
    }

private:
    /// An error in a column costs less as its power nears the water. The factors in this
    /// class are measured optima, and flat ones.
    std::vector<double> weights(const Eigen::MatrixXcd& columns, double step) const
    {
        std::vector<double> all;
        for (const auto column : columns.colwise()) {
            all.push_back(
                std::sqrt(std::max(
                    0.0, 1.0 - 0.6 * d_water / (column.squaredNorm() + 1e-300))) /
                step);
        }
        return all;
    }

    void quantize_phases(double step, model_code& code) const
    {
        if (d_phases.size() == 0) {
            return;
        }
        const double amplitude =
            d_source.factor.col(0).norm() / std::sqrt(d_shape.antennas);
        code.phase_bits = std::clamp(
            static_cast<int>(std::lround(std::log2(1.6 * two_pi * amplitude / step))),
            2,
            7);
        for (const std::complex<double> phase : d_phases.head(d_shape.antennas)) {
            const long steps =
                std::lround(std::ldexp(std::arg(phase) / two_pi + 1.0, code.phase_bits));
            code.phases.push_back(static_cast<int>(steps % (1 << code.phase_bits)));
        }
    }

    const spectrum& d_source;
    const model_shape& d_shape;
    double d_water;
    Eigen::VectorXcd d_phases;
    std::vector<eigenpairs> d_modes;
};

/// What reverse water-filling on the decoded levels leaves of the true powers.
double expected_distortion(const std::vector<double>& powers,
                           const std::vector<int>& levels,
                           int bits)
{
    const int water = water_level(levels, bits + free_bits);
    double distortion = 0.0;
    for (std::size_t i = 0; i < powers.size(); ++i) {
        distortion += powers[i] * power_at(std::max(0, water - levels[i]));
    }
    return distortion;
}

} // namespace

statistics_update fit_model(const spectrum& measured,
                            const model_shape& shape,
                            int report_bits,
                            std::optional<std::size_t> budget)
{
    const int size = shape.size();
    const auto water_of = [&](const spectrum& given) {
        return water_power(given.powers(), size, given.unseen, report_bits);
    };
    const spectrum source =
        denoise(measured, shape.modes, shape.antennas, water_of(measured));
    const double water = water_of(source);
    // At this step, the statistics add about 1% to the distortion of the reports.
    const double finest =
        std::clamp(std::sqrt(0.06 * water / std::min(size, 128)), 1e-5, 0.02);

    // Each attempt at a long item is dear. A short message has no room for it without the
    // modes, and their spectra tell beforehand whether the phases are worth sending.
    const bool is_long = size > 4096 && budget &&
                         2 * *budget < static_cast<std::size_t>(size) &&
                         shape.modes.size() > 1;
    std::vector<layout_quantizer> layouts;
    for (const arrangement kind :
         { arrangement::modes, arrangement::antennas, arrangement::aligned_modes }) {
        if (kind == arrangement::antennas ? !is_long : shape.modes.size() > 1) {
            layouts.emplace_back(source, shape, kind, water);
        }
    }
    if (is_long && layouts.back().spread() > 0.8 * layouts.front().spread()) {
        layouts.pop_back();
    }

    statistics_update best;
    double least = std::numeric_limits<double>::infinity();
    for (const layout_quantizer& quantize : layouts) {
        bytes payload = is_long ? approach_budget({ shape }, quantize, finest, *budget)
                                : fit_budget({ shape }, quantize, finest, budget);
        const model_code code = read_models({ shape }, payload).front();
        const model_basis basis(shape, code);
        const std::vector<int> levels = code.all_levels(size);
        // Of layouts that do about equally well, the shortest wins.
        const double cost =
            layouts.size() == 1
                ? 0.0
                : expected_distortion(
                      powers_along(basis.coordinates(source.factor), source.unseen),
                      levels,
                      report_bits) *
                      std::pow(payload.size(), 0.03);
        if (cost < least) {
            least = cost;
            best.message = std::move(payload);
            best.powers.resize(size);
            std::transform(levels.begin(), levels.end(), best.powers.begin(), power_at);
            const double total =
                std::accumulate(best.powers.begin(), best.powers.end(), 0.0);
            for (double& power : best.powers) {
                power /= total;
            }
            best.mismatch =
                relative_mismatch(measured.factor.colwise().squaredNorm().squaredNorm(),
                                  powers_along(basis.coordinates(measured.factor), 0.0),
                                  best.powers);
        }
    }
    return best;
}

} // namespace gr::tuckercb::kernel
