// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/layout.h>
#include <gnuradio/tuckercb/link_block.h>

namespace gr::tuckercb
{

/// `kernel::scheduler` on streams, in place of a `zf_precoder`. The inputs are each
/// user's direction, and then each user's `channel_quality`. A layer that is not served
/// gets a zero beam.
class TUCKERCB_API user_scheduler : virtual public link_block
{
public:
    using sptr = std::shared_ptr<user_scheduler>;

    /// `snr` is total power over noise in dB, as for the meter. The layout is that of the
    /// directions.
    static sptr make(const kernel::layout& layout,
                     int users,
                     double snr = 10.0,
                     int most_served = kernel::max_users,
                     double memory = 50.0);

    virtual void set_snr(double decibels) = 0;
};

} // namespace gr::tuckercb
