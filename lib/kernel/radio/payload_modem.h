// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/radio/packet_codec.h"
#include "kernel/radio/sounding.h"

namespace gr::tuckercb::kernel
{

/// One user's part of a frame: its reference symbol and its packet.
class payload_modem
{
public:
    explicit payload_modem(const waveform& format);

    /// Writes the frame's `precoded_symbols()`.
    void modulate(const std::optional<bytes>& payload,
                  int user,
                  std::uint16_t slot,
                  sample* symbols) const;

    struct reception {
        packet_codec::packet packet;
        /// In dB. It comes from the data's error if the packet is sound, and otherwise
        /// from what the other users' references leak.
        double sinr;
    };

    /// Takes a whole frame, and writes the equalised data: symbols x carriers.
    reception
    demodulate(const sample* frame, int user, std::uint16_t slot, sample* points) const;

private:
    std::vector<sample>
    data_points(const std::optional<bytes>& payload, int user, std::uint16_t slot) const;
    sample nearest_point(sample value) const;
    std::vector<float> soft_bits(const sample* points,
                                 const std::vector<sample>& gains) const;
    double reference_sinr(const sample* frame, int user) const;

    waveform d_format;
    sounding d_sounding;
    packet_codec d_codec;
    bool d_is_qam;
    float d_unit; ///< The smallest coordinate of a point.
    std::vector<sample> d_reference;
};

} // namespace gr::tuckercb::kernel
