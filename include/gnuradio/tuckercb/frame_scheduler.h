// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/sync_block.h>
#include <gnuradio/tuckercb/fault_log.h>
#include <gnuradio/tuckercb/kernel/scheme.h>
#include <gnuradio/tuckercb/kernel/waveform.h>

#include <optional>

namespace gr::tuckercb
{

/// How far the station may run ahead of the air. Times are in seconds.
struct station_timing {
    /// In Hz. Without it, the pace is learnt from the reports.
    std::optional<double> sample_rate;
    /// From making a frame until its report comes back.
    double latency = 0.03;
};

/// The station's decisions. It keeps just ahead of the air, and each frame uses what has
/// come by then.
///
/// It takes PDUs on `report`, and on `payload` with a `user` in their metadata. It gives
/// each user's reference and data symbols, with a `beams` tag on output 0 at each frame,
/// and on `frame` a PDU of the beams with the `slot` and `packets`.
class TUCKERCB_API frame_scheduler : virtual public gr::sync_block, public fault_log
{
public:
    using sptr = std::shared_ptr<frame_scheduler>;

    /// A user is dropped when no report has come from it for `max_age` frames.
    /// Its payload waits while it would have less than `min_sinr` dB: by default 9
    /// for QPSK, 16 for 16-QAM and 2 for adaptive modulation. With `frames`, the stream
    /// ends after that many and one of pilots alone.
    static sptr make(const kernel::waveform& waveform,
                     kernel::scheme::sptr scheme,
                     int max_age = 64,
                     std::optional<double> min_sinr = {},
                     std::uint64_t frames = 0,
                     const station_timing& timing = {});

    /// The payloads of one user that may wait, in at most 32 MB. Later ones are dropped
    /// and counted.
    static constexpr std::size_t queue_limit = 256;
    static constexpr std::size_t adaptive_queue_limit = 4096;

    /// The counts of frames, of packets and of reports by what became of them.
    virtual std::map<std::string, std::uint64_t> counts() = 0;
};

} // namespace gr::tuckercb
