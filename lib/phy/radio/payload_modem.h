// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/packet_codec.h"
#include "radio/qam.h"
#include "radio/sounding.h"

#include <Eigen/Core>

namespace gr::tuckercb::kernel
{

/// One user's part of a frame: its reference symbol and its packet.
class payload_modem
{
public:
    explicit payload_modem(const waveform& format);

    /// Writes the frame's `precoded_symbols()`. `rate` is a place in the `mcs_table`.
    void modulate(const packet& sent,
                  int rate,
                  int user,
                  std::uint16_t slot,
                  sample* symbols) const;

    struct reception {
        /// Nothing unless it passes its CRC.
        std::optional<packet> arrived;
        int rate;
        /// In dB. It comes from the data's error if the packet is valid, and otherwise
        /// from what the other users' references leak.
        double sinr;
    };

    /// Takes a whole frame, and writes the equalised data: symbols x carriers.
    /// `clock_offset` is as `frame_finder` gives it.
    reception demodulate(const sample* frame,
                         int user,
                         std::uint16_t slot,
                         double clock_offset,
                         sample* points) const;

private:
    struct mode {
        qam points;
        int bits_per_symbol;
        packet_codec codec;
        /// It tells the user which mode the frame has for it.
        Eigen::ArrayXcf reference;
    };

    Eigen::ArrayXcf carriers_of(const sample* frame, int precoded_symbol) const;
    std::complex<double> neighbour_turn(const Eigen::ArrayXcf& gains) const;
    int rate_of(const Eigen::ArrayXcf& reference) const;
    float smooth(Eigen::ArrayXcf& gains, double noise) const;
    Eigen::ArrayXXcf data_of(const sample* frame, int user, double clock_offset) const;
    double reference_sinr(const sample* frame, int user, double noise) const;

    waveform d_format;
    sounding d_sounding;
    std::vector<mode> d_modes;
    Eigen::ArrayXf d_bins; ///< Of each carrier, from the centre.
};

} // namespace gr::tuckercb::kernel
