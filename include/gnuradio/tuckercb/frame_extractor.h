// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/tuckercb/fault_log.h>
#include <gnuradio/tuckercb/kernel/waveform.h>

namespace gr::tuckercb
{

/// Gives the symbols of each whole frame, timed, freed of DC and the carrier's offset,
/// and ready for the FFT. Each frame's first symbol has a `slot`, a `frequency_offset`
/// and a `clock_offset` tag, and `clipping` if there is any.
///
/// The input is the samples. The two outputs of `ofdm_sync_sc_cfb` may follow, in place
/// of its own search. An `rx_time` tag means a gap, and ends the frame in progress. Input
/// tags go on with the next frame.
class TUCKERCB_API frame_extractor : virtual public gr::block, public fault_log
{
public:
    using sptr = std::shared_ptr<frame_extractor>;

    static sptr make(const kernel::waveform& waveform);

    virtual std::uint64_t frames() const = 0;

    /// The triggers that led to no sound header.
    virtual std::uint64_t false_alarms() const = 0;
};

} // namespace gr::tuckercb
