// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// The urban scenarios of 3GPP TR 38.901. The steps are those of its clause 7.5.

#include "channel/angles.h"
#include "channel/paths.h"
#include "channel/urban_tables.h"

namespace gr::tuckercb::kernel
{

inline bool is_urban(const channel_settings& settings)
{
    return settings.channel == "uma" || settings.channel == "umi";
}

/// Steps 1 to 9, for a user who is anywhere that the central cell is the strongest.
urban_user
draw_urban_user(const channel_settings& settings, int polarizations, std::uint64_t drop);

/// Steps 5 to 9, for a user whose large-scale parameters are drawn.
std::vector<urban_ray> draw_urban_rays(const channel_settings& settings,
                                       const urban_user& user,
                                       splitmix64& random);

/// The user's rays as the tilted panel sends them.
std::vector<path_cluster> urban_paths(const antenna_array& array,
                                      const channel_settings& settings,
                                      const urban_user& user,
                                      double moved,
                                      splitmix64& random);

/// Of the user as the site sees it, in degrees above the horizon.
inline double elevation_of(const channel_settings& settings, const urban_user& user)
{
    return std::atan2(user.height - urban_site_of(settings).height, user.distance) /
           radians(1.0);
}

/// The power gain of the column of elements behind an antenna, toward a direction whose
/// vertical component is `rise`: equation 7.3-1.
double subarray_gain(const channel_settings& settings, double rise);

} // namespace gr::tuckercb::kernel
