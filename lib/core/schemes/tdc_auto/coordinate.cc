// SPDX-License-Identifier: GPL-3.0-or-later
#include "coordinate.h"

#include "portable_functions.h"

namespace gr::tuckercb::kernel
{
namespace
{

/// About the mean power of a Gaussian number that is known to lie below `edge`.
double power_below(double variance, double edge)
{
    return variance * edge / std::sqrt(variance * variance + edge * edge);
}

} // namespace

void tracked_coordinate::advance(const fading_model& model)
{
    state = model.next(state, turn);
    floor = 0.0;
    error = propagated(model.transition, error, model.noise);
}

// Two steps of the power method, from the direction in which the value is read.
bool tracked_coordinate::aim(const fading_model& model, double urgent)
{
    vector3 reading{ 1, 0, 0 };
    double floor_reading = 1.0;
    double variance = 0.0;
    double cost = 0.0;
    for (int round = 0; round < 2; ++round) {
        gain = times3(error, reading);
        for (int k = 0; k < 3; ++k) {
            gain[k] += model.floor_cross[k] * floor_reading;
        }
        floor_gain = dot3(model.floor_cross, reading) + model.floor_noise * floor_reading;
        variance = dot3(gain, reading) + floor_gain * floor_reading;
        if (round == 0 && variance * power > urgent) {
            gain = { gain[0] / variance, gain[1] / variance, gain[2] / variance };
            floor_gain /= variance;
            spread = variance;
            return false;
        }
        reading = times3(model.weights, gain);
        reading[0] += floor_gain;
        floor_reading = gain[0] + floor_gain;
        cost = dot3(gain, reading) + floor_gain * floor_reading;
    }
    cost = std::max(cost, 0x1p-200);
    spread = cost / std::max(variance, cost * 0x1p-8);
    const double scale = 1 / std::sqrt(cost);
    gain = { gain[0] * scale, gain[1] * scale, gain[2] * scale };
    floor_gain *= scale;
    return true;
}

void tracked_coordinate::take(const fading_model& model,
                              std::complex<double> change,
                              double step,
                              double assumed,
                              double leak)
{
    const double unit = step * step;
    const double variance = spread * assumed + 0x1p-100;
    const double rate = 1 / (count + 2);
    double kept = 0.0; // The share of the variance that the report leaves.
    if (change == 0.0) {
        power += rate * power * (power_below(variance, 0.6 * unit) / variance - 1);
        kept = power_below(variance, unit) / variance;
    } else {
        const double excess = (portable_power(change) + 0.1 * unit) / variance - 1;
        const double growth = rate * assumed * std::min(excess, 12.0);
        power += growth;
        kept = 0.25 * unit / (0.25 * unit + spread * (assumed + growth));
        for (int k = 0; k < 3; ++k) {
            state[k] += gain[k] * change;
        }
        floor = floor_gain * change;
    }
    const double taken = (1 - std::max(kept, 0x1p-10)) * spread;
    downdate(error, gain, taken);
    count = std::min(count + (1 - kept), 16.0);

    // What the state shows of the power, and minus the share that it could show.
    const double hidden =
        (error[0][0] - model.power[0][0]) / 2 + (error[1][1] - model.power[1][1]);
    const double shown = portable_power(state[0]) / 2 + portable_power(state[1]);
    power = std::clamp(power + leak * (shown + power * hidden), 0x1p-26, 4.0);
    if (shown > 64) { // No encoder comes here, but any bytes must give finite values.
        state = {};
    }
}

void tracked_coordinate::follow(std::complex<double> before, std::complex<double> usual)
{
    correlation =
        correlation * (1 - 0x1p-5) + portable_product(state[0], std::conj(before));
    correlation = flushed(correlation);
    const std::complex<double> sum = correlation + usual * (20 * power);
    const double size = std::sqrt(portable_power(sum));
    turn = size > 0x1p-60 ? sum / size : usual;
}

void tracked_coordinate::change_spectrum(const doppler_spectrum& from,
                                         const doppler_spectrum& to,
                                         const fading_model& model)
{
    const double shift = two_pi * (from.frequency() - to.frequency()) / to.cutoff();
    const double keep = std::min(from.cutoff(), to.cutoff()) /
                        std::max(from.cutoff(), to.cutoff()) / (1 + shift * shift);
    const vector3 kept{ 1, keep, keep * keep };
    for (int row = 0; row < 3; ++row) {
        state[row] *= kept[row];
        for (int column = 0; column < 3; ++column) {
            error[row][column] *= kept[row] * kept[column];
        }
        error[row][row] += (1 - kept[row] * kept[row]) * model.power[row][row];
    }
    count = std::min(count, 4.0);
}

} // namespace gr::tuckercb::kernel
