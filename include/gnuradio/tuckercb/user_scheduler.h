// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/layout.h>
#include <gnuradio/tuckercb/link_block.h>

namespace gr::tuckercb
{

/// The user's channel quality in one byte a slot. The inputs are its channel as it
/// measures it, and the direction that it reports.
///
/// The high five bits are the gain along the direction, in steps of 1.5 dB from -30 dB of
/// the number of antennas. The low three are the power beside the direction over that
/// along it, in steps of -4 dB from +2 dB.
class TUCKERCB_API channel_quality : virtual public link_block
{
public:
    using sptr = std::shared_ptr<channel_quality>;

    static sptr make(const kernel::layout& layout);
};

/// `kernel::scheduler` on streams, in place of a `zf_precoder`. The inputs are each
/// user's direction, and then each user's `channel_quality`. A user that is not served
/// gets a zero beam.
class TUCKERCB_API user_scheduler : virtual public link_block
{
public:
    using sptr = std::shared_ptr<user_scheduler>;

    /// `snr` is total power over noise in dB, as for the meter.
    static sptr make(const kernel::layout& layout,
                     int users,
                     double snr = 10.0,
                     int most_served = kernel::max_users,
                     double memory = 50.0);

    virtual void set_snr(double decibels) = 0;
};

} // namespace gr::tuckercb
