// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

namespace gr::tuckercb::kernel
{

/// Angles are in degrees: azimuth from the cell's broadside, and zenith from straight up.
struct urban_ray {
    /// In seconds after the first ray.
    double delay;
    /// Its share, before any antenna's gain.
    double power;
    /// Azimuth and zenith of departure, and of arrival.
    double aod, zod, aoa, zoa;
    /// The power that changes its polarization, over that which keeps it: 1 / XPR.
    double cross_power;
};

/// What a drop of `uma` or `umi` drew for one user and the cell that serves it.
struct urban_user {
    /// In metres: from the site along the ground, the part of that which is indoors, and
    /// above the ground.
    double distance, indoor_distance, height;
    /// In degrees from the cell's broadside.
    double azimuth;
    bool indoor;
    /// Indoors, it is the line of sight to the building.
    bool line_of_sight;

    /// In dB. Positive shadowing means more power.
    double path_loss, penetration_loss, shadowing;
    /// In dB: those three with the gain of one antenna toward the user.
    double coupling_gain;
    /// In dB: the cell's power over that of the other cells, without and with noise.
    double sir, sinr;

    /// In dB; minus infinity without a direct ray.
    double k_factor;
    /// The RMS spreads that the rays were drawn for, in seconds and degrees.
    double delay_spread, asd, asa, zsd, zsa;

    /// Cluster by cluster. A direct ray comes first.
    std::vector<urban_ray> rays;
};

} // namespace gr::tuckercb::kernel
