// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/kernel/cluster_channel.h>

#include "algebra.h"
#include "channel/angles.h"
#include "channel/draws.h"
#include "channel/ray_sum.h"
#include "checks.h"
#include "simd/mix.h"
#include "statistics/spectrum.h"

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
        clusters = draw_clusters(
            array, settings, drop, settings.drift * static_cast<double>(slot));
        sum = ray_sum(clusters);
        delay_turns.clear();
        for (int subband = 0; subband < settings.subbands; ++subband) {
            for (const cluster& one : clusters) {
                delay_turns.push_back(
                    turn_at(subband, one.delay * settings.delay_spread));
            }
        }
    }

    /// What a delay in seconds does at the centre of a subband.
    sample turn_at(int subband, double delay) const
    {
        const double frequency =
            (subband - 0.5 * (settings.subbands - 1)) * settings.subband_spacing;
        return sample(std::polar(1.0, -two_pi * frequency * delay));
    }

    /// Sums the rays of one slot for each subband.
    void sum_subbands(const sample* gains, sample* item) const
    {
        const std::size_t antennas = array.antennas();
        const std::size_t subbands = settings.subbands;
        const std::size_t width = antennas * settings.receivers;
        std::vector<sample> sums(clusters.size() * width);
        sum.by_cluster(gains, sums.data());
        for (std::size_t first = 0; first < width; first += antennas) {
            mix(delay_turns.data(),
                { row_pointers<const sample>(&sums[first], clusters.size(), width).data(),
                  clusters.size() },
                { row_pointers(item + first * subbands, subbands, antennas).data(),
                  subbands },
                { antennas });
        }
    }

    void shift_timing(sample* item)
    {
        const double offset = uniform(timing_random, settings.timing_offset);
        for (int row = 0; row < settings.subbands * settings.receivers; ++row) {
            Eigen::Map<Eigen::VectorXcf>(item + row * array.antennas(),
                                         array.antennas()) *=
                turn_at(row % settings.subbands, offset);
        }
    }

    /// A cluster's rays at each receiver, in columns whose outer products sum to its
    /// share of the correlation.
    Eigen::MatrixXcd columns_of(const cluster& one) const
    {
        const Eigen::Map<const Eigen::MatrixXcd> all(one.responses.data(),
                                                     array.antennas(),
                                                     one.responses.rows() *
                                                         settings.receivers);
        return all / std::sqrt(settings.receivers);
    }

    /// Takes settings only if they are valid.
    template <typename Edit>
    void change(const Edit& edit)
    {
        channel_settings changed = settings;
        edit(changed);
        check_channel(who, changed);
        settings = changed;
    }

    // With Doppler a ray keeps unit magnitude and only turns, as in 3GPP's models, so
    // that the average over time is the exact correlation.
    void next_gains(sample* gains)
    {
        portable_normal normals = fading_normals; // A copy stays in registers.
        double* turn = turns.data();
        const std::optional<double> doppler = settings.doppler_shift();
        for (const cluster& one : clusters) {
            const std::size_t rays = one.heading_cosines.size();
            if (doppler) {
                for (std::size_t ray = 0; ray < rays; ++ray) {
                    gains[ray] = std::polar(1.0F, static_cast<float>(two_pi * turn[ray]));
                    turn[ray] += *doppler * one.heading_cosines[ray];
                    turn[ray] -= std::floor(turn[ray]);
                }
            } else {
                std::generate_n(reinterpret_cast<float*>(gains), 2 * rays, [&] {
                    return std::sqrt(0.5F) * normals();
                });
                for (std::size_t ray = 0; !one.fades && ray < rays; ++ray) {
                    gains[ray] = std::polar(1.0F, std::arg(gains[ray]));
                }
            }
            gains += rays;
            turn += rays;
        }
        fading_normals = normals;
    }

    antenna_array array;
    channel_settings settings;
    std::uint64_t drop = 0;
    std::uint64_t slot = 0;          ///< In the drop.
    std::vector<sample> delay_turns; ///< subbands x clusters
    std::vector<cluster> clusters;
    ray_sum sum;
    std::vector<double> turns;
    portable_normal fading_normals{ splitmix64() };
    splitmix64 noise_random;
    splitmix64 timing_random;
};

