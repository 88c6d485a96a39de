// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel/angles.h"
#include "channel/draws.h"
#include "channel/paths.h"

#include <boost/random/exponential_distribution.hpp>
#include <boost/random/laplace_distribution.hpp>

namespace gr::tuckercb::kernel
{
namespace
{

constexpr int cluster_count = 12;

/// Each ray's angle in degrees.
std::vector<double> draw_angles(splitmix64& random, double centre, double spread)
{
    boost::random::laplace_distribution<> offset(0.0, std::sqrt(0.5)); // RMS 1 degree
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
    // The paper's formula for rings turns with phi and tilts with theta.
    const vector3 way =
        array.is_panel()
            ? vector3{ 0.0, std::cos(radians(theta)), std::cos(radians(phi)) }
            : direction_from_broadside(/*azimuth=*/phi, /*elevation=*/theta);
    return { -way[0], -way[1], -way[2] }; // The paper's phase is exp(-j...).
}

/// The paper has no delays. These are exponential, from 0 and of unit RMS spread.
void draw_delays(splitmix64& random, std::vector<path_cluster>& clusters)
{
    double sum = 0.0;
    double squares = 0.0;
    for (path_cluster& one : clusters) {
        one.delay = &one == clusters.data()
                        ? 0.0
                        : boost::random::exponential_distribution<>()(random);
        sum += one.delay / cluster_count;
        squares += one.delay * one.delay / cluster_count;
    }
    for (path_cluster& one : clusters) {
        one.delay /= std::sqrt(squares - sum * sum);
    }
}

} // namespace

// The paper has no polarization either. Here the two fade alike and independently.
std::vector<path_cluster> paper_paths(const antenna_array& array,
                                      const channel_settings& settings,
                                      double moved,
                                      splitmix64& random)
{
    const double bearing = drifted(uniform(random, sector_edge), moved);
    const std::vector<double> theta = draw_angles(random, bearing, settings.spread);
    const double tilt = uniform(random, 45.0);
    const std::vector<double> phi = draw_angles(random, tilt, settings.spread);
    std::vector<path_cluster> clusters(cluster_count);
    for (std::size_t ray = 0; ray < theta.size(); ++ray) {
        const double arrival = two_pi * uniform(random, 0.5);
        clusters[ray / rays_per_cluster].paths.push_back(
            { direction(array, settings, theta[ray], phi[ray]),
              1.0,
              1.0,
              { std::cos(arrival), std::sin(arrival), 0.0 } });
    }
    draw_delays(random, clusters);
    return clusters;
}

} // namespace gr::tuckercb::kernel
