// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/kernel/cluster_channel.h>

#include "kernel/algebra.h"
#include "kernel/channel/angles.h"
#include "kernel/channel/draws.h"
#include "kernel/channel/ray_sum.h"

namespace gr::tuckercb::kernel
{
namespace
{

constexpr auto who = "channel_source";

/// Slots are summed this many at a time, so that each ray's response is read once.
constexpr std::size_t batch = 16;

} // namespace

struct cluster_channel::state {
    state(antenna_array array, channel_settings settings)
        : array(std::move(array)), settings(std::move(settings))
    {
    }

    void aim_rays()
    {
        clusters = draw_clusters(array, settings, drop);
        sum = ray_sum(clusters);
    }

    /// Takes settings only if they are sound.
    template <typename Value>
    void change(Value channel_settings::*setting, const Value& value)
    {
        channel_settings changed = settings;
        changed.*setting = value;
        check_channel(who, changed);
        settings = changed;
    }

    // With Doppler a ray keeps unit magnitude and only turns, as in 3GPP's models, so
    // that the average over time is the exact correlation.
    void next_gains(sample* gains)
    {
        double* turn = turns.data();
        for (const cluster& one : clusters) {
            const std::size_t rays = one.heading_cosines.size();
            if (settings.doppler) {
                for (std::size_t ray = 0; ray < rays; ++ray) {
                    gains[ray] = std::polar(1.0F, static_cast<float>(two_pi * turn[ray]));
                    turn[ray] += *settings.doppler * one.heading_cosines[ray];
                    turn[ray] -= std::floor(turn[ray]);
                }
            } else {
                std::fill_n(gains, rays, sample());
                add_noise(fading_random, 1.0F, gains, rays);
                for (std::size_t ray = 0; !one.fades && ray < rays; ++ray) {
                    gains[ray] = std::polar(1.0F, std::arg(gains[ray]));
                }
            }
            gains += rays;
            turn += rays;
        }
    }

    antenna_array array;
    channel_settings settings;
    std::uint64_t drop = 0;
    std::vector<cluster> clusters;
    ray_sum sum;
    std::vector<double> turns;
    splitmix64 fading_random;
    splitmix64 noise_random;
};

cluster_channel::cluster_channel(const antenna_array& array,
                                 const channel_settings& settings)
    : d_state(std::make_unique<state>(array, settings))
{
    check_channel(who, settings);
    start_drop(0);
}

cluster_channel::~cluster_channel() = default;

int cluster_channel::antennas() const { return d_state->array.antennas(); }

const channel_settings& cluster_channel::settings() const { return d_state->settings; }

void cluster_channel::start_drop(std::uint64_t drop)
{
    state& now = *d_state;
    const auto stream = [&](purpose use) {
        return splitmix64(now.settings.seed,
                          { use,
                            static_cast<std::uint64_t>(now.settings.user),
                            drop,
                            now.settings.uplink_carrier ? 1U : 0U });
    };
    now.drop = drop;
    now.aim_rays();
    splitmix64 random = stream(fading);
    now.turns.resize(now.sum.rays());
    std::generate(
        now.turns.begin(), now.turns.end(), [&] { return uniform(random, 0.5); });
    now.fading_random = random;
    now.noise_random = stream(noise);
}

void cluster_channel::next_slots(std::size_t slots, sample* truth, sample* measured)
{
    state& now = *d_state;
    const std::size_t size = antennas();
    std::vector<sample> gains(std::min(batch, slots) * now.sum.rays());
    for (std::size_t first = 0; first < slots; first += batch) {
        const std::size_t count = std::min(batch, slots - first);
        for (std::size_t slot = 0; slot < count; ++slot) {
            now.next_gains(&gains[slot * now.sum.rays()]);
        }
        now.sum.in_total(gains.data(), count, truth + first * size);
    }
    if (measured != truth) {
        std::copy_n(truth, slots * size, measured);
    }
    if (const auto& snr = now.settings.estimation_snr) {
        add_noise(now.noise_random,
                  static_cast<float>(std::pow(10.0, -*snr / 20.0)),
                  measured,
                  slots * size);
    }
}

matrix cluster_channel::correlation() const
{
    matrix result(antennas(), antennas());
    for (const cluster& one : d_state->clusters) {
        view(result) += outer_product(view(one.responses).transpose());
    }
    return result;
}

void cluster_channel::set_spread(double degrees)
{
    d_state->change(&channel_settings::spread, degrees);
    d_state->aim_rays();
}

void cluster_channel::set_doppler(std::optional<double> cycles_per_slot)
{
    d_state->change(&channel_settings::doppler, cycles_per_slot);
}

void cluster_channel::set_estimation_snr(std::optional<double> decibels)
{
    d_state->change(&channel_settings::estimation_snr, decibels);
}

} // namespace gr::tuckercb::kernel