cluster_channel::cluster_channel(const antenna_array& array,
                                 const channel_settings& settings)
    : d_state(std::make_unique<state>(array, settings))
{
    check_channel(who, settings);
    layout::flat(who, array.antennas(), settings.subbands)
        .with_receivers(settings.receivers, who);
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
    now.slot = 0;
    now.aim_rays();
    splitmix64 random = stream(fading);
    now.turns.resize(now.sum.rays());
    std::generate(
        now.turns.begin(), now.turns.end(), [&] { return uniform(random, 0.5); });
    now.fading_normals = portable_normal(random);
    now.noise_random = stream(noise);
    now.timing_random = stream(timing);
}

void cluster_channel::next_slots(std::size_t slots, sample* truth, sample* measured)
{
    state& now = *d_state;
    const std::size_t size = item_length();
    const bool drifts = now.settings.drift != 0.0;
    const std::size_t step = drifts || now.settings.subbands > 1 ? 1 : batch;
    std::vector<sample> gains(std::min(batch, slots) * now.sum.rays());
    for (std::size_t first = 0; first < slots; first += step) {
        const std::size_t count = std::min(step, slots - first);
        if (drifts) {
            now.aim_rays();
        }
        for (std::size_t slot = 0; slot < count; ++slot) {
            now.next_gains(&gains[slot * now.sum.rays()]);
        }
        if (now.settings.subbands > 1) {
            now.sum_subbands(gains.data(), truth + first * size);
        } else {
            now.sum.in_total(gains.data(), count, truth + first * size);
        }
        now.slot += count;
    }
    if (measured != truth) {
        std::copy_n(truth, slots * size, measured);
    }
    measure(slots, measured);
}

void cluster_channel::measure(std::size_t slots, sample* channels)
{
    state& now = *d_state;
    const std::size_t size = item_length();
    for (std::size_t slot = 0; now.settings.timing_offset > 0.0 && slot < slots; ++slot) {
        now.shift_timing(channels + slot * size);
    }
    if (const auto& snr = now.settings.estimation_snr) {
        add_noise(now.noise_random,
                  static_cast<float>(std::pow(10.0, -*snr / 20.0)),
                  channels,
                  slots * size);
    }
}

matrix cluster_channel::correlation() const
{
    matrix result(antennas(), antennas());
    for (const cluster& one : d_state->clusters) {
        view(result) += outer_product(d_state->columns_of(one));
    }
    return result;
}

// The rays of a cluster lie so close together that a few rows stand for them all.
correlation_factor cluster_channel::factor() const
{
    const state& now = *d_state;
    correlation_factor result{ antennas(), now.settings.subbands, {} };
    for (std::size_t number = 0; number < now.clusters.size(); ++number) {
        const Eigen::MatrixXcd columns =
            principal_columns(now.columns_of(now.clusters[number]));
        for (const auto column : columns.colwise()) {
            for (int subband = 0;
                 subband < result.subbands && column.squaredNorm() > 1e-7 * antennas();
                 ++subband) {
                for (const std::complex<double> value : column) {
                    result.rows.push_back(
                        sample(value) *
                        now.delay_turns[subband * now.clusters.size() + number]);
                }
            }
        }
    }
    return result;
}

correlation cluster_channel::item_correlation() const
{
    return settings().subbands > 1 ? kernel::correlation(factor())
                                   : kernel::correlation(correlation());
}

void cluster_channel::set_spread(double degrees)
{
    d_state->change([&](channel_settings& now) { now.spread = degrees; });
    d_state->aim_rays();
}

void cluster_channel::set_doppler(std::optional<double> cycles_per_slot)
{
    d_state->change([&](channel_settings& now) {
        now.doppler = cycles_per_slot;
        now.speed.reset();
    });
}

void cluster_channel::set_speed(std::optional<double> km_per_hour)
{
    d_state->change([&](channel_settings& now) {
        now.speed = km_per_hour;
        now.doppler.reset();
    });
}

void cluster_channel::set_estimation_snr(std::optional<double> decibels)
{
    d_state->change([&](channel_settings& now) { now.estimation_snr = decibels; });
}

} // namespace gr::tuckercb::kernel
