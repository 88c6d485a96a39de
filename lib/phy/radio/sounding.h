// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/user_request.h"

#include <gnuradio/tuckercb/kernel/waveform.h>

#include <optional>

namespace gr::tuckercb::kernel
{

/// A ratio of powers, from -30 to 99 dB. NaN is the least.
double decibels(double signal, double disturbance);

/// Unit-power QPSK that both ends know, different for each label.
std::vector<sample> known_symbols(std::uint64_t label, std::size_t count);

/// The preamble and the pilots of a frame, for the end that sends and the one that reads.
///
/// A `frame` is the received symbols from the first on, after the FFT.
class sounding
{
public:
    explicit sounding(const waveform& format);

    /// Writes one symbol for each antenna. Only version 2 has room for a packed
    /// `request`.
    void write(int symbol,
               std::uint16_t slot,
               std::uint16_t request,
               sample* const* antennas) const;

    /// How long after the start of the FFT window the signal arrives, in samples.
    double delay(const sample* frame) const;

    /// The even number of bins, up to 8 either way, by which the preamble is too high.
    int bin_shift(const sample* frame) const;

    /// Nothing if the header fails its CRC, as it does for another waveform. One that
    /// comes close to that of the `expected` slot passes too.
    std::optional<std::uint16_t> slot(const sample* frame,
                                      std::optional<std::uint16_t> expected = {}) const;

    std::optional<user_request> request(const sample* frame, std::uint16_t slot) const;

    /// Of a pilot, in dB.
    double snr(const sample* frame) const;

    /// Per bin, from the carriers that the first symbol leaves empty.
    double noise_power(const sample* frame) const;

    /// Writes each subband's channel, at its centre and without the frame's `delay`.
    void estimate(const sample* frame, sample* channels) const;

private:
    std::uint32_t header_of(std::uint16_t slot) const;
    std::complex<double> neighbour_turn(const sample* frame, int shift) const;

    /// The bits in a symbol's differences from symbol 1. `pair_of` gives a carrier's
    /// pair.
    template <typename Pair>
    std::uint32_t read_bits(const sample* frame, int symbol, const Pair& pair_of) const;

    int preamble_antenna(int carrier) const;
    int pilot_antenna(int pilot, int carrier) const;
    bool is_in_first_symbol(int carrier) const { return d_format.bin(carrier) % 2 == 0; }
    sample known(int symbol, int carrier) const
    {
        return d_known[symbol * d_format.carriers() + carrier];
    }
    sample received(const sample* frame, int symbol, int carrier) const
    {
        return frame[symbol * d_format.fft_size + d_format.bin(carrier)];
    }

    waveform d_format;
    std::vector<sample> d_known;
    std::string d_description; ///< The settings, which the header's CRC covers.
};

} // namespace gr::tuckercb::kernel
