// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// The numbers of UMa and UMi-Street Canyon in 3GPP TR 38.901.

#include <gnuradio/tuckercb/kernel/cluster_channel.h>

namespace gr::tuckercb::kernel
{

/// The large-scale parameters, in the order of step 4 of clause 7.5.
namespace lsp
{
enum : std::size_t { sf, k, ds, asd, asa, zsd, zsa, count };
using values = std::array<double, count>;
} // namespace lsp

enum class propagation { los, nlos, o2i };

inline propagation propagation_of(const urban_user& user)
{
    if (user.indoor) {
        return propagation::o2i;
    }
    return user.line_of_sight ? propagation::los : propagation::nlos;
}

/// A column of Table 7.5-6, with Table 7.5-7 or 7.5-8, for one link.
struct urban_column {
    /// Shadowing and K-factor are in dB, and the spreads in log10 of seconds or degrees.
    lsp::values mean, deviation;
    /// In metres.
    lsp::values correlation_distance;
    /// The lower triangle without its diagonal, row by row.
    std::array<double, lsp::count*(lsp::count - 1) / 2> cross_correlation;
    double delay_scaling;
    /// In dB.
    double xpr_mean, xpr_deviation, cluster_shadowing;
    int clusters;
    /// Tables 7.5-2 and 7.5-4.
    double azimuth_scaling, zenith_scaling;
    /// The spreads within a cluster, in nanoseconds and degrees.
    double cluster_ds, cluster_asd, cluster_asa, cluster_zsa;
    double zod_offset = 0.0;
};

/// Tables 7.2-1 and 7.8-1, in metres and in dBm over 20 MHz.
struct urban_site {
    double spacing, height, least_distance, power;
};

inline urban_site urban_site_of(const channel_settings& settings)
{
    return settings.channel == "uma" ? urban_site{ 500.0, 25.0, 35.0, 49.0 }
                                     : urban_site{ 200.0, 10.0, 10.0, 44.0 };
}

/// For a user whose place and line of sight are drawn.
urban_column urban_column_of(const channel_settings& settings, const urban_user& user);

} // namespace gr::tuckercb::kernel
