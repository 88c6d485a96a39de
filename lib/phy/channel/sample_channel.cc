// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/kernel/sample_channel.h>

#include "channel/angles.h"
#include "channel/cheap_receiver.h"
#include "channel/draws.h"
#include "channel/ray_sum.h"
#include "checks.h"
#include "simd/mix.h"

#include <algorithm>
#include <array>
#include <utility>

namespace gr::tuckercb::kernel
{
namespace
{

constexpr auto who = "sample_channel";

/// A delay between samples is a windowed sinc that reaches this far to each side.
constexpr int reach = 4;

/// The taps hold for this many samples.
constexpr std::size_t hold = 256;

/// One user's rays, and the filter taps that they make.
class user_paths
{
public:
    user_paths(const antenna_array& array,
               const channel_settings& settings,
               double delay_spread,
               double skew)
        : d_antennas(array.antennas()), d_skew(skew)
    {
        const std::vector<cluster> clusters = draw_clusters(array, settings, 0);
        d_sum = ray_sum(clusters);
        splitmix64 random(settings.seed,
                          { fading, static_cast<std::uint64_t>(settings.user) });
        for (const cluster& one : clusters) {
            d_delays.push_back(reach + one.delay * delay_spread);
            for (const double cosine : one.heading_cosines) {
                d_rays.push_back({ uniform(random, 0.5), cosine });
            }
        }
    }

    int taps_needed() const
    {
        return static_cast<int>(*std::max_element(d_delays.begin(), d_delays.end()) +
                                d_skew) +
               reach + 1;
    }

    void set_taps(int taps)
    {
        for (int tap = 0; tap < taps; ++tap) {
            for (const double delay : d_delays) {
                d_pulses[0].emplace_back(interpolation_tap(tap - delay, reach));
                d_pulses[1].emplace_back(interpolation_tap(tap - delay - d_skew, reach));
            }
        }
    }

    /// Writes the antennas of each tap in turn, once the user has moved by `wavelengths`.
    void taps_at(double wavelengths, sample* taps) const
    {
        std::vector<sample> gains;
        for (const auto& [turn, cosine] : d_rays) {
            gains.push_back(std::polar(
                1.0F,
                static_cast<float>(two_pi *
                                   std::remainder(turn + cosine * wavelengths, 1.0))));
        }
        const std::size_t clusters = d_delays.size();
        const std::size_t count = d_pulses[0].size() / clusters;
        std::vector<sample> sums(clusters * d_antennas);
        d_sum.by_cluster(gains.data(), sums.data());
        const std::array<std::size_t, 3> halves{ 0, d_antennas / 2, d_antennas };
        for (std::size_t half = 0; half < 2; ++half) {
            mix(d_pulses.at(half).data(),
                { row_pointers<const sample>(sums.data(), clusters, d_antennas).data(),
                  clusters,
                  halves.at(half) },
                { row_pointers(taps, count, d_antennas).data(), count, halves.at(half) },
                { halves.at(half + 1) - halves.at(half) });
        }
    }

private:
    std::size_t d_antennas;
    double d_skew;
    ray_sum d_sum;
    std::vector<double> d_delays;
    std::vector<std::array<double, 2>>
        d_rays; ///< The first phase in turns, and the heading.
    /// For each half of the antennas: taps x clusters.
    std::array<std::vector<sample>, 2> d_pulses;
};

/// A phase that grows at a rate which may change.
struct ramp {
    double turns = 0.0;
    std::uint64_t since = 0;

    double at(std::uint64_t now, double rate) const
    {
        return turns + rate * static_cast<double>(static_cast<std::int64_t>(now - since));
    }
    void restart(std::uint64_t now, double old_rate)
    {
        *this = { at(now, old_rate), now };
    }
};

} // namespace

struct sample_channel::state {
    sample_channel_settings settings;
    std::size_t antennas = 0;
    std::size_t taps = 0;
    std::vector<user_paths> paths;
    std::vector<cheap_receiver> receivers;
    std::vector<splitmix64> noise;
    std::vector<sample> weights; ///< users x taps x antennas
    std::array<sample, hold> rotation;
    std::uint64_t now = 0;
    ramp travel;
    ramp offset;

    double wavelengths_at(std::uint64_t at) const
    {
        return travel.at(at - at % hold + hold / 2, settings.doppler);
    }

