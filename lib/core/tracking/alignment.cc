// SPDX-License-Identifier: GPL-3.0-or-later
#include "alignment.h"

#include "portable_functions.h"

namespace gr::tuckercb::kernel
{

std::complex<double> sum_at(const complex_list& terms, double slope)
{
    const std::complex<double> turn = portable_phasor(slope);
    std::complex<double> sum;
    for (auto term = terms.rbegin(); term != terms.rend(); ++term) {
        sum = portable_product(sum, turn) + *term;
    }
    return sum;
}

double best_slope(const complex_list& terms)
{
    const int points = 6 * static_cast<int>(terms.size());
    const double step = 1.0 / points;
    double slope = 0.0;
    double most = sum_at(terms, 0.0).real();
    for (int point = 1; point < points; ++point) {
        if (const double value = sum_at(terms, point * step).real(); value > most) {
            most = value;
            slope = point * step;
        }
    }
    complex_list once = terms;
    complex_list twice = terms;
    for (std::size_t lag = 0; lag < terms.size(); ++lag) {
        once[lag] *= static_cast<double>(lag);
        twice[lag] *= static_cast<double>(lag * lag);
    }
    for (int round = 0; round < 3; ++round) { // Newton's method
        if (const double curve = two_pi * sum_at(twice, slope).real(); curve > 0.0) {
            slope -= std::clamp(sum_at(once, slope).imag() / curve, -step, step);
        }
    }
    return slope;
}

complex_list lag_terms(const complex_list& values)
{
    complex_list terms(values.size());
    for (std::size_t lag = 1; lag < terms.size(); ++lag) {
        for (std::size_t k = lag; k < terms.size(); ++k) {
            terms[lag] += portable_product(std::conj(values[k - lag]), values[k]);
        }
    }
    return terms;
}

complex_list subband_overlaps(const slot_tensor& tensor, const planar& a, const planar& b)
{
    complex_list overlaps;
    for (int first = 0; first < tensor.size(); first += tensor.ports()) {
        overlaps.push_back(inner_product(a, b, first, tensor.ports()));
    }
    return overlaps;
}

namespace
{

/// Adds the terms of the slot's power along the delays that the slots so far had. Before
/// the first, delay zero stands in for them.
void add_usual_delays(const slot_tensor& tensor,
                      const tucker_basis& basis,
                      const planar& slot,
                      complex_list& terms)
{
    const tensor_mode& mode = tensor.modes()[tensor.subband_mode()];
    const planar& usual = basis.correlation(tensor.subband_mode());
    const planar present = mode_gram(slot, mode);
    constexpr double weight = 1.0 / 16; // Against the match with a good forecast.
    constexpr double prior = 1e-9;
    double trace = prior * mode.size;
    for (int k = 0; k < mode.size; ++k) {
        trace += usual[k * mode.size + k].real();
    }
    for (int row = 0; row < mode.size; ++row) {
        for (int column = row + 1; column < mode.size; ++column) {
            const int at = row * mode.size + column;
            terms[column - row] +=
                portable_product(std::conj(usual[at]) + prior, present[at]) *
                (weight / trace);
        }
    }
}

/// The gain at which the forecast misses nothing along itself, drawn toward 1 as far as
/// the forecast is poor.
double trusted_gain(double wanted, double trust)
{
    return std::clamp(1.0 + 0.9 * trust * (wanted - 1.0), 0.25, 1.9);
}

planar turned(const slot_tensor& tensor,
              planar values,
              std::complex<double> factor,
              double slope)
{
    const std::complex<double> turn = portable_phasor(slope);
    for (int first = 0; first < values.size(); first += tensor.ports()) {
        for (int at = first; at < first + tensor.ports(); ++at) {
            values.set(at, portable_product(values[at], factor));
        }
        factor = portable_product(factor, turn);
    }
    return values;
}

} // namespace

alignment::alignment(const slot_tensor& tensor,
                     const tucker_basis& basis,
                     const planar& slot,
                     const planar& expected)
{
    const complex_list overlaps = subband_overlaps(tensor, expected, slot);
    if (overlaps.size() > 1) {
        complex_list terms = lag_terms(overlaps);
        add_usual_delays(tensor, basis, slot, terms);
        slope = best_slope(terms);
    }
    const std::complex<double> overlap = sum_at(overlaps, slope);
    const double size = std::sqrt(portable_power(overlap));
    if (size > 1e-9) {
        const double power = expected.power();
        match = size * size / power;
        factor = std::conj(overlap) * (trusted_gain(power / size, match * match) / size);
    }
}

// One Gauss-Newton step in the phase and the slope.
void alignment::refine(const slot_tensor& tensor,
                       const forecaster& learnt,
                       const planar& slot)
{
    const std::vector<float>& errors = learnt.regression().errors();
    if (errors.empty() || match == 0.0) {
        return;
    }
    planar values = apply(tensor, slot);
    planar found = learnt.basis().coordinates_of(values);
    for (int at = 0; at < values.size(); ++at) {
        const int subband = at / tensor.ports();
        values.set(at, values[at] * static_cast<double>(subband));
    }
    planar ramp = learnt.basis().coordinates_of(values);
    planar forecast = learnt.forecast();
    const double mean =
        std::accumulate(errors.begin(), errors.end(), 1e-30) / slot.size();
    for (int at = 0; at < slot.size(); ++at) {
        const double weight = std::sqrt(1.0 / (errors[at] / mean + 0.1));
        for (planar* const one : { &found, &ramp, &forecast }) {
            one->set(at, (*one)[at] * weight);
        }
    }
    const auto dot = [&](const planar& a, const planar& b) {
        return inner_product(a, b, 0, slot.size());
    };
    const std::complex<double> overlap = dot(found, forecast);
    const std::complex<double> shared = dot(ramp, found);
    const double centre = shared.real() / found.power();
    const double curve = 1.000001 * ramp.power() - centre * shared.real() + 1e-30;
    const double tilt =
        ((dot(ramp, forecast) - shared).imag() - centre * overlap.imag()) / curve;
    if (overlap.real() <= 0.0) {
        return;
    }
    slope += tilt / two_pi;
    const double gain = std::sqrt(portable_power(factor));
    const double fit = overlap.real() * overlap.real() / forecast.power() / found.power();
    factor =
        portable_product(
            factor,
            portable_phasor((overlap.imag() / found.power() - centre * tilt) / two_pi)) *
        (trusted_gain(gain * forecast.power() / overlap.real(), fit) / gain);
}

planar alignment::apply(const slot_tensor& tensor, planar values) const
{
    return turned(tensor, std::move(values), factor, slope);
}

planar alignment::undo(const slot_tensor& tensor, planar values) const
{
    return turned(
        tensor, std::move(values), std::conj(factor) / portable_power(factor), -slope);
}

} // namespace gr::tuckercb::kernel
