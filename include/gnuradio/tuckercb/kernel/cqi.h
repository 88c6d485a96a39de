// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/layout.h>

namespace gr::tuckercb::kernel
{

/// The channel quality indicator (CQI) of one layer, which a scheduler needs beside its
/// direction. Both figures are power ratios.
///
/// It is sent as one byte. The high five bits give the gain, from -30 to 16.5 dB in steps
/// of 1.5. The low three give the error, from 2 to -22 dB in steps of 4; their last value
/// stands for any error below -24 dB, which the scheduler takes as none.
struct TUCKERCB_API cqi {
    /// The channel's power along the direction, for each antenna.
    double gain;
    /// The power beside the direction, over that along it.
    double error;

    /// `channel` must be the one that was encoded: with a predictor, the forecast.
    static cqi
    measure(const layout& channels, const sample* channel, const sample* layer_direction);

    /// Whether the gain lies beyond what the byte can state.
    bool is_clipped() const;

    std::uint8_t pack() const;
    static cqi unpack(std::uint8_t byte);
};

} // namespace gr::tuckercb::kernel
