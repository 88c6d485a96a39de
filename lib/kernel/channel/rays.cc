// SPDX-License-Identifier: GPL-3.0-or-later
#include "rays.h"

#include "kernel/channel/angles.h"
#include "kernel/channel/draws.h"
#include "kernel/channel/paths.h"
#include "kernel/checks.h"

#include <algorithm>

namespace gr::tuckercb::kernel
{
namespace
{

/// A dual-polarized array sees a path as two rays that fade independently: the vertical
/// part, alike on both slants, and the horizontal part, with opposite signs.
cluster meet_array(const antenna_array& array, const path_cluster& drawn, double carrier)
{
    cluster met{ drawn.delay, {}, {}, !drawn.line_of_sight };
    std::vector<std::complex<double>> values;
    for (const path& one : drawn.paths) {
        const auto response = array.response({ one.departure[0] * carrier,
                                               one.departure[1] * carrier,
                                               one.departure[2] * carrier });
        const bool crosses = array.polarizations() == 2 && one.cross_power > 0.0;
        for (int part = 0; part < (crosses ? 2 : 1); ++part) {
            const double size =
                std::sqrt(one.power * (part == 0 ? 1.0 : one.cross_power));
            for (int antenna = 0; antenna < array.antennas(); ++antenna) {
                const bool opposite = part == 1 && 2 * antenna >= array.antennas();
                values.push_back(response[antenna] * (opposite ? -size : size));
            }
            met.heading_cosines.push_back(one.heading_cosine);
        }
    }
    met.responses =
        matrix(static_cast<int>(met.heading_cosines.size()), array.antennas());
    std::copy(values.begin(), values.end(), met.responses.data());
    return met;
}

/// Applies each antenna's gain and phase error, and scales to unit mean power.
void apply_antenna_errors(const channel_settings& settings,
                          std::vector<cluster>& clusters)
{
    splitmix64 random(settings.seed, { antenna_errors });
    const int antennas = clusters.front().responses.columns();
    double power = 0.0;
    for (int antenna = 0; antenna < antennas; ++antenna) {
        const double gain = std::pow(10.0, settings.gain_error * normal(random) / 20.0);
        const auto error =
            std::polar(gain, radians(uniform(random, settings.phase_error)));
        for (cluster& one : clusters) {
            for (int ray = 0; ray < one.responses.rows(); ++ray) {
                power += std::norm(one.responses(ray, antenna) *= error);
            }
        }
    }
    const double scale = std::sqrt(antennas / power);
    for (cluster& one : clusters) {
        std::for_each_n(one.responses.data(), one.responses.size(), [&](auto& value) {
            value *= scale;
        });
    }
}

} // namespace

void check_channel(const std::string& who, const channel_settings& settings)
{
    one_of(who, "angles", settings.angles, { "paper", "physical" });
    in_range(who, "spread (degrees)", settings.spread, 0.0, 180.0);
    in_range(who, "doppler (cycles per slot)", settings.doppler.value_or(0.0), 0.0, 0.5);
    in_range(
        who, "estimation_snr (dB)", settings.estimation_snr.value_or(0.0), -100.0, 200.0);
    if (settings.speed && settings.doppler) {
        refuse(who, "speed and doppler both set the motion; give one of them");
    }
    in_range(who, "speed (km/h)", settings.speed.value_or(0.0), 0.0, 1000.0);
    in_range(who, "carrier (Hz)", settings.carrier, 1e6, 1e12);
    in_range(who, "report_interval (seconds)", settings.report_interval, 1e-6, 0.64);
    in_range(who, "user", settings.user, 0, max_users - 1);
    in_range(who, "gain_error (dB)", settings.gain_error, 0.0, 20.0);
    in_range(who, "phase_error (degrees)", settings.phase_error, 0.0, 180.0);
    in_range(who, "uplink_carrier", settings.uplink_carrier.value_or(1.0), 0.1, 10.0);
    one_of(who,
           "channel",
           settings.channel,
           { "paper", "cdl-a", "cdl-b", "cdl-c", "cdl-d", "cdl-e" });
    one_of(who, "element", settings.element, { "sector", "isotropic" });
    in_range(who, "subband_spacing (Hz)", settings.subband_spacing, 1e3, 1e9);
    in_range(who, "delay_spread (seconds)", settings.delay_spread, 0.0, 1e-3);
    in_range(who, "timing_offset (seconds)", settings.timing_offset, 0.0, 1e-3);
    in_range(who, "drift (degrees per slot)", settings.drift, -60.0, 60.0);
}

std::vector<cluster> draw_clusters(const antenna_array& array,
                                   const channel_settings& settings,
                                   std::uint64_t drop,
                                   double moved)
{
    splitmix64 random(settings.seed,
                      { geometry, static_cast<std::uint64_t>(settings.user), drop });
    const auto model = settings.channel == "paper" ? paper_paths : cdl_paths;
    std::vector<cluster> clusters;
    for (const path_cluster& drawn : model(array, settings, moved, random)) {
        clusters.push_back(
            meet_array(array, drawn, settings.uplink_carrier.value_or(1.0)));
    }
    apply_antenna_errors(settings, clusters);
    return clusters;
}

} // namespace gr::tuckercb::kernel
