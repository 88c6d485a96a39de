// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/link_meter.h>
#include <gnuradio/tuckercb/link_block.h>

namespace gr::tuckercb
{

/// Scores beams against the true channels, as `kernel::link_meter` defines.
///
/// The inputs are each user's channel, then each user's beam, then, for SGCS only, each
/// user's direction. The optional outputs are the slot's sum rate, each user's SINR in
/// dB, each user's SGCS, and each user's captured power.
class TUCKERCB_API link_meter : virtual public link_block
{
public:
    using sptr = std::shared_ptr<link_meter>;

    /// `snr` is in dB. Each channel meets the beams of `delay` slots before.
    static sptr make(const kernel::layout& layout,
                     int users,
                     double snr = 10.0,
                     int delay = 0,
                     int layers = 1);
    static sptr
    make(int antennas, int users, double snr = 10.0, int delay = 0, int subbands = 1);

    virtual double snr() = 0;
    virtual void set_snr(double decibels) = 0;

    /// The means since the start or `reset()`. Without the directions, their figures are
    /// NaN.
    virtual kernel::link_quality mean() = 0;
    virtual std::uint64_t scored_slots() = 0;
    virtual void reset() = 0;
};

} // namespace gr::tuckercb
