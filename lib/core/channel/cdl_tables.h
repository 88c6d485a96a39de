// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string>
#include <vector>

namespace gr::tuckercb::kernel
{

/// In degrees. A zenith angle is 90 at the horizon.
struct cdl_angles {
    double departure_azimuth;
    double arrival_azimuth;
    double departure_zenith;
    double arrival_zenith;
};

struct cdl_cluster {
    /// In units of the RMS delay spread.
    double delay;
    double power_db;
    cdl_angles centre;
};

/// One of Tables 7.7.1-1 to 7.7.1-5 of 3GPP TR 38.901.
struct cdl_profile {
    /// Whether the first cluster is a single ray, the line of sight.
    bool line_of_sight;
    /// The RMS spreads within a cluster.
    cdl_angles spread;
    double cross_polarization_db;
    std::vector<cdl_cluster> clusters;
};

/// `cdl-a` to `cdl-e`.
const cdl_profile& cdl_profile_named(const std::string& name);

} // namespace gr::tuckercb::kernel
