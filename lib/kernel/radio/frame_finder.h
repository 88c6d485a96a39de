// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/radio/sounding.h"

#include <gnuradio/fft/fft.h>

#include <deque>

namespace gr::tuckercb::kernel
{

/// Cuts frames out of a stream, where a Schmidl-Cox detector suspects one.
///
/// The detector's timing is good to a cyclic prefix and its offset to a hundredth of a
/// subcarrier. The preamble refines the first, and all the prefixes of a frame the
/// second.
class frame_finder
{
public:
    explicit frame_finder(const waveform& format);

    /// `triggers` and `phases` are the outputs of GNU Radio's `ofdm_sync_sc_cfb`.
    void push(const sample* samples,
              const std::uint8_t* triggers,
              const float* phases,
              std::size_t count);

    /// Forgets a frame that has begun, because samples are missing.
    /// The next sample is number `position` of the stream.
    void restart(std::int64_t position);

    struct found {
        std::uint16_t slot;
        /// In subcarriers.
        double frequency_offset;
        /// Where the first FFT window begins in the stream.
        std::int64_t position;
    };

    /// Writes the next whole frame's symbols, without prefixes and offset, if there is
    /// one.
    std::optional<found> pop(sample* symbols);

    /// The triggers so far that led to no sound header.
    std::uint64_t false_alarms() const { return d_false_alarms; }

private:
    struct suspect {
        std::int64_t position;
        double offset;
        std::optional<std::uint16_t> slot;
    };

    bool holds(std::int64_t position, int symbols, int margin) const;
    void cut(const suspect& at, int count, sample* symbols) const;
    const sample* transform_preamble(const suspect& at);
    double refined_offset(const suspect& at) const;

    waveform d_format;
    sounding d_sounding;
    gr::fft::fft_complex_fwd d_fft;
    std::vector<sample> d_preamble;
    std::vector<sample> d_samples;
    std::int64_t d_first = 0; ///< The position of the first of the samples.
    std::int64_t d_busy_until = 0;
    std::deque<suspect> d_suspects;
    std::uint64_t d_false_alarms = 0;
};

} // namespace gr::tuckercb::kernel
