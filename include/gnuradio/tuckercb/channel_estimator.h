// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/waveform.h>
#include <gnuradio/tuckercb/link_block.h>

namespace gr::tuckercb
{

/// A whole frame after the FFT in; the antennas of each subband in turn out. The optional
/// output 1 is the noise power of a bin, at the scale of the channel.
class TUCKERCB_API channel_estimator : virtual public link_block
{
public:
    using sptr = std::shared_ptr<channel_estimator>;

    static sptr make(const kernel::waveform& waveform);
};

} // namespace gr::tuckercb
