// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// Measures of a receiver's faults, from the frames that it gives.

#include <gnuradio/tuckercb/kernel/types.h>

#include <optional>

namespace gr::tuckercb::kernel
{

sample mean_of(const sample* samples, int count);

/// The share of real and imaginary parts that pile up at the largest magnitude.
double clipped_share(const sample* samples, int count);

/// The DC offset. With a carrier offset it lies on a carrier, so it is averaged over many
/// frames, which leaves that carrier's own signal alone.
class dc_tracker
{
public:
    void add_frame(const sample* samples, int count);
    sample value() const { return d_value; }

private:
    sample d_value;
    int d_frames = 0;
};

/// The sample clock, from the times at which frames arrive.
class clock_tracker
{
public:
    explicit clock_tracker(int frame_samples) : d_frame_samples(frame_samples) {}

    /// The frame began `delay` samples after `position`.
    void add_frame(std::uint16_t slot, std::int64_t position, double delay);

    /// By how much it is fast, in parts per million.
    double ppm() const;

private:
    struct arrival {
        std::uint16_t slot;
        std::int64_t position;
        double delay;
    };

    int d_frame_samples;
    std::optional<arrival> d_last;
    /// Sums that forget: of the samples that were due, and of those beyond them.
    double d_due = 0.0;
    double d_excess = 0.0;
};

} // namespace gr::tuckercb::kernel
