// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// The channel's random numbers.

#include "kernel/random.h"

#include <gnuradio/tuckercb/kernel/types.h>

#include <boost/random/normal_distribution.hpp>
#include <boost/random/uniform_real_distribution.hpp>

namespace gr::tuckercb::kernel
{

/// Each purpose draws from its own stream, so one setting never changes another's draws.
enum purpose : std::uint64_t { geometry, fading, noise, antenna_errors, timing };

inline double uniform(splitmix64& random, double half_width)
{
    return half_width * boost::random::uniform_real_distribution<>(-1.0, 1.0)(random);
}

inline double normal(splitmix64& random)
{
    return boost::random::normal_distribution<>()(random);
}

/// Adds complex Gaussian noise of this RMS. Its parts are cut off at 4.3 deviations.
inline void
add_noise(portable_normal& normal, float deviation, sample* values, std::size_t count)
{
    const float part = deviation * std::sqrt(0.5F);
    for (std::size_t i = 0; i < count; ++i) {
        const float real = normal();
        values[i] += sample(part * real, part * normal());
    }
}

} // namespace gr::tuckercb::kernel
