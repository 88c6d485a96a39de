// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/fault_log.h>
#include <gnuradio/tuckercb/kernel/waveform.h>

#include <gnuradio/block.h>

#include <optional>

namespace gr::tuckercb
{

/// The inside of the base station: from the `frame_scheduler`'s symbols to each antenna's
/// samples. It does what `beamformer`, `sounding_inserter`, an inverse FFT, a cyclic
/// prefixer and `dac_limiter` do in a row, with one buffer an antenna in place of five.
class TUCKERCB_API frame_modulator : virtual public gr::block, public fault_log
{
public:
    using sptr = std::shared_ptr<frame_modulator>;

    static sptr make(const kernel::waveform& waveform,
                     std::optional<double> start_time = {});

    /// As those of `dac_limiter`.
    virtual std::uint64_t bad_slots() const = 0;
    std::uint64_t bad_tags() const { return 0; }
};

} // namespace gr::tuckercb
