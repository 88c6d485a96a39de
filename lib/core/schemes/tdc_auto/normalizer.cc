// SPDX-License-Identifier: GPL-3.0-or-later
#include "normalizer.h"

#include "portable_functions.h"

namespace gr::tuckercb::kernel
{
namespace
{

constexpr double recent_weight = 1 - 1.0 / 16;

} // namespace

planar normalizer::scaled(planar slot, const complex_list& factors) const
{
    for (int at = 0; at < slot.size(); ++at) {
        slot.set(at, portable_product(slot[at], factors[at / d_tensor->ports()]));
    }
    slot.flush();
    return slot;
}

// Timing jumps smear the delays, so their mean grows sharper when the slots are aligned.
bool normalizer::has_timing_jumps(const planar& slot)
{
    const int ports = d_tensor->ports();
    complex_list present(std::min(d_tensor->subbands(), 5));
    d_delays.resize(present.size());
    d_aligned_delays.resize(present.size());
    complex_list terms = present;
    for (int lag = 1; lag < static_cast<int>(present.size()); ++lag) {
        for (int at = lag * ports; at < slot.size(); ++at) {
            present[lag] += portable_product(std::conj(slot[at - lag * ports]), slot[at]);
        }
        terms[lag] = portable_product(std::conj(d_aligned_delays[lag]), present[lag]);
    }
    const double slope = best_slope(terms);
    double sharpness = 0.0;
    double aligned_sharpness = 0.0;
    for (std::size_t lag = 1; lag < present.size(); ++lag) {
        d_delays[lag] = d_delays[lag] * recent_weight + present[lag];
        d_aligned_delays[lag] =
            d_aligned_delays[lag] * recent_weight +
            portable_product(present[lag],
                             portable_phasor(slope * static_cast<double>(lag)));
        sharpness += portable_power(d_delays[lag]);
        aligned_sharpness += portable_power(d_aligned_delays[lag]);
    }
    return aligned_sharpness > 2.5 * sharpness;
}

void normalizer::choose_freedom(const planar& slot, bool has_paths)
{
    const bool jumps = has_timing_jumps(slot);
    if (d_recent.empty()) {
        return;
    }
    const auto add = [](auto& sum, auto term) { sum = sum * recent_weight + term; };
    const complex_list overlaps = subband_overlaps(*d_tensor, d_last, slot);
    const double powers = (slot.power() + d_last.power()) / 2;
    add(d_sums.count, 1.0);
    add(d_sums.powers, powers);
    add(d_sums.overlap, sum_at(overlaps, 0.0));
    add(d_sums.aligned_change,
        1 - portable_power(sum_at(overlaps, best_slope(lag_terms(overlaps)))) /
                (slot.power() * d_last.power() + 0x1p-100));
    const complex_list far = subband_overlaps(*d_tensor, d_recent.back(), slot);
    const complex_list then =
        subband_overlaps(*d_tensor, d_recent.back(), d_recent.back());
    const complex_list now = subband_overlaps(*d_tensor, slot, slot);
    double changed = 0.0;
    double weight = 0x1p-100;
    for (std::size_t subband = 0; subband < far.size(); ++subband) {
        const double both = then[subband].real() * now[subband].real();
        changed += both > 0.0 ? 1 - portable_power(far[subband]) / both : 0.0;
        weight += both > 0.0 ? 1.0 : 0.0;
    }
    add(d_sums.long_change, changed / weight);

    const double change = 1 - portable_power(d_sums.overlap / d_sums.powers);
    const double aligned = d_sums.aligned_change / d_sums.count;
    const double lasting = d_sums.long_change / d_sums.count;
    const freedom last = d_freedom;
    const double habit = last == freedom::none ? 1 : 1.2;
    const bool may_be_still = !has_paths && d_recent.size() >= 8;
    if (may_be_still && far.size() > 1 &&
        lasting < 0.15 * (last == freedom::subband ? 1.5 : 1)) {
        d_freedom = freedom::subband;
    } else if (jumps || last == freedom::subband ||
               aligned + (has_paths ? 0.03 : 0) < 0.65 * change * habit ||
               // What one step keeps lasts: there is no Doppler shift to lose.
               (may_be_still && (1 - lasting) * habit > 0.7 * (1 - aligned))) {
        d_freedom = freedom::slot;
    } else {
        d_freedom = freedom::none;
    }
}

void normalizer::align(const planar& slot,
                       const tucker_basis& basis,
                       const planar& expected)
{
    const double norm = std::sqrt(slot.power());
    planar unit = slot;
    const alignment found(*d_tensor, basis, unit *= 1 / norm, expected);
    const complex_list overlaps = subband_overlaps(*d_tensor, slot, expected);
    const complex_list powers = subband_overlaps(*d_tensor, slot, slot);
    const auto subbands = static_cast<double>(d_factors.size());
    for (std::size_t subband = 0; subband < d_factors.size(); ++subband) {
        std::complex<double>& factor = d_factors[subband];
        factor =
            portable_product(found.factor / norm,
                             portable_phasor(found.slope * static_cast<double>(subband)));
        if (d_freedom == freedom::subband) {
            const std::complex<double> turn = overlaps[subband] + factor * 0x1p-20;
            factor = turn /
                     std::sqrt(portable_power(turn) * subbands * powers[subband].real() +
                               0x1p-100);
        }
    }
}

std::vector<planar> normalizer::operator()(const sample* items,
                                           int length,
                                           const channel_track& track,
                                           const std::function<planar()>& forecast)
{
    const double norm = d_tensor->norm_of(items);
    const double share = 1.0 / std::min<double>(static_cast<double>(track.age()) + 1, 64);
    d_scale = std::sqrt((1 - share) * d_scale * d_scale + share * norm * norm);
    d_scale = std::clamp(d_scale, norm / 3, norm * 8);
    d_factors.resize(d_tensor->subbands(), 1.0);
    std::vector<planar> steps;
    for (int step = 0; step < track.models().steps(); ++step) {
        steps.push_back(d_tensor->gather(items + step * length, d_scale));
        steps.back().limit(16.0);
    }
    const bool was_free = d_freedom != freedom::none;
    choose_freedom(steps.front(), !track.paths().empty());
    d_last = steps.back();
    d_recent.push_front(steps.front());
    d_recent.resize(std::min<std::size_t>(d_recent.size(), 24));
    if (was_free || d_freedom != freedom::none) {
        align(steps.front(), track.basis(), forecast());
    }
    if (d_freedom == freedom::none) { // The gain goes back to 1.
        for (std::complex<double>& factor : d_factors) {
            factor /= std::sqrt(std::sqrt(std::sqrt(portable_power(factor))));
        }
    }
    for (planar& step : steps) {
        step = scaled(std::move(step), d_factors);
    }
    return steps;
}

void normalizer::shift(double slope, std::vector<planar>& slots)
{
    complex_list turns;
    for (std::complex<double>& factor : d_factors) {
        turns.push_back(portable_phasor(slope * static_cast<double>(turns.size())));
        factor = portable_product(factor, turns.back());
    }
    for (planar& slot : slots) {
        slot = scaled(std::move(slot), turns);
    }
}

} // namespace gr::tuckercb::kernel
