// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/kernel/cluster_channel.h>

#include "algebra.h"
#include "channel/angles.h"
#include "channel/draws.h"
#include "channel/ray_sum.h"
#include "channel/urban.h"
#include "checks.h"
#include "portable.h"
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

    splitmix64 stream(purpose use) const
    {
        return splitmix64(settings.seed,
                          { use,
                            static_cast<std::uint64_t>(settings.user),
                            drop,
                            settings.uplink_carrier ? 1U : 0U });
    }

    void aim_rays()
    {
        clusters = draw_clusters(
            array, settings, drop, settings.drift * static_cast<double>(slot), urban);
        const double spread = urban ? urban->delay_spread : settings.delay_spread;
        delay_turns.clear();
        for (int subband = 0; subband < settings.subbands; ++subband) {
            for (const cluster& one : clusters) {
                delay_turns.push_back(turn_at(subband, one.delay * spread));
            }
        }
    }

    /// Gives each ray its first phase, and seeds the fading of independent slots.
    void start_fading()
    {
        splitmix64 random = stream(fading);
        first_phasors.clear();
        path_phasors.clear();
        for (const cluster& one : clusters) {
            std::generate_n(std::back_inserter(first_phasors), one.responses.rows(), [&] {
                return std::polar(1.0F,
                                  static_cast<float>(two_pi * uniform(random, 0.5)));
            });
            path_phasors.insert(
                path_phasors.end(), one.responses.rows() / one.rays_per_path, 1.0);
        }
        fading_normals = portable_normal(random);
    }

    /// Prepares the sum for the present rays and motion.
    void set_motion()
    {
        std::optional<double> doppler = settings.doppler_shift();
        if (doppler && urban && urban->indoor && settings.indoor_speed) {
            doppler = doppler_of(*settings.indoor_speed, settings.carrier) *
                      settings.report_interval;
        }
        sum = ray_sum(clusters, doppler ? first_phasors.data() : nullptr);
        path_steps.clear();
        for (const cluster& one : clusters) {
            for (int ray = 0; doppler && ray < one.responses.rows();
                 ray += one.rays_per_path) {
                path_steps.push_back(
                    std::polar(1.0, two_pi * *doppler * one.heading_cosines[ray]));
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

    /// Sums the rays of some slots for each subband.
    void sum_subbands(const sample* gains, std::size_t slots, sample* items)
    {
        const std::size_t antennas = array.antennas();
        const std::size_t subbands = settings.subbands;
        const std::size_t width = antennas * settings.receivers;
        cluster_sums.resize(slots * clusters.size() * width);
        sum.by_cluster(gains, cluster_sums.data(), slots);
        const auto inputs =
            row_pointers<const sample>(cluster_sums.data(), clusters.size(), width);
        const auto outputs = row_pointers(items, subbands, antennas);
        for (std::size_t slot = 0; slot < slots; ++slot) {
            for (std::size_t first = 0; first < width; first += antennas) {
                mix(delay_turns.data(),
                    { inputs.data(),
                      inputs.size(),
                      slot * inputs.size() * width + first },
                    { outputs.data(), subbands, (slot * width + first) * subbands },
                    { antennas });
            }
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
    // that the average over time is the exact correlation. In double precision the
    // magnitude strays by under 1e-6 in 1e10 slots.
    void next_gains(sample* gains)
    {
        if (!path_steps.empty()) {
            for (std::size_t path = 0; path < path_steps.size(); ++path) {
                gains[path] = sample(path_phasors[path]);
                path_phasors[path] =
                    portable_product(path_phasors[path], path_steps[path]);
            }
            return;
        }
        portable_normal normals = fading_normals; // A copy stays in registers.
        for (const cluster& one : clusters) {
            const std::size_t rays = one.heading_cosines.size();
            std::generate_n(reinterpret_cast<float*>(gains), 2 * rays, [&] {
                return std::sqrt(0.5F) * normals();
            });
            for (std::size_t ray = 0; !one.fades && ray < rays; ++ray) {
                gains[ray] = std::polar(1.0F, std::arg(gains[ray]));
            }
            gains += rays;
        }
        fading_normals = normals;
    }

    antenna_array array;
    channel_settings settings;
    std::uint64_t drop = 0;
    std::uint64_t slot = 0;          ///< In the drop.
    std::vector<sample> delay_turns; ///< subbands x clusters
    std::optional<urban_user> urban;
    std::vector<cluster> clusters;
    ray_sum sum;
    std::vector<sample> cluster_sums;
    std::vector<sample> first_phasors;
    /// How far the Doppler shift has turned each path, and turns it in a slot. There are
    /// no steps while slots fade independently.
    std::vector<std::complex<double>> path_phasors, path_steps;
    portable_normal fading_normals{ splitmix64() };
    splitmix64 noise_random;
    splitmix64 timing_random;
};

cluster_channel::cluster_channel(const antenna_array& array,
                                 const channel_settings& settings,
                                 std::uint64_t drop)
    : d_state(std::make_unique<state>(array, settings))
{
    check_channel(who, settings);
    layout::flat(who, array.antennas(), settings.subbands)
        .with_receivers(settings.receivers, who);
    start_drop(drop);
}

cluster_channel::~cluster_channel() = default;

int cluster_channel::antennas() const { return d_state->array.antennas(); }

const channel_settings& cluster_channel::settings() const { return d_state->settings; }

void cluster_channel::start_drop(std::uint64_t drop)
{
    state& now = *d_state;
    now.drop = drop;
    now.slot = 0;
    if (is_urban(now.settings)) {
        now.urban = draw_urban_user(now.settings, now.array.polarizations(), drop);
    }
    now.aim_rays();
    now.start_fading();
    now.set_motion();
    now.noise_random = now.stream(noise);
    now.timing_random = now.stream(timing);
}

std::optional<double> cluster_channel::long_term_snr() const
{
    return d_state->urban ? std::optional(d_state->urban->sinr) : std::nullopt;
}

const std::optional<urban_user>& cluster_channel::urban() const { return d_state->urban; }

void cluster_channel::next_slots(std::size_t slots, sample* truth, sample* measured)
{
    state& now = *d_state;
    const std::size_t size = item_length();
    const bool drifts = now.settings.drift != 0.0;
    const std::size_t step = drifts ? 1 : batch;
    std::vector<sample> gains(std::min(batch, slots) * now.sum.rays());
    for (std::size_t first = 0; first < slots; first += step) {
        const std::size_t count = std::min(step, slots - first);
        if (drifts) {
            now.aim_rays();
            now.set_motion();
        }
        for (std::size_t slot = 0; slot < count; ++slot) {
            now.next_gains(&gains[slot * now.sum.rays()]);
        }
        if (now.settings.subbands > 1) {
            now.sum_subbands(gains.data(), count, truth + first * size);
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
    d_state->set_motion();
}

void cluster_channel::set_doppler(std::optional<double> cycles_per_slot)
{
    d_state->change([&](channel_settings& now) {
        now.doppler = cycles_per_slot;
        now.speed.reset();
    });
    d_state->set_motion();
}

void cluster_channel::set_speed(std::optional<double> km_per_hour)
{
    d_state->change([&](channel_settings& now) {
        now.speed = km_per_hour;
        now.doppler.reset();
    });
    d_state->set_motion();
}

void cluster_channel::set_estimation_snr(std::optional<double> decibels)
{
    d_state->change([&](channel_settings& now) { now.estimation_snr = decibels; });
}

} // namespace gr::tuckercb::kernel
