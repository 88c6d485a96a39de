// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "random.h"

#include <gnuradio/tuckercb/kernel/cluster_channel.h>

namespace gr::tuckercb::kernel
{

/// Rays that arrive together.
struct cluster {
    /// In units of the RMS delay spread.
    double delay = 0.0;
    /// One ray a row: what each antenna sees of it, for each receiver in turn, with its
    /// share of the power.
    matrix responses;
    /// For each ray, the cosine of its angle to the user's motion.
    std::vector<double> heading_cosines;
    /// False for a line of sight, whose magnitude stays.
    bool fades = true;
    /// So many rays in a row are the polarizations of one path, and share its Doppler.
    int rays_per_path = 1;
};

/// Refuses settings that are out of range.
void check_channel(const std::string& who, const channel_settings& settings);

/// The clusters of one drop, whose powers sum to 1 per antenna, after the bearing has
/// `moved` by so many degrees. An urban channel has the drop's `user`.
std::vector<cluster> draw_clusters(const antenna_array& array,
                                   const channel_settings& settings,
                                   std::uint64_t drop,
                                   double moved = 0.0,
                                   const std::optional<urban_user>& user = {});

} // namespace gr::tuckercb::kernel
