// SPDX-License-Identifier: GPL-3.0-or-later
#include "observer.h"

#include "portable_functions.h"

namespace gr::tuckercb::kernel
{
namespace
{

/// Minus the logarithm of the series' likelihood, in bits.
double cost_of(const fading_model& model,
               const doppler_spectrum& spectrum,
               const std::vector<fading_series>& all,
               double water)
{
    const std::complex<double> turn = portable_phasor(spectrum.frequency());
    double cost = 0.0;
    for (const fading_series& series : all) {
        double power = 0x1p-40;
        for (const auto& value : series) {
            power += portable_power(value.value_or(0.0));
        }
        power /= static_cast<double>(series.size()) * (1 + spectrum.floor_power());
        const double noise = spectrum.floor_power() + water / power + 0.002;
        fading_observer filter;
        double misses = 0.0;
        cost += log_of_product(series.size(), [&](std::size_t step) {
            const auto& value = series[series.size() - 1 - step];
            const double variance = power * (filter.error[0][0] + noise);
            if (value) {
                misses += portable_power(*value - filter.state[0]) / variance;
                filter.see(*value, noise);
            }
            filter.advance(model, turn);
            return value ? variance / water : 1.0;
        });
        cost += 1.4427 * misses;
    }
    return cost;
}

/// The band that has the series' correlation at a lag.
doppler_spectrum band_of(const std::vector<fading_series>& all, std::size_t lag)
{
    std::complex<double> sum;
    double power = 0x1p-100;
    for (const fading_series& series : all) {
        for (std::size_t age = 0; age + lag < series.size(); ++age) {
            if (const auto& now = series[age], &then = series[age + lag]; now && then) {
                sum += portable_product(*now, std::conj(*then));
                power += (portable_power(*now) + portable_power(*then)) / 2;
            }
        }
    }
    const auto steps = static_cast<double>(lag);
    const double frequency = portable_turns(sum) / steps;
    const double loss = 1.0001 - std::sqrt(portable_power(sum)) / power;
    const double width = 4.5 - portable_log2(loss / (steps * steps));
    int centre = 0;
    while (centre + 1 < doppler_spectrum::centres &&
           doppler_spectrum{ centre }.frequency() +
                   doppler_spectrum{ centre + 1 }.frequency() <
               2 * frequency) {
        ++centre;
    }
    return { centre, std::min(static_cast<int>(width), doppler_spectrum::widths - 1), 0 };
}

} // namespace

double recent_power(const fading_series& series)
{
    double sum = 0.0;
    double weights = 0x1p-40;
    double weight = 1.0;
    for (const auto& value : series) {
        sum += weight * portable_power(value.value_or(0.0));
        weights += value ? weight : 0.0;
        weight *= 0.98;
    }
    return sum / weights;
}

spectrum_fit::spectrum_fit(const fading_models& models,
                           const std::vector<fading_series>& series,
                           const doppler_spectrum& start,
                           double water)
    : spectrum(start)
{
    const double first = cost_of(models[start], start, series, water);
    double least = first;
    const auto improves = [&](doppler_spectrum other) {
        other.centre =
            (other.centre + doppler_spectrum::centres) % doppler_spectrum::centres;
        if (other.width < 0 || other.width >= doppler_spectrum::widths ||
            other.floor < 0 || other.floor >= doppler_spectrum::floors) {
            return false;
        }
        const double cost = cost_of(models[other], other, series, water);
        const bool is_better = cost < least - 0.1;
        if (is_better) {
            least = cost;
            spectrum = other;
        }
        return is_better;
    };
    improves(band_of(series, 1));
    // Under a floor, a narrow band shows only at a longer lag.
    if (const std::size_t lag = std::min<std::size_t>(series.front().size() / 4, 6);
        lag > 1) {
        const doppler_spectrum slow = band_of(series, lag);
        improves({ slow.centre, slow.width, spectrum.floor });
        improves({ doppler_spectrum::centres / 2, 20, doppler_spectrum::floors - 1 });
    }
    for (double before = least + 9; least < before - 4;) {
        before = least;
        for (const auto field : { &doppler_spectrum::width,
                                  &doppler_spectrum::centre,
                                  &doppler_spectrum::floor }) {
            const auto moves = [&](int by) {
                doppler_spectrum other = spectrum;
                other.*field += by;
                return improves(other);
            };
            for (const int way = moves(1) ? 1 : -1; moves(way);) {
            }
        }
    }
    saving = first - least;
}

} // namespace gr::tuckercb::kernel
