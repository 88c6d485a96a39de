// SPDX-License-Identifier: GPL-3.0-or-later

#include "checks.h"

#include "simd/overlap.h"

#include <algorithm>
#include <cmath>
#include <iomanip>

namespace gr::tuckercb::kernel
{

std::size_t one_of(const std::string& who,
                   const std::string& what,
                   const std::string& value,
                   const std::vector<std::string>& choices)
{
    const auto found = std::find(choices.begin(), choices.end(), value);
    if (found == choices.end()) {
        refuse(who, what, " is '", value, "', but must be one of ", join(choices));
    }
    return found - choices.begin();
}

void check_storage(const std::string& who, const std::string& what, double entries)
{
    if (entries > max_stored_entries) {
        refuse(who,
               what,
               " would hold ",
               std::setprecision(15),
               entries,
               " entries, but the limit is 2^26 = ",
               max_stored_entries);
    }
}

int antennas_in(const std::string& who, const tensor_shape& shape)
{
    if (shape.empty()) {
        refuse(who, "the shape is empty; give the size of each mode, as in 8x8");
    }
    double antennas = 1.0;
    for (const int size : shape) {
        if (size < 1) {
            refuse(who,
                   "shape ",
                   to_string(shape),
                   " has a size below 1, and so no antennas");
        }
        antennas *= size;
    }
    if (antennas > max_antennas) {
        refuse(who,
               "shape ",
               to_string(shape),
               " has ",
               std::setprecision(15),
               antennas,
               " antennas, but the limit is ",
               max_antennas);
    }
    return static_cast<int>(antennas);
}

std::string to_string(const tensor_shape& shape)
{
    std::string text;
    for (const int size : shape) {
        text += (text.empty() ? "" : "x") + std::to_string(size);
    }
    return text;
}

std::string counted(std::int64_t count, const std::string& noun)
{
    return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

std::string join(const std::vector<std::string>& words)
{
    std::string text;
    for (const auto& word : words) {
        text += (text.empty() ? "" : ", ") + word;
    }
    return text;
}

bool is_finite(const sample* values, int size)
{
    return std::isfinite(power_of(values, size));
}

bool normalize(sample* direction, int size)
{
    const double power = power_of(direction, size);
    if (!(power > 0.0 && std::isfinite(power))) {
        return false;
    }
    const double scale = 1.0 / std::sqrt(power);
    auto* const parts = reinterpret_cast<float*>(direction);
    for (int i = 0; i < 2 * size; ++i) {
        parts[i] = static_cast<float>(scale * parts[i]);
    }
    return true;
}

bool has_direction(const sample* channel, int size)
{
    const double power = power_of(channel, size);
    return power > 0.0 && std::isfinite(power);
}

} // namespace gr::tuckercb::kernel
