// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel/angles.h"
#include "channel/draws.h"
#include "channel/urban.h"

#include <algorithm>

namespace gr::tuckercb::kernel
{
namespace
{

/// Rays of a cluster that share a delay.
struct sub_cluster {
    /// In units of the cluster's delay spread.
    double delay;
    /// Rows of Table 7.5-3.
    std::vector<int> pairs;
};

/// Table 7.5-5 splits the two strongest clusters.
const std::vector<sub_cluster>& sub_clusters(bool split)
{
    static const std::vector<sub_cluster> one{ { 0.0, all_ray_pairs() } };
    static const std::vector<sub_cluster> three{ { 0.0, { 0, 1, 2, 3, 9 } },
                                                 { 1.28, { 4, 5, 8 } },
                                                 { 2.56, { 6, 7 } } };
    return split ? three : one;
}

/// Steps 5 and 6: each cluster's delay, and its share of the scattered power.
std::vector<urban_ray>
draw_profile(const urban_column& table, double delay_spread, splitmix64& random)
{
    std::vector<double> delays(table.clusters);
    for (double& delay : delays) {
        delay = -table.delay_scaling * std::log(0.5 - uniform(random, 0.5));
    }
    std::sort(delays.begin(), delays.end());
    std::vector<urban_ray> clusters(delays.size());
    double total = 0.0;
    for (std::size_t n = 0; n < delays.size(); ++n) {
        const double delay = delays[n] - delays[0];
        clusters[n].delay = delay * delay_spread;
        clusters[n].power = std::exp(-delay * (1.0 - 1.0 / table.delay_scaling)) *
                            ratio_of_db(table.cluster_shadowing * normal(random));
        total += clusters[n].power;
    }
    for (urban_ray& one : clusters) {
        one.power /= total;
    }
    return clusters;
}

/// Step 7 for the clusters' centres: the weaker, the farther from the `mean` direction.
void draw_centres(const urban_column& table,
                  const urban_user& user,
                  const urban_ray& mean,
                  std::vector<urban_ray>& clusters,
                  splitmix64& random)
{
    const bool direct = propagation_of(user) == propagation::los;
    const double k = user.k_factor;
    const double azimuth_scaling =
        table.azimuth_scaling *
        (direct ? 1.1035 + k * (-0.028 + k * (-0.002 + k * 0.0001)) : 1.0);
    const double zenith_scaling =
        table.zenith_scaling *
        (direct ? 1.3086 + k * (0.0339 + k * (-0.0077 + k * 0.0002)) : 1.0);
    std::vector<double> powers(clusters.size());
    for (std::size_t n = 0; n < powers.size(); ++n) {
        powers[n] = clusters[n].power + (n == 0 ? ratio_of_db(k) : 0.0);
    }
    const double strongest = *std::max_element(powers.begin(), powers.end());

    const auto draw = [&](double urban_ray::*angle, double spread, bool is_azimuth) {
        double anchor = 0.0; // The first cluster lies on a direct ray.
        for (std::size_t n = 0; n < powers.size(); ++n) {
            const double weakness = std::log(strongest / powers[n]);
            const double size = is_azimuth ? std::sqrt(weakness) / 0.7 / azimuth_scaling
                                           : weakness / zenith_scaling;
            const double sign = chance(random, 0.5) ? 1.0 : -1.0;
            const double offset = spread * (sign * size + normal(random) / 7.0);
            anchor = direct && n == 0 ? offset : anchor;
            clusters[n].*angle = mean.*angle + offset - anchor;
        }
    };
    draw(&urban_ray::aod, user.asd, true);
    draw(&urban_ray::zod, user.zsd, false);
    draw(&urban_ray::aoa, user.asa, true);
    draw(&urban_ray::zoa, user.zsa, false);
}

} // namespace

double subarray_gain(const channel_settings& settings, double rise)
{
    const double half_step = 0.25 * two_pi * (rise + std::sin(radians(settings.tilt)));
    if (settings.subarray == 1 || std::abs(std::sin(half_step)) < 1e-9) {
        return settings.subarray;
    }
    return std::pow(std::sin(settings.subarray * half_step) / std::sin(half_step), 2) /
           settings.subarray;
}

std::vector<urban_ray> draw_urban_rays(const channel_settings& settings,
                                       const urban_user& user,
                                       splitmix64& random)
{
    const urban_column table = urban_column_of(settings, user);
    const double k = user.k_factor;
    const double scattered = 1.0 / (1.0 + ratio_of_db(k));
    const double elevation = elevation_of(settings, user);
    const urban_ray mean{ 0.0,
                          1.0 - scattered,
                          user.azimuth,
                          90.0 - elevation + table.zod_offset,
                          std::remainder(user.azimuth + 180.0, 360.0),
                          user.indoor ? 90.0 : 90.0 + elevation,
                          0.0 };
    std::vector<urban_ray> clusters = draw_profile(table, user.delay_spread, random);
    draw_centres(table, user, mean, clusters, random);

    std::vector<urban_ray> rays;
    double delay_scaling = 1.0;
    if (propagation_of(user) == propagation::los) {
        rays.push_back(mean);
        delay_scaling = 0.7705 + k * (-0.0433 + k * (0.0002 + k * 0.000017));
    }
    std::stable_sort(clusters.begin(), clusters.end(), [](const auto& a, const auto& b) {
        return a.power > b.power;
    });
    const double least = clusters[0].power * ratio_of_db(-25.0);
    const double cluster_zsd = 0.375 * std::pow(10.0, table.mean[lsp::zsd]);
    for (std::size_t n = 0; n < clusters.size() && clusters[n].power >= least; ++n) {
        const urban_ray& centre = clusters[n];
        for (const auto& [delay, pairs] : sub_clusters(n < 2)) {
            const auto offsets = coupled_offsets(random, pairs);
            for (std::size_t ray = 0; ray < offsets[0].size(); ++ray) {
                const auto angle = [&](int which, double around, double spread) {
                    return std::remainder(around + spread * offsets[which][ray], 360.0);
                };
                rays.push_back(
                    { centre.delay / delay_scaling + delay * table.cluster_ds * 1e-9,
                      scattered * centre.power / rays_per_cluster,
                      angle(0, centre.aod, table.cluster_asd),
                      std::abs(angle(1, centre.zod, cluster_zsd)),
                      angle(2, centre.aoa, table.cluster_asa),
                      std::abs(angle(3, centre.zoa, table.cluster_zsa)),
                      ratio_of_db(-table.xpr_mean -
                                  table.xpr_deviation * normal(random)) });
            }
        }
    }
    return rays;
}

// The user's antennas are isotropic, and it moves level in a random direction.
std::vector<path_cluster> urban_paths(const antenna_array& array,
                                      const channel_settings& settings,
                                      const urban_user& user,
                                      double moved,
                                      splitmix64& random)
{
    const bool in_sectors = settings.element == "sector" && array.is_panel();
    const double turned = drifted(user.azimuth, moved) - user.azimuth;
    const double heading = uniform(random, 180.0);
    const double slope = std::sin(radians(settings.tilt));
    std::vector<path_cluster> clusters;
    for (const urban_ray& ray : user.rays) {
        const double delay = ray.delay / user.delay_spread;
        if (clusters.empty() || clusters.back().line_of_sight ||
            clusters.back().delay != delay) {
            clusters.push_back({ delay, {}, ray.cross_power == 0.0 });
        }
        vector3 departure = direction_from_broadside(ray.aod + turned, 90.0 - ray.zod);
        const double gain = subarray_gain(settings, departure[2]) *
                            (in_sectors ? sector_gain(departure) : 1.0);
        // The rows lie a column's length apart, and the tilt's phases run on over them.
        departure[2] = settings.subarray * (departure[2] + slope);
        clusters.back().paths.push_back(
            { departure,
              ray.power * gain,
              ray.cross_power,
              direction_from_broadside(ray.aoa - heading, 90.0 - ray.zoa) });
    }
    return clusters;
}

} // namespace gr::tuckercb::kernel
