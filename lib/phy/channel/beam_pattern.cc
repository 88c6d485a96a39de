// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/tuckercb/kernel/beam_pattern.h>

#include "checks.h"

#include <volk/volk.h>
#include <volk/volk_alloc.hh>

#include <algorithm>
#include <cmath>

namespace gr::tuckercb::kernel
{
namespace
{

/// Steps of 3 degrees along the angle that is not shown.
constexpr int hidden_points = 61;

double angle_at(int point, int points) { return -90.0 + 180.0 * point / (points - 1); }

} // namespace

struct beam_pattern::state {
    int antennas = 0;
    int polarizations = 1;
    int points = 0;
    volk::vector<sample> responses; ///< points x hidden_points x antennas
    volk::vector<sample> direction;
};

beam_pattern::beam_pattern(const antenna_array& array,
                           const std::string& axis,
                           int points)
    : d_state(std::make_unique<state>())
{
    constexpr auto who = "beam_pattern";
    const bool azimuth = one_of(who, "axis", axis, { "azimuth", "elevation" }) == 0;
    d_state->points = in_range(who, "points", points, 2, 1024);
    d_state->antennas = array.antennas();
    d_state->polarizations = array.polarizations();
    d_state->direction.resize(array.antennas());
    for (int point = 0; point < points; ++point) {
        for (int other = 0; other < hidden_points; ++other) {
            const double shown = angle_at(point, points);
            const double hidden = angle_at(other, hidden_points);
            for (const auto value :
                 array.response(azimuth ? direction_from_broadside(shown, hidden)
                                        : direction_from_broadside(hidden, shown))) {
                d_state->responses.emplace_back(value);
            }
        }
    }
}

beam_pattern::~beam_pattern() = default;

void beam_pattern::gains(const sample* channel, float* decibels)
{
    const int antennas = d_state->antennas;
    const int alike = antennas / d_state->polarizations; // The polarizations' powers add.
    std::fill_n(decibels, d_state->points, floor_db);
    if (!has_direction(channel, antennas)) {
        return;
    }
    double power = 0.0;
    for (int antenna = 0; antenna < antennas; ++antenna) {
        power += std::norm(std::complex<double>(channel[antenna]));
    }
    for (int antenna = 0; antenna < antennas; ++antenna) {
        d_state->direction[antenna] =
            sample(std::complex<double>(channel[antenna]) / std::sqrt(power * alike));
    }
    const sample* response = d_state->responses.data();
    for (int point = 0; point < d_state->points; ++point) {
        float largest = 0.0F;
        for (int other = 0; other < hidden_points; ++other, response += antennas) {
            float total = 0.0F;
            for (int first = 0; first < antennas; first += alike) {
                sample gain;
                volk_32fc_x2_conjugate_dot_prod_32fc(
                    &gain, &d_state->direction[first], response + first, alike);
                total += std::norm(gain);
            }
            largest = std::max(largest, total);
        }
        decibels[point] = std::max(floor_db, 10.0F * std::log10(largest));
    }
}

} // namespace gr::tuckercb::kernel
