// SPDX-License-Identifier: GPL-3.0-or-later
#include "rays.h"

#include "channel/angles.h"
#include "channel/draws.h"
#include "channel/urban.h"
#include "checks.h"
#include "portable.h"

#include <algorithm>

namespace gr::tuckercb::kernel
{
namespace
{

/// How a ray couples the station's vertical and horizontal field to the user's vertical
/// antennas, and then to its horizontal ones.
using coupling = std::array<std::array<double, 2>, 2>;

/// The rays of one path, which fade independently: TR 38.901 equations 7.5-22 and 7.5-29.
/// A path has the first `rays` of them.
std::array<coupling, 4> couplings_of(const path& one, int rays)
{
    const double kept = std::sqrt(one.power);
    const double crossed = std::sqrt(one.power * one.cross_power);
    return { { { { { kept, 0.0 }, { 0.0, rays == 1 ? -kept : 0.0 } } },
               { { { 0.0, crossed }, { 0.0, 0.0 } } },
               { { { 0.0, 0.0 }, { crossed, 0.0 } } },
               { { { 0.0, 0.0 }, { 0.0, kept } } } } };
}

/// The two slants of an array see the vertical field alike, and the horizontal one with
/// opposite signs. The user's antennas lie along `line`.
cluster meet_arrays(const antenna_array& array,
                    const path_cluster& drawn,
                    const channel_settings& settings,
                    const vector3& line)
{
    const double carrier = settings.uplink_carrier.value_or(1.0);
    const int polarizations = array.polarizations();
    const int antennas = array.antennas();
    const int rays = polarizations == 1 || drawn.line_of_sight
                         ? 1
                         : 2 * std::min(settings.receivers, 2);
    cluster met{ drawn.delay,
                 matrix(rays * static_cast<int>(drawn.paths.size()),
                        antennas * settings.receivers),
                 {},
                 !drawn.line_of_sight,
                 rays };
    std::complex<double>* value = met.responses.data();
    for (const path& one : drawn.paths) {
        const auto response = array.response({ one.departure[0] * carrier,
                                               one.departure[1] * carrier,
                                               one.departure[2] * carrier });
        const double step = 0.5 * two_pi * carrier *
                            (one.arrival[0] * line[0] + one.arrival[1] * line[1]);
        const std::array<coupling, 4> couplings = couplings_of(one, rays);
        for (int ray = 0; ray < rays; ++ray) {
            for (int receiver = 0; receiver < settings.receivers; ++receiver) {
                const auto [vertical, horizontal] =
                    couplings[ray][receiver % polarizations];
                const int place = receiver / polarizations;
                const std::complex<double> turn = std::polar(1.0, step * place);
                for (int antenna = 0; antenna < antennas; ++antenna) {
                    const bool opposite = 2 * antenna >= antennas;
                    *value++ = portable_product(response[antenna], turn) *
                               (vertical + (opposite ? -horizontal : horizontal));
                }
            }
            met.heading_cosines.push_back(one.arrival[0]);
        }
    }
    return met;
}

/// Applies each antenna's gain and phase error, and scales to unit mean power.
void apply_antenna_errors(const channel_settings& settings,
                          std::vector<cluster>& clusters)
{
    splitmix64 random(settings.seed, { antenna_errors });
    const int columns = clusters.front().responses.columns();
    const int antennas = columns / settings.receivers;
    std::vector<std::complex<double>> errors(antennas);
    for (std::complex<double>& error : errors) {
        const double gain = std::pow(10.0, settings.gain_error * normal(random) / 20.0);
        error = std::polar(gain, radians(uniform(random, settings.phase_error)));
    }
    double power = 0.0;
    for (cluster& one : clusters) {
        for (std::size_t first = 0; first < one.responses.size(); first += antennas) {
            std::complex<double>* const values = one.responses.data() + first;
            for (int antenna = 0; antenna < antennas; ++antenna) {
                values[antenna] = portable_product(values[antenna], errors[antenna]);
                power += portable_power(values[antenna]);
            }
        }
    }
    const double scale = std::sqrt(columns / power);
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
    in_range(who, "receivers", settings.receivers, 1, max_receivers);
    in_range(who, "user", settings.user, 0, max_users - 1);
    in_range(who, "gain_error (dB)", settings.gain_error, 0.0, 20.0);
    in_range(who, "phase_error (degrees)", settings.phase_error, 0.0, 180.0);
    in_range(who, "uplink_carrier", settings.uplink_carrier.value_or(1.0), 0.1, 10.0);
    one_of(who,
           "channel",
           settings.channel,
           { "paper", "cdl-a", "cdl-b", "cdl-c", "cdl-d", "cdl-e", "uma", "umi" });
    one_of(who, "element", settings.element, { "sector", "isotropic" });
    in_range(who, "subband_spacing (Hz)", settings.subband_spacing, 1e3, 1e9);
    in_range(who, "delay_spread (seconds)", settings.delay_spread, 0.0, 1e-3);
    in_range(who, "timing_offset (seconds)", settings.timing_offset, 0.0, 1e-3);
    in_range(who, "drift (degrees per slot)", settings.drift, -60.0, 60.0);
    in_range(who, "indoor (share of the users)", settings.indoor, 0.0, 1.0);
    in_range(
        who, "indoor_speed (km/h)", settings.indoor_speed.value_or(0.0), 0.0, 1000.0);
    in_range(who, "tilt (degrees)", settings.tilt, -90.0, 90.0);
    in_range(who, "subarray (elements)", settings.subarray, 1, 32);
    in_range(who, "model_release", settings.model_release, 18, 19);
    if (settings.cells != 1 && settings.cells != 57) {
        refuse(who, "cells is ", settings.cells, ", but must be 1 or 57");
    }
    if (is_urban(settings)) {
        in_range(who, "carrier (Hz) of " + settings.channel, settings.carrier, 5e8, 1e11);
    }
}

std::vector<cluster> draw_clusters(const antenna_array& array,
                                   const channel_settings& settings,
                                   std::uint64_t drop,
                                   double moved,
                                   const std::optional<urban_user>& user)
{
    splitmix64 random(settings.seed,
                      { geometry, static_cast<std::uint64_t>(settings.user), drop });
    const auto model = settings.channel == "paper" ? paper_paths : cdl_paths;
    const std::vector<path_cluster> paths =
        user ? urban_paths(array, settings, *user, moved, random)
             : model(array, settings, moved, random);
    const vector3 line = direction_from_broadside(uniform(random, 180.0), 0.0);
    std::vector<cluster> clusters;
    clusters.reserve(paths.size());
    for (const path_cluster& drawn : paths) {
        clusters.push_back(meet_arrays(array, drawn, settings, line));
    }
    apply_antenna_errors(settings, clusters);
    return clusters;
}

} // namespace gr::tuckercb::kernel
