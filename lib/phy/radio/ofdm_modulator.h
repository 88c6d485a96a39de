// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/sounding.h"

#include <gnuradio/fft/fft.h>
#include <gnuradio/tuckercb/kernel/beamformer.h>

namespace gr::tuckercb::kernel
{

/// Brings samples into the unit circle, and those that are not finite to zero. Returns
/// how many it changed.
std::size_t limit_to_full_scale(sample* values, std::size_t count);

/// Makes each antenna's samples of a frame's symbols. Each call moves its pointers on.
class ofdm_modulator
{
public:
    explicit ofdm_modulator(const waveform& format);

    void set_beams(const sample* beams, std::size_t count)
    {
        d_beams.set_beams(beams, count);
    }

    /// One of the symbols that begin a frame.
    void sound(int symbol,
               std::uint16_t slot,
               std::uint16_t request,
               std::vector<sample*>& antennas);

    /// So many of the users' symbols, along the beams.
    void send(std::vector<const sample*>& users,
              std::size_t symbols,
              std::vector<sample*>& antennas);

    /// The samples so far that were beyond full scale.
    std::uint64_t limited() const { return d_limited; }

private:
    /// From centred bins to a symbol with its prefix.
    void transform(const sample* bins, sample* samples);

    waveform d_format;
    std::size_t d_length; ///< Of a symbol, in samples.
    float d_gain;
    sounding d_sounding;
    beamformer d_beams;
    gr::fft::fft_complex_rev d_fft;
    std::size_t d_batch; ///< The symbols that `d_bins` has room for.
    std::vector<sample> d_bins;
    std::vector<sample*> d_rows;
    /// The pilots are the same in every frame: [symbol][antenna][sample], if that is
    /// small.
    std::vector<sample> d_pilots;
    std::uint64_t d_limited = 0;
};

} // namespace gr::tuckercb::kernel
