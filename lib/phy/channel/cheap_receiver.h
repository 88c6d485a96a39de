// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "random.h"

#include <gnuradio/tuckercb/kernel/sample_channel.h>

namespace gr::tuckercb::kernel
{

/// A windowed sinc that reaches so many samples to each side.
double interpolation_tap(double distance, int reach);

/// One user's `radio_faults`, on samples in place.
class cheap_receiver
{
public:
    cheap_receiver(const sample_channel_settings& settings, int user);

    /// The sample clock and the oscillator, which come before the noise.
    void tune(sample* values, std::size_t count);

    /// The IQ imbalance, the DC and the converter.
    void convert(sample* values, std::size_t count) const;

private:
    void resample(sample* values, std::size_t count);

    radio_faults d_faults;
    double d_signal_power;
    double d_error; ///< Of the crystal, as a share.
    splitmix64 d_random;
    double d_turns = 0.0;
    std::vector<float> d_taps;
    std::vector<sample> d_past; ///< A ring, stored twice so that any window is whole.
    std::size_t d_newest = 0;
    double d_lag;
};

} // namespace gr::tuckercb::kernel
