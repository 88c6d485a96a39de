// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// The channel's random numbers.

#include "random.h"

#include <gnuradio/tuckercb/kernel/types.h>

#include <boost/random/normal_distribution.hpp>
#include <boost/random/uniform_real_distribution.hpp>

namespace gr::tuckercb::kernel
{

/// Each purpose draws from its own stream, so one setting never changes another's draws.
enum purpose : std::uint64_t {
    geometry,
    fading,
    noise,
    antenna_errors,
    timing,
    oscillator,
    placement,
    large_scale
};

inline double uniform(splitmix64& random, double half_width)
{
    return half_width * boost::random::uniform_real_distribution<>(-1.0, 1.0)(random);
}

inline bool chance(splitmix64& random, double probability)
{
    return 0.5 + uniform(random, 0.5) < probability;
}

inline double normal(splitmix64& random)
{
    return boost::random::normal_distribution<>()(random);
}

/// Adds complex Gaussian noise of this RMS.
inline void
add_noise(splitmix64& random, float deviation, sample* values, std::size_t count)
{
    boost::random::normal_distribution<float> part(0.0F, std::sqrt(0.5F));
    for (std::size_t i = 0; i < count; ++i) {
        const float real = part(random);
        values[i] += deviation * sample(real, part(random));
    }
}

} // namespace gr::tuckercb::kernel
