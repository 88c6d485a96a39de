// SPDX-License-Identifier: GPL-3.0-or-later
#include "rays.h"

#include "kernel/channel/angles.h"
#include "kernel/channel/draws.h"
#include "kernel/checks.h"

#include <boost/random/exponential_distribution.hpp>
#include <boost/random/laplace_distribution.hpp>

#include <algorithm>

namespace gr::tuckercb::kernel
{
namespace
{

constexpr int cluster_count = 12;
constexpr int rays_per_cluster = 20;

/// Each ray's angle in degrees.
std::vector<double> draw_angles(splitmix64& random, double sector, double spread)
{
    boost::random::laplace_distribution<> offset(0.0, std::sqrt(0.5)); // RMS 1 degree
    const double centre = uniform(random, sector);
    std::vector<double> angles;
    for (int number = 0; number < cluster_count; ++number) {
        const double deviation = spread * normal(random);
        for (int ray = 0; ray < rays_per_cluster; ++ray) {
            angles.push_back(centre + offset(random) + deviation);
        }
    }
    return angles;
}

vector3 direction(const antenna_array& array,
                  const channel_settings& settings,
                  double theta,
                  double phi)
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

/// The paper has no delays. These are exponential, from 0 and of unit RMS spread.
void draw_delays(splitmix64& random, std::vector<cluster>& clusters)
{
    double sum = 0.0;
    double squares = 0.0;
    for (cluster& one : clusters) {
        one.delay = &one == clusters.data()
                        ? 0.0
                        : boost::random::exponential_distribution<>()(random);
        sum += one.delay / cluster_count;
        squares += one.delay * one.delay / cluster_count;
    }
    for (cluster& one : clusters) {
        one.delay /= std::sqrt(squares - sum * sum);
    }
}

std::vector<cluster> paper_clusters(const antenna_array& array,
                                    const channel_settings& settings,
                                    splitmix64& random)
{
    const std::vector<double> theta = draw_angles(random, 60.0, settings.spread);
    const std::vector<double> phi = draw_angles(random, 45.0, settings.spread);
    std::vector<cluster> clusters(cluster_count);
    std::size_t number = 0;
    for (cluster& one : clusters) {
        one.responses = matrix(rays_per_cluster, array.antennas());
        for (int ray = 0; ray < rays_per_cluster; ++ray, ++number) {
            vector3 toward = direction(array, settings, theta[number], phi[number]);
            for (double& component : toward) {
                component *= settings.uplink_carrier.value_or(1.0);
            }
            const auto response = array.response(toward);
            std::copy(response.begin(), response.end(), &one.responses(ray, 0));
            one.heading_cosines.push_back(std::cos(two_pi * uniform(random, 0.5)));
        }
    }
    draw_delays(random, clusters);
    return clusters;
}

/// Applies each antenna's gain and phase error, and scales to unit mean power.
void apply_antenna_errors(const channel_settings& settings,
                          std::vector<cluster>& clusters)
{
    splitmix64 random(settings.seed, { antenna_errors });
    const int antennas = clusters.front().responses.columns();
    double power = 0.0;
    for (int antenna = 0; antenna < antennas; ++antenna) {
        const double gain = std::pow(10.0, settings.gain_error * normal(random) / 20.0);
        const auto error =
            std::polar(gain, radians(uniform(random, settings.phase_error)));
        for (cluster& one : clusters) {
            for (int ray = 0; ray < one.responses.rows(); ++ray) {
                power += std::norm(one.responses(ray, antenna) *= error);
            }
        }
    }
    const double scale = std::sqrt(antennas / power);
    for (cluster& one : clusters) {
        std::for_each_n(one.responses.data(), one.responses.size(), [&](auto& value) {
            value *= scale;
        });
    }
}

} // namespace

void check_channel(const std::string& who, const channel_settings& settings)
{
    one_of(who, "angles", settings.angles, { "paper", "physical" });
    in_range(who, "spread (degrees)", settings.spread, 0.0, 180.0);
    in_range(who, "doppler", settings.doppler.value_or(0.0), 0.0, 0.5);
    in_range(
        who, "estimation_snr (dB)", settings.estimation_snr.value_or(0.0), -100.0, 200.0);
    in_range(who, "user", settings.user, 0, max_users - 1);
    in_range(who, "gain_error (dB)", settings.gain_error, 0.0, 20.0);
    in_range(who, "phase_error (degrees)", settings.phase_error, 0.0, 180.0);
    in_range(who, "uplink_carrier", settings.uplink_carrier.value_or(1.0), 0.1, 10.0);
}

std::vector<cluster> draw_clusters(const antenna_array& array,
                                   const channel_settings& settings,
                                   std::uint64_t drop)
{
    splitmix64 random(settings.seed,
                      { geometry, static_cast<std::uint64_t>(settings.user), drop });
    std::vector<cluster> clusters = paper_clusters(array, settings, random);
    apply_antenna_errors(settings, clusters);
    return clusters;
}

} // namespace gr::tuckercb::kernel
