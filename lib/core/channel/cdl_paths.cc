// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel/cdl_tables.h"
#include "channel/draws.h"
#include "channel/paths.h"

namespace gr::tuckercb::kernel
{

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
        const double power = ratio_of_db(power_db);
        if (profile.line_of_sight && clusters.empty()) {
            clusters.push_back({ delay, { path_at(centre, power, 0.0) }, true });
            continue;
        }
        const auto offsets = coupled_offsets(random, all_ray_pairs());
        const cdl_angles& spread = profile.spread;
        clusters.push_back({ delay, {}, false });
        for (int ray = 0; ray < rays_per_cluster; ++ray) {
            clusters.back().paths.push_back(path_at(
                { centre.departure_azimuth + spread.departure_azimuth * offsets[0][ray],
                  centre.arrival_azimuth + spread.arrival_azimuth * offsets[1][ray],
                  centre.departure_zenith + spread.departure_zenith * offsets[2][ray],
                  centre.arrival_zenith + spread.arrival_zenith * offsets[3][ray] },
                power / rays_per_cluster,
                ratio_of_db(-profile.cross_polarization_db)));
        }
    }
    return clusters;
}

} // namespace gr::tuckercb::kernel
