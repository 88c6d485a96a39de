// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/tuckercb/fault_log.h>
#include <gnuradio/tuckercb/kernel/waveform.h>

namespace gr::tuckercb
{

/// Puts a preamble and pilots ahead of every `precoded_symbols()` symbols, on a stream of
/// symbols for each antenna. The preamble holds the frame's number, counted from 0.
class TUCKERCB_API sounding_inserter : virtual public gr::block, public fault_log
{
public:
    using sptr = std::shared_ptr<sounding_inserter>;

    static sptr make(const kernel::waveform& waveform);
};

} // namespace gr::tuckercb
