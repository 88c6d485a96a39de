// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/kernel/waveform.h>

#include "checks.h"
#include "mac/arq.h"
#include "radio/packet_codec.h"

#include <algorithm>
#include <cmath>

namespace gr::tuckercb::kernel
{

waveform::waveform(const waveform_settings& settings) : waveform_settings(settings)
{
    constexpr auto who = "waveform";
    in_range(who, "antennas", antennas, 1, max_antennas);
    in_range(who, "users", users, 1, max_users);
    one_of(who, "modulation", modulation, { "qpsk", "16qam", "adaptive" });
    in_range(who, "fft_size", fft_size, 32, 4096);
    in_range(who, "cyclic_prefix", cyclic_prefix, 8, fft_size / 2);
    in_range(who, "subbands", subbands, 1, 255);
    in_range(who, "subband_carriers", subband_carriers, 2, 4096);
    in_range(who, "data_symbols", data_symbols, 8, 256);
    if (fft_size % 4 != 0 || subband_carriers % 2 != 0) {
        refuse(who,
               "fft_size is ",
               fft_size,
               " and subband_carriers ",
               subband_carriers,
               ", but they must be multiples of 4 and 2");
    }
    in_range(who,
             "subbands x subband_carriers",
             carriers(),
             is_adaptive() ? 24 : 16,
             fft_size - 2);
    in_range(who, "antennas x subbands", antennas * subbands, 1, 16384);
    in_range(who, "a packet's size in bytes", payload_bytes(), 1, 8192);
}

std::vector<int> waveform::bin_subbands() const
{
    std::vector<int> map(fft_size, -1);
    for (int carrier = 0; carrier < carriers(); ++carrier) {
        map[bin(carrier)] = carrier / subband_carriers;
    }
    return map;
}

int waveform::payload_bytes() const
{
    const int whole =
        packet_codec::capacity(carriers() * data_symbols, mcs_table(*this).back());
    return is_adaptive() ? whole - most_segment_overhead : whole;
}

// Data leaves each antenna 18 dB below full scale on average. An antenna's pilots, two in
// each subband, stay within full scale even when they add up in phase.
double waveform::bin_gain() const
{
    return std::min(std::sqrt(static_cast<double>(antennas) / carriers()) / 8.0,
                    0.5 / subbands);
}

} // namespace gr::tuckercb::kernel
