// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "random.h"

#include <gnuradio/tuckercb/kernel/cluster_channel.h>

namespace gr::tuckercb::kernel
{

/// A ray as a model draws it, before it meets the array.
struct path {
    vector3 departure;
    /// With the element's gain.
    double power;
    /// The power that changes its polarization, over that which keeps it.
    double cross_power;
    /// Where it comes from at the user, who moves along x.
    vector3 arrival;
};

struct path_cluster {
    /// In units of the RMS delay spread.
    double delay = 0.0;
    std::vector<path> paths;
    bool line_of_sight = false;
};

constexpr int rays_per_cluster = 20;

inline double ratio_of_db(double decibels) { return std::pow(10.0, 0.1 * decibels); }
inline double db_of_ratio(double power) { return 10.0 * std::log10(power); }

/// Each row of Table 7.5-3 of TR 38.901 is a pair of rays.
inline std::vector<int> all_ray_pairs() { return { 0, 1, 2, 3, 4, 5, 6, 7, 8, 9 }; }

/// The offsets of those rays from their cluster's centre, for a spread of 1. Each of a
/// ray's four angles has them in another random order, which couples them at random.
std::array<std::vector<double>, 4> coupled_offsets(splitmix64& random,
                                                   const std::vector<int>& pairs);

/// Table 7.3-1, as a power ratio to broadside.
double sector_gain(const vector3& toward);

/// Users lie within this many degrees of azimuth from broadside.
constexpr double sector_edge = 60.0;

/// A bearing that has moved by `moved` degrees, turning back at the sector's edges.
inline double drifted(double bearing, double moved)
{
    const double from_edge =
        std::remainder(bearing + moved + sector_edge, 4 * sector_edge);
    return moved == 0.0 ? bearing : std::abs(from_edge) - sector_edge;
}

/// The paper's model.
std::vector<path_cluster> paper_paths(const antenna_array& array,
                                      const channel_settings& settings,
                                      double moved,
                                      splitmix64& random);

/// The profile of TR 38.901 section 7.7.1 that `settings.channel` names.
std::vector<path_cluster> cdl_paths(const antenna_array& array,
                                    const channel_settings& settings,
                                    double moved,
                                    splitmix64& random);

} // namespace gr::tuckercb::kernel
