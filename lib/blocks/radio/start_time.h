// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "checks.h"

#include <gnuradio/block.h>
#include <gnuradio/tuckercb/radio_tags.h>

#include <cmath>

namespace gr::tuckercb
{

/// When a radio is to send a flowgraph's first samples.
class start_time
{
public:
    start_time(const std::string& who, std::optional<double> seconds) : d_seconds(seconds)
    {
        kernel::in_range(who, "start_time (seconds)", seconds.value_or(0.0), 0.0, 1e12);
    }

    /// The value of the `tx_time` tag, once in each run. `unlock()` keeps the buffers and
    /// the radio's clock runs on, so the time has then passed.
    std::optional<pmt::pmt_t> due(const gr::block& owner)
    {
        if (!d_seconds || owner.detail() == d_timed.lock()) {
            return std::nullopt;
        }
        d_timed = owner.detail();
        return pmt::make_tuple(pmt::from_uint64(static_cast<std::uint64_t>(*d_seconds)),
                               pmt::from_double(std::fmod(*d_seconds, 1.0)));
    }

private:
    std::optional<double> d_seconds;
    std::weak_ptr<gr::block_detail> d_timed; ///< The run that has had its tag.
};

} // namespace gr::tuckercb
