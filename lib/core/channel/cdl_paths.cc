// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel/angles.h"
#include "channel/cdl_tables.h"
#include "channel/draws.h"
#include "channel/paths.h"

#include <algorithm>

namespace gr::tuckercb::kernel
{
namespace
{

using ray_offsets = std::array<double, rays_per_cluster>;

/// Table 7.5-3, in a random order: that couples a ray's four angles at random.
ray_offsets shuffled_offsets(splitmix64& random)
{
    constexpr std::array<double, rays_per_cluster / 2> sizes{
        0.0447, 0.1413, 0.2492, 0.3715, 0.5129, 0.6797, 0.8844, 1.1481, 1.5195, 2.1551
    };
    ray_offsets offsets{};
    for (std::size_t ray = 0; ray < offsets.size(); ++ray) {
        offsets[ray] = ray % 2 == 0 ? sizes[ray / 2] : -sizes[ray / 2];
        std::swap(offsets[ray],
                  offsets[random() % (ray + 1)]); // std::shuffle is not portable.
    }
    return offsets;
}

/// Table 7.3-1, as a power ratio to broadside.
double sector_gain(const vector3& toward)
{
    const auto loss = [](double angle) {
        return 12.0 * std::pow(angle / radians(65.0), 2);
    };
    const double total =
        loss(std::atan2(toward[1], toward[0])) + loss(std::asin(toward[2]));
    return std::pow(10.0, -0.1 * std::min(total, 30.0));
}

} // namespace

// The user's antennas are isotropic, and it moves level in a random direction.
std::vector<path_cluster> cdl_paths(const antenna_array& array,
                                    const channel_settings& settings,
                                    double moved,
                                    splitmix64& random)
{
    const cdl_profile& profile = cdl_profile_named(settings.channel);
    const bool in_sectors = settings.element == "sector" && array.is_panel();
    const double bearing = drifted(uniform(random, sector_edge), moved);
    const double heading = uniform(random, 180.0);
    const auto path_at = [&](const cdl_angles& at, double power, double cross_power) {
        const vector3 departure = direction_from_broadside(at.departure_azimuth + bearing,
                                                           90.0 - at.departure_zenith);
        return path{ departure,
                     power * (in_sectors ? sector_gain(departure) : 1.0),
                     cross_power,
                     direction_from_broadside(at.arrival_azimuth - heading,
                                              90.0 - at.arrival_zenith) };
    };

    std::vector<path_cluster> clusters;
    for (const auto& [delay, power_db, centre] : profile.clusters) {
        const double power = std::pow(10.0, 0.1 * power_db);
        if (profile.line_of_sight && clusters.empty()) {
            clusters.push_back({ delay, { path_at(centre, power, 0.0) }, true });
            continue;
        }
        std::array<ray_offsets, 4> offsets{};
        std::generate(
            offsets.begin(), offsets.end(), [&] { return shuffled_offsets(random); });
        const cdl_angles& spread = profile.spread;
        clusters.push_back({ delay, {}, false });
        for (int ray = 0; ray < rays_per_cluster; ++ray) {
            clusters.back().paths.push_back(path_at(
                { centre.departure_azimuth + spread.departure_azimuth * offsets[0][ray],
                  centre.arrival_azimuth + spread.arrival_azimuth * offsets[1][ray],
                  centre.departure_zenith + spread.departure_zenith * offsets[2][ray],
                  centre.arrival_zenith + spread.arrival_zenith * offsets[3][ray] },
                power / rays_per_cluster,
                std::pow(10.0, -0.1 * profile.cross_polarization_db)));
        }
    }
    return clusters;
}

} // namespace gr::tuckercb::kernel