    void refresh()
    {
        for (std::size_t user = 0; user < paths.size(); ++user) {
            paths[user].taps_at(wavelengths_at(now), &weights[user * taps * antennas]);
        }
        std::complex<double> phasor =
            std::polar(1.0, two_pi * offset.at(now, settings.frequency_offset));
        const std::complex<double> step =
            std::polar(1.0, two_pi * settings.frequency_offset);
        for (sample& value : rotation) {
            value = sample(std::exchange(phasor, phasor * step));
        }
    }
};

sample_channel::sample_channel(const antenna_array& array,
                               const sample_channel_settings& settings)
    : d_state(std::make_unique<state>())
{
    state& own = *d_state;
    own.settings = settings;
    in_range(who, "users", settings.users, 1, max_users);
    in_range(who, "signal_power", settings.signal_power, 1e-30, 1e30);
    in_range(who, "delay_spread (samples)", settings.delay_spread, 0.0, 16.0);
    in_range(who, "skew (samples)", settings.faults.skew, 0.0, 64.0);
    in_range(who, "buffer (samples)", settings.faults.buffer, 0, 1 << 24);
    set_snr(settings.snr);
    set_doppler(settings.doppler);
    set_frequency_offset(settings.frequency_offset);
    channel_settings model{
        settings.spread,      settings.angles, {}, {}, settings.gain_error,
        settings.phase_error, settings.seed,   0,  {}
    };
    check_channel(who, model);
    own.antennas = array.antennas();
    for (; model.user < settings.users; ++model.user) {
        own.taps = std::max<std::size_t>(
            own.taps,
            own.paths
                .emplace_back(array, model, settings.delay_spread, settings.faults.skew)
                .taps_needed());
        own.receivers.emplace_back(settings, model.user);
        own.noise.emplace_back(
            splitmix64(settings.seed, { noise, static_cast<std::uint64_t>(model.user) }));
    }
    for (user_paths& paths : own.paths) {
        paths.set_taps(taps());
    }
    own.weights.resize(settings.users * own.taps * own.antennas);
}

sample_channel::~sample_channel() = default;

const sample_channel_settings& sample_channel::settings() const
{
    return d_state->settings;
}

int sample_channel::taps() const { return static_cast<int>(d_state->taps); }

void sample_channel::process(const sample* const* antennas,
                             sample* const* users,
                             std::size_t count)
{
    state& own = *d_state;
    std::vector<const sample*> delayed;
    for (std::size_t tap = 0; tap < own.taps; ++tap) {
        for (std::size_t antenna = 0; antenna < own.antennas; ++antenna) {
            delayed.push_back(antennas[antenna] + own.taps - 1 - tap);
        }
    }
    const auto deviation = static_cast<float>(std::sqrt(noise_power()));
    for (std::size_t done = 0; done < count;) {
        const std::size_t place = own.now % hold;
        if (place == 0) {
            own.refresh();
        }
        const std::size_t length = std::min(hold - place, count - done);
        mix(own.weights.data(),
            { delayed.data(), delayed.size(), done },
            { users, own.paths.size(), done },
            { length });
        for (std::size_t user = 0; user < own.paths.size(); ++user) {
            sample* const values = users[user] + done;
            std::transform(
                values, values + length, &own.rotation[place], values, std::multiplies());
            own.receivers[user].tune(values, length);
            add_noise(own.noise[user], deviation, values, length);
            own.receivers[user].convert(values, length);
        }
        done += length;
        own.now += length;
    }
}

matrix sample_channel::response(int user,
                                std::uint64_t at,
                                const std::vector<double>& frequencies) const
{
    const state& own = *d_state;
    std::vector<sample> taps(own.taps * own.antennas);
    own.paths[in_range(who, "user", user, 0, own.settings.users - 1)].taps_at(
        own.wavelengths_at(at), taps.data());
    matrix result(static_cast<int>(frequencies.size()), static_cast<int>(own.antennas));
    for (int row = 0; row < result.rows(); ++row) {
        for (std::size_t tap = 0; tap < own.taps; ++tap) {
            const auto phasor =
                std::polar(1.0, -two_pi * frequencies[row] * static_cast<double>(tap));
            for (int antenna = 0; antenna < result.columns(); ++antenna) {
                result(row, antenna) +=
                    phasor * std::complex<double>(taps[tap * own.antennas + antenna]);
            }
        }
    }
    return result;
}

double sample_channel::noise_power() const
{
    return settings().signal_power * std::pow(10.0, -settings().snr / 10.0);
}

void sample_channel::set_snr(double decibels)
{
    d_state->settings.snr = in_range(who, "snr (dB)", decibels, -100.0, 300.0);
}

void sample_channel::set_doppler(double cycles_per_sample)
{
    in_range(who, "doppler (cycles per sample)", cycles_per_sample, 0.0, 1e-4);
    d_state->travel.restart(d_state->now,
                            std::exchange(d_state->settings.doppler, cycles_per_sample));
}

void sample_channel::set_frequency_offset(double cycles_per_sample)
{
    in_range(who, "frequency_offset (cycles per sample)", cycles_per_sample, -0.5, 0.5);
    d_state->offset.restart(
        d_state->now,
        std::exchange(d_state->settings.frequency_offset, cycles_per_sample));
}

} // namespace gr::tuckercb::kernel
