// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/front_end.h"
#include "radio/sounding.h"

#include <gnuradio/fft/fft.h>

#include <deque>

namespace gr::tuckercb::kernel
{

/// Cuts frames out of a stream, and undoes what a cheap receiver did to them.
///
/// After a frame it looks where the next is due. Otherwise Schmidl and Cox's metric
/// suggests a place, good to a cyclic prefix, and a carrier offset, but for an even
/// number of subcarriers. The preamble settles both, and all prefixes of the frame refine
/// the offset.
class frame_finder
{
public:
    explicit frame_finder(const waveform& format);

    void push(const sample* samples, std::size_t count);

    /// The same with the outputs of GNU Radio's `ofdm_sync_sc_cfb`, in place of its own
    /// search.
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
        /// In parts per million by which the receiver's sample clock is fast.
        double clock_offset;
        /// The share of the samples' parts that lie at the converter's limit.
        double clipping;
        /// Where the first FFT window begins in the stream.
        std::int64_t position;
    };

    /// Writes the next whole frame's symbols, without prefixes, DC and carrier offset, if
    /// there is one.
    std::optional<found> pop(sample* symbols);

    /// The places so far that seemed to hold a preamble, but had no valid header.
    std::uint64_t false_alarms() const { return d_false_alarms; }

private:
    struct suspect {
        std::int64_t position;
        double offset;
        /// Until it is confirmed, the one that is expected, if any.
        std::optional<std::uint16_t> slot = {};
        bool is_confirmed = false;
        /// What is left of the signal's delay, in samples.
        double delay = 0.0;
    };

    const sample* at(std::int64_t position) const
    {
        return &d_samples[position - d_first];
    }
    std::int64_t end() const
    {
        return d_first + static_cast<std::int64_t>(d_samples.size());
    }
    int span(int symbols) const;

    std::optional<suspect> next_suspect();
    std::optional<suspect> search();
    bool confirm(suspect& place);
    found finish(suspect& place, sample* symbols);
    void cut(const suspect& place, sample dc, int count, sample* symbols) const;
    const sample* transform_preamble(const suspect& place);
    double refined_offset(const suspect& place) const;

    waveform d_format;
    sounding d_sounding;
    gr::fft::fft_complex_fwd d_fft;
    std::vector<sample> d_preamble;
    std::vector<sample> d_samples;
    std::int64_t d_first = 0;    ///< The position of the first of the samples.
    std::int64_t d_searched = 0; ///< No frame is to be found before it.
    bool d_has_triggers = false;
    std::deque<suspect> d_triggers;
    std::optional<suspect> d_next;
    dc_tracker d_dc;
    clock_tracker d_clock;
    std::uint64_t d_false_alarms = 0;
};

} // namespace gr::tuckercb::kernel
