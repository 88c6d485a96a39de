// SPDX-License-Identifier: GPL-3.0-or-later
#include "tree_code.h"

#include "coding/water_filling.h"
#include "random.h"
#include "schemes/report_bits.h"

namespace gr::tuckercb::kernel
{
namespace
{

/// The lead's values reach this many times its RMS.
constexpr double lead_range = 1.9;

/// A step's scale over the RMS of what it should reproduce. A step without bits offers a
/// single value, which the search can only take or leave, so that one is kept small.
constexpr double step_spread = 1.8;
constexpr double empty_step_spread = 0.9;

/// The search may stretch a direction by this much either way, at a price, because the
/// steps suit it less well.
constexpr float most_stretch = 1.7F;
constexpr float stretch_price = 10.0F;

} // namespace

tree_code::tree_code(const std::vector<int>& levels, int bits, std::uint64_t seed)
    : d_bits(bits), d_root(static_cast<std::uint32_t>(splitmix64(seed)()))
{
    constexpr int per_bit = 2 * levels_per_octave; // Two steps share a coordinate's rate.
    const auto lead_bits = [&](int water) {
        return std::min(rate_at(0, water) / per_bit, bits / 4);
    };
    const int water = first_water_level([&](int level) {
        int total = lead_bits(level) * levels_per_octave;
        for (std::size_t i = 1; i < levels.size(); ++i) {
            total += rate_at(levels[i], level);
        }
        return total >= bits * levels_per_octave;
    });
    d_lead_bits = lead_bits(water);
    d_water = power_at(water);
    d_inverse_powers.push_back(1.0);

    int earned = 0;
    int spent = 0;
    double power = 1.0;
    for (std::size_t i = 1; i < levels.size(); ++i) {
        const double own = power_at(levels[i]);
        power += own;
        d_distortion += std::min(own, d_water);
        if (levels[i] >= water || spent == bits - d_lead_bits) {
            continue;
        }
        d_inverse_powers.push_back(1.0 / own);
        const double deviation = std::sqrt(0.5 * std::max(own - d_water, 0.05 * own));
        for (int part = 0; part < 2; ++part) {
            earned += rate_at(levels[i], water);
            const int due =
                std::min((earned + per_bit - 1) / per_bit, bits - d_lead_bits) - spent;
            d_steps.push_back(
                { due,
                  static_cast<float>(deviation *
                                     (due > 0 ? step_spread : empty_step_spread)) });
            spent += due;
        }
    }
    d_distortion /= power;
}

double tree_code::lead_value(std::uint64_t digit) const
{
    return lead_range * (static_cast<double>(digit) + 0.5) / (1 << d_lead_bits);
}

/// Starts a path at each of the lead's nearest values, and returns the first one's digit.
int tree_code::plant(float lead, tree::paths& roots) const
{
    const int count = 1 << d_lead_bits;
    const int first =
        std::clamp(static_cast<int>(lead / lead_range * count) - tree::width / 2,
                   0,
                   std::max(0, count - tree::width));
    for (int lane = 0; lane < tree::width; ++lane) {
        const auto value = static_cast<float>(lead_value(first + lane));
        const float gain =
            std::clamp(value / (lead + 1e-20F), 1.0F / most_stretch, most_stretch);
        const float miss = lead - value / gain;
        const float price = stretch_price * static_cast<float>(d_water) * (gain - 1.0F) *
                            (gain - 1.0F) / gain;
        roots.state[lane] = tree::advance(d_root, first + lane);
        roots.gain[lane] = gain;
        roots.error[lane] = first + lane < count ? miss * miss + price : INFINITY;
        roots.overlap[lane] = lead * value;
        roots.power[lane] = value * value;
    }
    return first;
}

double tree_code::encode(const std::complex<double>* values, std::uint8_t* report) const
{
    // The direction is scaled to the size that the steps expect.
    double whitened = 1e-60;
    for (int i = 0; i < coordinates(); ++i) {
        whitened += portable_power(values[i]) * d_inverse_powers[i];
    }
    const double scale = std::sqrt(coordinates() / whitened);
    const double lead = std::sqrt(portable_power(values[0]));
    const std::complex<double> turn =
        lead > 0.0 ? std::conj(values[0]) * (scale / lead) : scale;
    std::vector<sample> targets(coordinates() - 1);
    std::transform(values + 1, values + coordinates(), targets.begin(), [&](auto value) {
        return sample(portable_product(value, turn));
    });

    tree::paths paths{};
    const int first = plant(static_cast<float>(lead * scale), paths);
    std::vector<tree::branching> history(d_steps.size());
    tree::search(
        d_steps, reinterpret_cast<const float*>(targets.data()), paths, history.data());

    std::vector<double> captured(tree::width);
    for (int lane = 0; lane < tree::width; ++lane) {
        const double overlap = paths.overlap[lane] / scale;
        captured[lane] = std::isfinite(paths.error[lane])
                             ? overlap * overlap / paths.power[lane]
                             : -1.0;
    }
    std::vector<int> digits(d_steps.size());
    for (const int end : strongest_first(captured)) {
        if (captured[end] < 0.0) {
            break;
        }
        int lane = end;
        for (std::size_t depth = d_steps.size(); depth-- > 0;
             lane = history[depth].parent[lane]) {
            digits[depth] = history[depth].digit[lane];
        }
        std::fill_n(report, (d_bits + 7) / 8, 0);
        bit_writer writer(report, d_bits);
        writer.put(first + lane, d_lead_bits);
        for (std::size_t depth = 0; depth < d_steps.size(); ++depth) {
            writer.put(digits[depth], d_steps[depth].bits);
        }
        if (!is_escape(report)) {
            return captured[end];
        }
    }
    report[(d_bits - 1) / 8] ^=
        1U; // Every path ended in the mark; this is its neighbour.
    std::vector<std::complex<double>> decoded(coordinates());
    decode(report, decoded.data());
    using vector = Eigen::Map<const Eigen::VectorXcd>;
    return std::norm(vector(decoded.data(), coordinates())
                         .normalized()
                         .dot(vector(values, coordinates())));
}

void tree_code::decode(const std::uint8_t* report, std::complex<double>* values) const
{
    bit_reader reader(report, d_bits);
    auto digit = static_cast<std::uint32_t>(reader.take(d_lead_bits));
    values[0] = lead_value(digit);
    auto* part = reinterpret_cast<double*>(values + 1);
    std::uint32_t state = d_root;
    for (const tree::step& step : d_steps) {
        state = tree::advance(state, digit);
        digit = static_cast<std::uint32_t>(reader.take(step.bits));
        *part++ = tree::value(step, state, digit);
    }
}

bool tree_code::is_escape(const std::uint8_t* report) const
{
    return (report[(d_bits - 1) / 8] & escape_mark) == escape_mark;
}

} // namespace gr::tuckercb::kernel
