// SPDX-License-Identifier: GPL-3.0-or-later
#include "cheap_receiver.h"

#include "channel/angles.h"
#include "channel/draws.h"
#include "checks.h"

#include <Eigen/Core>
#include <boost/math/special_functions/sinc.hpp>

#include <algorithm>

namespace gr::tuckercb::kernel
{
namespace
{

constexpr auto who = "sample_channel";
constexpr int sinc_reach = 12;
constexpr int fractions = 1024;

/// The stream gives a sample for each that it takes, so a clock that is off draws on a
/// delay of about half of this. When that runs out, samples slip as in an overflow.
constexpr std::size_t ring = 2048;

} // namespace

double interpolation_tap(double distance, int reach)
{
    const double window =
        std::abs(distance) < reach ? std::cos(0.25 * two_pi * distance / reach) : 0.0;
    return window * boost::math::sinc_pi(0.5 * two_pi * distance);
}

cheap_receiver::cheap_receiver(const sample_channel_settings& settings, int user)
    : d_faults(settings.faults), d_signal_power(settings.signal_power),
      d_error((user % 2 == 0 ? 1e-6 : -1e-6) *
              in_range(who, "crystal (ppm)", d_faults.crystal, -200.0, 200.0)),
      d_random(settings.seed, { oscillator, static_cast<std::uint64_t>(user) }),
      d_lag(0.5 * ring)
{
    in_range(who, "carrier (Hz)", d_faults.carrier, 1e6, 1e12);
    in_range(who, "sample_rate (Hz)", d_faults.sample_rate, 1e3, 1e10);
    in_range(who, "dc (dB)", d_faults.dc.value_or(0.0), -300.0, 60.0);
    in_range(who, "iq_gain (dB)", d_faults.iq_gain, -20.0, 20.0);
    in_range(who, "iq_phase (degrees)", d_faults.iq_phase, -90.0, 90.0);
    in_range(who, "phase_noise (Hz)", d_faults.phase_noise, 0.0, 1e6);
    in_range(who, "adc_bits", d_faults.adc_bits, 0, 24);
    in_range(who, "adc_level (dB)", d_faults.adc_level, -200.0, 60.0);
    for (int fraction = 0; fraction <= fractions && d_error != 0.0; ++fraction) {
        for (int tap = 0; tap < 2 * sinc_reach; ++tap) {
            const double distance =
                sinc_reach - tap - static_cast<double>(fraction) / fractions;
            const double window = std::cos(0.25 * two_pi * distance / sinc_reach);
            d_taps.push_back(
                static_cast<float>(window * interpolation_tap(distance, sinc_reach)));
        }
    }
    d_past.resize(d_taps.empty() ? 0 : 2 * ring);
}

void cheap_receiver::resample(sample* values, std::size_t count)
{
    for (sample* value = values; value != values + count; ++value) {
        d_newest = (d_newest + 1) % ring;
        d_past[d_newest] = d_past[d_newest + ring] = *value;
        d_lag += d_error;
        if (d_lag < sinc_reach || d_lag > ring - sinc_reach - 1) {
            d_lag = 0.5 * ring;
        }
        const auto whole = static_cast<std::size_t>(d_lag);
        const auto fraction =
            std::lround((d_lag - static_cast<double>(whole)) * fractions);
        // VOLK 2.5's unaligned kernel for this crashes on unaligned values.
        constexpr int taps = 2 * sinc_reach;
        *value = (Eigen::Array<sample, taps, 1>::Map(
                      &d_past[d_newest + ring - whole - sinc_reach]) *
                  Eigen::Array<float, taps, 1>::Map(&d_taps[fraction * taps]))
                     .sum();
    }
}

void cheap_receiver::tune(sample* values, std::size_t count)
{
    if (d_error != 0.0) {
        resample(values, count);
    }
    const double step = -d_error * d_faults.carrier / d_faults.sample_rate;
    const double walk = std::sqrt(d_faults.phase_noise / d_faults.sample_rate / two_pi);
    for (std::size_t at = 0; at < count && (step != 0.0 || walk > 0.0); ++at) {
        d_turns += step + (walk > 0.0 ? walk * normal(d_random) : 0.0);
        d_turns -= std::floor(d_turns);
        values[at] *= std::polar(1.0F, static_cast<float>(two_pi * d_turns));
    }
}

void cheap_receiver::convert(sample* values, std::size_t count) const
{
    if (d_faults.dc || d_faults.iq_gain != 0.0 || d_faults.iq_phase != 0.0) {
        const sample skewed(std::polar(std::pow(10.0, d_faults.iq_gain / 20),
                                       radians(d_faults.iq_phase)));
        const auto dc = static_cast<float>(
            d_faults.dc ? std::sqrt(d_signal_power * std::pow(10.0, *d_faults.dc / 10))
                        : 0.0);
        std::for_each_n(values, count, [&](sample& value) {
            value = { value.real() + dc, (value * skewed).imag() };
        });
    }
    if (d_faults.adc_bits > 0) {
        const float steps = std::ldexp(1.0F, d_faults.adc_bits - 1);
        const auto gain = static_cast<float>(
            steps * std::pow(10.0, d_faults.adc_level / 20) / std::sqrt(d_signal_power));
        std::for_each_n(reinterpret_cast<float*>(values), 2 * count, [&](float& part) {
            part = std::clamp(std::nearbyint(part * gain), -steps, steps - 1) / steps;
        });
    }
}

} // namespace gr::tuckercb::kernel
