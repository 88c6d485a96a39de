// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/waveform.h>

namespace gr::tuckercb::kernel
{

/// A modulation and coding scheme: square QAM under a code of rate k / (k + 1).
struct mcs {
    int bits_per_symbol;
    int k;
    /// In dB. For an adaptive one, under 1% of packets fail there in white noise. A fixed
    /// one has 4 dB or more to spare, because its packets are not sent again.
    double least_sinr;

    double efficiency() const { return bits_per_symbol * k / (k + 1.0); }
};

/// Those that a waveform may use, slowest first. The order is part of its format.
inline std::vector<mcs> mcs_table(const waveform& format)
{
    if (!format.is_adaptive()) {
        return { format.bits_per_symbol() == 2 ? mcs{ 2, 1, 9.0 } : mcs{ 4, 1, 16.0 } };
    }
    return { { 2, 1, 4.5 },  { 2, 3, 7.5 },  { 4, 1, 10.5 }, { 4, 2, 13.0 },
             { 4, 3, 14.5 }, { 6, 2, 18.5 }, { 6, 3, 20.0 }, { 6, 5, 22.0 },
             { 8, 3, 26.0 }, { 8, 5, 28.0 } };
}

} // namespace gr::tuckercb::kernel
