// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/tuckercb/kernel/cluster_channel.h>

#include "kernel/algebra.h"
#include "kernel/channel/angles.h"
#include "kernel/checks.h"
#include "kernel/random.h"

#include <boost/random/laplace_distribution.hpp>
#include <boost/random/normal_distribution.hpp>
#include <boost/random/uniform_real_distribution.hpp>
#include <volk/volk.h>
#include <volk/volk_alloc.hh>

namespace gr::tuckercb::kernel
{
namespace
{

constexpr auto who = "channel_source";
constexpr int clusters = 12;
constexpr int rays_per_cluster = 20;
constexpr int ray_count = clusters * rays_per_cluster;

/// Each purpose draws from its own stream, so one setting never changes another's draws.
enum purpose : std::uint64_t { geometry, fading, noise, antenna_errors };

double uniform(splitmix64& random, double half_width)
{
    return half_width * boost::random::uniform_real_distribution<>(-1.0, 1.0)(random);
}

double normal(splitmix64& random)
{
    return boost::random::normal_distribution<>()(random);
}

/// Of unit variance.
sample complex_normal(splitmix64& random)
{
    boost::random::normal_distribution<float> part(0.0F, std::sqrt(0.5F));
    const float real = part(random);
    return { real, part(random) };
}

/// An angle in degrees, kept in two parts so that the spread can change within a drop.
struct ray_angle {
    double fixed;
    double per_spread;

    double at(double spread) const { return fixed + per_spread * spread; }
};

std::vector<ray_angle> draw_angles(splitmix64& random, double sector)
{
    boost::random::laplace_distribution<> offset(0.0, std::sqrt(0.5)); // RMS 1 degree
    const double centre = uniform(random, sector);
    std::vector<ray_angle> angles;
    for (int cluster = 0; cluster < clusters; ++cluster) {
        const double deviation = normal(random);
        for (int ray = 0; ray < rays_per_cluster; ++ray) {
            angles.push_back({ centre + offset(random), deviation });
        }
    }
    return angles;
}

/// Gain and phase errors, scaled so that the mean power over the antennas stays 1.
Eigen::VectorXcd draw_antenna_errors(int antennas, const channel_settings& settings)
{
    splitmix64 random(settings.seed, { antenna_errors });
    Eigen::VectorXcd errors(antennas);
    for (auto& error : errors) {
        const double gain = std::pow(10.0, settings.gain_error * normal(random) / 20.0);
        error = std::polar(gain, radians(uniform(random, settings.phase_error)));
    }
    return errors.normalized() * std::sqrt(antennas);
}

} // namespace

struct cluster_channel::state {
    state(antenna_array array, channel_settings settings)
        : array(std::move(array)), settings(std::move(settings))
    {
    }

    vector3 direction(double theta, double phi) const
    {
        if (settings.angles == "physical") {
            return direction_from_broadside(theta, phi);
        }
        if (array.is_panel()) {
            return { 0.0, std::cos(radians(theta)), std::cos(radians(phi)) };
        }
        // The paper's formula for rings turns with phi and tilts with theta.
        return direction_from_broadside(/*azimuth=*/phi, /*elevation=*/theta);
    }

    void aim_rays()
    {
        responses.resize(array.antennas(), ray_count);
        steering.resize(responses.size());
        for (int ray = 0; ray < ray_count; ++ray) {
            vector3 toward =
                direction(theta[ray].at(settings.spread), phi[ray].at(settings.spread));
            for (double& component : toward) {
                component *= settings.uplink_carrier.value_or(1.0);
            }
            const auto response = array.response(toward);
            for (int antenna = 0; antenna < array.antennas(); ++antenna) {
                const auto value =
                    errors[antenna] * response[antenna] / std::sqrt(ray_count);
                responses(antenna, ray) = value;
                steering[antenna * ray_count + ray] = sample(value);
            }
        }
    }

    // With Doppler a ray keeps unit magnitude and only turns, as in 3GPP's models, so
    // that the average over time is the exact correlation.
    void advance_gains()
    {
        for (int ray = 0; ray < ray_count; ++ray) {
            if (settings.doppler) {
                gains[ray] = std::polar(1.0F, static_cast<float>(two_pi * turns[ray]));
                turns[ray] += *settings.doppler * heading_cosines[ray];
                turns[ray] -= std::floor(turns[ray]);
            } else {
                gains[ray] = complex_normal(fading_random);
            }
        }
    }

