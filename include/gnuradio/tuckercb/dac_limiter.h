// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/link_block.h>

#include <optional>

namespace gr::tuckercb
{

/// Keeps each antenna's samples within the unit circle, and counts in `bad_slots` those
/// that it had to change. A sample that is not finite becomes zero.
class TUCKERCB_API dac_limiter : virtual public link_block
{
public:
    using sptr = std::shared_ptr<dac_limiter>;

    /// With `start_time`, in seconds of the radio's clock, each first sample gets
    /// `tx_time`.
    static sptr make(int antennas, std::optional<double> start_time = {});
};

} // namespace gr::tuckercb
