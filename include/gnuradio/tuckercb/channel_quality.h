// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/layout.h>
#include <gnuradio/tuckercb/link_block.h>

namespace gr::tuckercb
{

/// The user's channel quality in one byte for each layer and slot. The inputs are its
/// channel as it measures it, and the direction that it reports.
///
/// The high five bits are the gain along the direction, in steps of 1.5 dB from -30 dB of
/// the number of antennas. The low three are the power beside the direction over that
/// along it, in steps of -4 dB from +2 dB. Several receive antennas are first combined as
/// is best for that layer's beam.
class TUCKERCB_API channel_quality : virtual public link_block
{
public:
    using sptr = std::shared_ptr<channel_quality>;

    static sptr make(const kernel::layout& layout, int layers = 1);
};

} // namespace gr::tuckercb
