// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// The byte that a `channel_quality` block sends for a layer.

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace gr::tuckercb::kernel
{

/// Powers in even steps of decibels.
struct decibel_scale {
    double first;
    double step;
    int last;

    int level_of(double power) const
    {
        const double place = std::round((10.0 * std::log10(power) - first) / step);
        return place > 0.0 ? static_cast<int>(std::min<double>(place, last)) : 0;
    }
    double power_of(int level) const
    {
        return std::pow(10.0, 0.1 * (first + step * level));
    }
};

struct layer_quality {
    /// Along the direction, for each antenna.
    double gain;
    /// The power beside the direction, over that along it.
    double error;

    static constexpr decibel_scale gains{ -30.0, 1.5, 31 };
    static constexpr decibel_scale errors{ 2.0, -4.0, 7 };

    std::uint8_t pack() const
    {
        return gains.level_of(gain) << 3 | errors.level_of(error);
    }
    static layer_quality unpack(std::uint8_t byte)
    {
        return { gains.power_of(byte >> 3), errors.power_of(byte & 7) };
    }
};

} // namespace gr::tuckercb::kernel
