// SPDX-License-Identifier: GPL-3.0-or-later
#include "air_clock.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::tuckercb::kernel
{

air_clock::air_clock(std::optional<double> frames_per_second, double latency)
    : d_is_rate_given(frames_per_second), d_rate(frames_per_second),
      d_latency(latency), d_latest{ 0.0, 0.0 }
{
}

bool air_clock::hear(std::uint64_t slot, double now)
{
    const mark latest{ static_cast<double>(slot + 1), now };
    if (latest.frames <= d_latest.frames) {
        return false;
    }
    const bool is_dry = d_is_rate_given && d_measured_since && has_run_dry(latest);
    measure_rate(latest);
    d_latest = latest;
    return is_dry;
}

void air_clock::measure_rate(const mark& latest)
{
    const mark since = d_measured_since.value_or(latest);
    d_measured_since = since;
    if (!d_is_rate_given && latest.time - since.time >= 0.1) {
        const double rate = (latest.frames - since.frames) / (latest.time - since.time);
        d_rate = std::max(10.0, 0.75 * d_rate.value_or(rate) + 0.25 * rate);
        d_measured_since = latest;
    }
}

// Reports come in bursts, so only a deficit longer than a burst counts.
bool air_clock::has_run_dry(const mark& latest)
{
    d_deficit += 0.999 * (latest.time - d_latest.time) -
                 (latest.frames - d_latest.frames) / d_rate.value_or(1.0);
    d_deficit = std::max(d_deficit, 0.0);
    if (d_deficit < 0.25) {
        return false;
    }
    d_deficit = 0.0;
    if (!std::exchange(d_has_waited, false) || d_latency >= 2.0) {
        return false;
    }
    d_latency *= 2;
    return true;
}

std::uint64_t air_clock::lead() const
{
    constexpr double least = 8;
    return static_cast<std::uint64_t>(
        std::clamp(d_rate.value_or(0.0) * d_latency, least, 4000.0));
}

// Where reports fail to come, the guess errs toward too fast, and a full buffer then sets
// the pace. The less is known of the rate, the sooner it does.
bool air_clock::is_due(std::uint64_t slot, double now)
{
    const double silence = std::max(0.0, now - d_latest.time);
    const double since = d_is_rate_given ? 1.0002 * silence * d_rate.value_or(0.0)
                         : d_rate        ? silence * *d_rate * std::exp2(silence / 0.5)
                                         : std::exp2(silence / 0.015) - 1.0;
    const bool due =
        static_cast<double>(slot) < d_latest.frames + since + static_cast<double>(lead());
    d_has_waited = d_has_waited || !due;
    return due;
}

} // namespace gr::tuckercb::kernel
