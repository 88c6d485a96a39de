// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/scheme.h>
#include <gnuradio/tuckercb/kernel/waveform.h>
#include <gnuradio/tuckercb/link_block.h>

namespace gr::tuckercb
{

/// Packs the quantizer's reports of each frame, which begin at a `slot` tag, into a PDU
/// on `report`. Without a `sinr` tag it claims the best.
class TUCKERCB_API report_packer : virtual public link_block
{
public:
    using sptr = std::shared_ptr<report_packer>;

    /// In version 1, new statistics go with three PDUs in a row, and then with every
    /// `repeat`th, for a station that lost them or started late.
    static sptr make(const kernel::waveform& waveform,
                     kernel::scheme::sptr scheme,
                     int user,
                     int repeat = 8);
};

} // namespace gr::tuckercb