    antenna_array array;
    channel_settings settings;
    Eigen::VectorXcd errors;
    std::vector<ray_angle> theta;
    std::vector<ray_angle> phi;
    std::array<double, ray_count> heading_cosines{};
    std::array<double, ray_count> turns{};
    Eigen::MatrixXcd responses;    ///< antennas x rays
    volk::vector<sample> steering; ///< The same in float, row by row.
    volk::vector<sample> gains = volk::vector<sample>(ray_count);
    splitmix64 fading_random;
    splitmix64 noise_random;
};

cluster_channel::cluster_channel(const antenna_array& array,
                                 const channel_settings& settings)
    : d_state(std::make_unique<state>(array, settings))
{
    one_of(who, "angles", settings.angles, { "paper", "physical" });
    in_range(who, "user", settings.user, 0, max_users - 1);
    in_range(who, "gain_error (dB)", settings.gain_error, 0.0, 20.0);
    in_range(who, "phase_error (degrees)", settings.phase_error, 0.0, 180.0);
    in_range(who, "uplink_carrier", settings.uplink_carrier.value_or(1.0), 0.1, 10.0);
    set_spread(settings.spread);
    set_doppler(settings.doppler);
    set_estimation_snr(settings.estimation_snr);
    d_state->errors = draw_antenna_errors(array.antennas(), settings);
    start_drop(0);
}

cluster_channel::~cluster_channel() = default;

int cluster_channel::antennas() const { return d_state->array.antennas(); }

const channel_settings& cluster_channel::settings() const { return d_state->settings; }

void cluster_channel::start_drop(std::uint64_t drop)
{
    state& now = *d_state;
    const std::uint64_t seed = now.settings.seed;
    const auto user = static_cast<std::uint64_t>(now.settings.user);
    const std::uint64_t link = now.settings.uplink_carrier ? 1 : 0;

    splitmix64 random(seed, { geometry, user, drop });
    now.theta = draw_angles(random, 60.0);
    now.phi = draw_angles(random, 45.0);
    now.fading_random = splitmix64(seed, { fading, user, drop, link });
    now.noise_random = splitmix64(seed, { noise, user, drop, link });
    for (int ray = 0; ray < ray_count; ++ray) {
        now.heading_cosines[ray] = std::cos(two_pi * uniform(random, 0.5));
        now.turns[ray] = uniform(now.fading_random, 0.5);
    }
    now.aim_rays();
}

void cluster_channel::next_slot(sample* truth, sample* measured)
{
    state& now = *d_state;
    now.advance_gains();
    const auto& snr = now.settings.estimation_snr;
    const float deviation = snr ? static_cast<float>(std::pow(10.0, -*snr / 20.0)) : 0.0F;
    const sample* row = now.steering.data();
    for (int antenna = 0; antenna < antennas(); ++antenna, row += ray_count) {
        sample value;
        volk_32fc_x2_dot_prod_32fc(&value, row, now.gains.data(), ray_count);
        truth[antenna] = value;
        measured[antenna] =
            snr ? value + deviation * complex_normal(now.noise_random) : value;
    }
}

matrix cluster_channel::correlation() const
{
    return to_matrix(outer_product(d_state->responses));
}

void cluster_channel::set_spread(double degrees)
{
    d_state->settings.spread = in_range(who, "spread (degrees)", degrees, 0.0, 180.0);
    if (!d_state->theta.empty()) {
        d_state->aim_rays();
    }
}

void cluster_channel::set_doppler(std::optional<double> cycles_per_slot)
{
    in_range(who, "doppler (cycles per slot)", cycles_per_slot.value_or(0.0), 0.0, 0.5);
    d_state->settings.doppler = cycles_per_slot;
}

void cluster_channel::set_estimation_snr(std::optional<double> decibels)
{
    in_range(who, "estimation_snr (dB)", decibels.value_or(0.0), -100.0, 200.0);
    d_state->settings.estimation_snr = decibels;
}

} // namespace gr::tuckercb::kernel
