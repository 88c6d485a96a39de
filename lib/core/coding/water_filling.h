// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// Reverse water-filling in whole numbers, so that both ends share the bits out alike.

#include "coding/model_code.h"

#include <algorithm>
#include <functional>

namespace gr::tuckercb::kernel
{

/// About what a direction saves over a vector, whose phase and length would also count.
constexpr int free_bits = 5;

/// No real number is given more bits than this: a float would not resolve them.
constexpr int most_bits_per_part = 14;

/// What a complex coordinate gets, in 64ths of a bit: one bit for each octave above the
/// water.
constexpr int rate_at(int level, int water)
{
    return std::clamp(water - level, 0, 2 * most_bits_per_part * levels_per_octave);
}

/// The smallest water level that is `enough`, or else the one that gives out all there
/// is.
inline int first_water_level(const std::function<bool(int)>& enough)
{
    int low = 0;
    int high = lowest_level + 2 * most_bits_per_part * levels_per_octave;
    while (low < high) {
        const int middle = (low + high) / 2;
        if (enough(middle)) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    return low;
}

/// The smallest water level at which the coordinates' rates reach `bits`.
inline int water_level(const std::vector<int>& levels, int bits)
{
    return first_water_level([&](int water) {
        int total = 0;
        for (const int level : levels) {
            total += rate_at(level, water);
        }
        return total >= bits * levels_per_octave;
    });
}

} // namespace gr::tuckercb::kernel
