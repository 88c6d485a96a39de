// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/types.h>

#include <string>

namespace gr::tuckercb::kernel
{

struct waveform_settings {
    int antennas = 16;
    int users = 2;
    /// `qpsk` or `16qam`, in version 1 of the frame and the wire; or `adaptive`, in
    /// version 2.
    std::string modulation = "qpsk";
    int fft_size = 64;
    int cyclic_prefix = 16;
    int subbands = 4;
    int subband_carriers = 12;
    int data_symbols = 16;
};

/// The OFDM frame on which a station and its users agree, as docs/radio.md defines it:
/// the preamble, the pilots, a reference symbol for each user, and the data.
///
/// A symbol is `fft_size` bins with DC in the middle. A carrier is a bin that is in use.
class TUCKERCB_API waveform : public waveform_settings
{
public:
    explicit waveform(const waveform_settings& settings);

    static constexpr int preamble_symbols = 3;

    int pilot_symbols() const
    {
        return (2 * antennas + subband_carriers - 1) / subband_carriers;
    }
    int sounding_symbols() const { return preamble_symbols + pilot_symbols(); }
    int precoded_symbols() const { return users + data_symbols; }
    int frame_symbols() const { return sounding_symbols() + precoded_symbols(); }
    int frame_samples() const { return frame_symbols() * (fft_size + cyclic_prefix); }

    int carriers() const { return subbands * subband_carriers; }
    int bin(int carrier) const
    {
        return (fft_size - carriers()) / 2 + carrier +
               (2 * carrier >= carriers() ? 1 : 0);
    }

    /// Each bin's subband, or -1.
    std::vector<int> bin_subbands() const;

    bool is_adaptive() const { return modulation == "adaptive"; }

    /// 0 if it is adaptive.
    int bits_per_symbol() const
    {
        return is_adaptive() ? 0 : modulation == "qpsk" ? 2 : 4;
    }

    /// The largest payload that one frame can carry to a user. Larger ones are split.
    int payload_bytes() const;

    /// What each bin is multiplied by ahead of an unscaled inverse FFT.
    double bin_gain() const;

    /// The power per sample of noise that is as strong on a carrier as all antennas
    /// together.
    double signal_power() const { return bin_gain() * bin_gain() * fft_size; }
};

} // namespace gr::tuckercb::kernel
