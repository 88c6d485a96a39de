// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/antenna_array.h>

#include <memory>

namespace gr::tuckercb::kernel
{

/// Where a channel or a direction points, along azimuth or along elevation.
///
/// Each point is the largest gain over the other angle, so the main lobe always shows.
/// A single plane wave peaks at 0 dB.
class TUCKERCB_API beam_pattern
{
public:
    static constexpr float floor_db = -60.0F;

    /// `axis` is `azimuth` or `elevation`; the `points` run from -90 to 90 degrees.
    beam_pattern(const antenna_array& array, const std::string& axis, int points);
    ~beam_pattern();

    /// Writes `points` gains in dB: all `floor_db` if the channel has no direction.
    void gains(const sample* channel, float* decibels);

private:
    struct state;
    std::unique_ptr<state> d_state;
};

} // namespace gr::tuckercb::kernel
