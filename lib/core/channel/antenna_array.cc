// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/tuckercb/kernel/antenna_array.h>

#include "channel/angles.h"
#include "checks.h"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace gr::tuckercb::kernel
{
namespace
{

constexpr auto who = "array";
constexpr double spacing = 0.5;

/// The numbers of "8x4"; none if the text is anything else.
tensor_shape parse_sizes(const std::string& text)
{
    tensor_shape sizes;
    const char* const end = text.data() + text.size();
    for (const char* next = text.data();;) {
        const auto [stop, error] = std::from_chars(next, end, sizes.emplace_back());
        if (error != std::errc() || (stop != end && *stop != 'x')) {
            return {};
        }
        if (stop == end) {
            return sizes;
        }
        next = stop + 1;
    }
}

} // namespace

antenna_array::antenna_array(const std::string& description)
{
    const std::size_t colon = description.find(':');
    const std::string kind = description.substr(0, colon);
    d_shape = parse_sizes(description.substr(colon + 1));
    d_polarizations = kind == "ura" && d_shape.size() == 3 && d_shape[2] == 2 ? 2 : 1;
    const bool known = (kind == "ula" && d_shape.size() == 1) || d_polarizations == 2 ||
                       ((kind == "ura" || kind == "ucca") && d_shape.size() == 2);
    if (!known) {
        refuse(who,
               "'",
               description,
               "' is not ura:HxV, ura:HxVx2, ula:N or ucca:RINGSxSPOKES, as in ura:8x8");
    }
    const int antennas = antennas_in(who, d_shape);
    for (int antenna = 0; antenna < antennas; ++antenna) {
        const int fast = antenna % d_shape[0];
        const int slow = antenna % (antennas / d_polarizations) / d_shape[0];
        if (kind == "ucca") {
            const double radius = spacing * (fast + 1);
            const double spoke = two_pi * (slow + 1) / d_shape[1];
            d_positions.push_back(
                { radius * std::cos(spoke), radius * std::sin(spoke), 0.0 });
        } else {
            d_positions.push_back({ 0.0, spacing * fast, spacing * slow });
        }
    }
}

antenna_array::antenna_array(std::vector<vector3> positions,
                             tensor_shape shape,
                             int polarizations)
    : d_positions(std::move(positions)), d_shape(std::move(shape)),
      d_polarizations(in_range(who, "polarizations", polarizations, 1, 2))
{
    if (antennas() % d_polarizations != 0) {
        refuse(
            who, "two polarizations need an even number of antennas, not ", antennas());
    }
    in_range(who, "the number of positions", d_positions.size(), 1, max_antennas);
    if (d_shape.empty()) {
        d_shape = { antennas() };
    }
    if (const int size = antennas_in(who, d_shape); size != antennas()) {
        refuse(who,
               "shape ",
               to_string(d_shape),
               " has ",
               size,
               " antennas, but the array has ",
               antennas());
    }
    for (int antenna = 0; antenna < antennas(); ++antenna) {
        for (const double coordinate : d_positions[antenna]) {
            in_range(who,
                     "a coordinate of antenna " + std::to_string(antenna),
                     coordinate,
                     -1e9,
                     1e9);
        }
    }
}

bool antenna_array::is_panel() const
{
    return std::all_of(d_positions.begin(), d_positions.end(), [&](const vector3& at) {
        return std::abs(at[0] - d_positions[0][0]) < 1e-9;
    });
}

std::vector<std::complex<double>> antenna_array::response(const vector3& direction) const
{
    std::vector<std::complex<double>> phasors;
    phasors.reserve(d_positions.size());
    const std::size_t places = d_positions.size() / d_polarizations;
    for (const vector3& at : d_positions) {
        const double path =
            at[0] * direction[0] + at[1] * direction[1] + at[2] * direction[2];
        const std::size_t other = phasors.size() - places; // The other slant, as a rule.
        const bool repeats = phasors.size() >= places && d_positions[other] == at;
        phasors.push_back(repeats ? phasors[other] : std::polar(1.0, two_pi * path));
    }
    return phasors;
}

vector3 direction_from_broadside(double azimuth, double elevation)
{
    const double level = std::cos(radians(elevation));
    return { level * std::cos(radians(azimuth)),
             level * std::sin(radians(azimuth)),
             std::sin(radians(elevation)) };
}

} // namespace gr::tuckercb::kernel
