// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/waveform.h>
#include <gnuradio/tuckercb/link_block.h>

namespace gr::tuckercb
{

/// Takes one user's packet out of each frame. An item is a whole frame after the FFT,
/// with its `slot` tag.
///
/// Output 0 is the input with a `sinr` tag in dB; the optional output 1 is the equalised
/// data. `payload` gives each whole payload, and `quality` a dictionary for every frame;
/// both have `user`, `slot`, `sinr`, `snr`, `efficiency`, `frequency_offset`,
/// `clock_offset` and `clipping`.
class TUCKERCB_API payload_decoder : virtual public link_block
{
public:
    using sptr = std::shared_ptr<payload_decoder>;

    static sptr make(const kernel::waveform& waveform, int user);

    virtual std::uint64_t packets() const = 0;
};

} // namespace gr::tuckercb
