// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/sample_channel.h>
#include <gnuradio/tuckercb/link_block.h>

namespace gr::tuckercb
{

/// Samples of each antenna in, those of each user out, as `kernel::sample_channel`
/// defines. The tags of input 0 go to every user.
class TUCKERCB_API sample_channel : virtual public link_block
{
public:
    using sptr = std::shared_ptr<sample_channel>;

    static sptr make(const kernel::antenna_array& array,
                     const kernel::sample_channel_settings& settings = {});

    virtual kernel::matrix
    response(int user, std::uint64_t at, const std::vector<double>& frequencies) = 0;
    virtual void set_snr(double decibels) = 0;
    virtual void set_doppler(double cycles_per_sample) = 0;
    virtual void set_frequency_offset(double cycles_per_sample) = 0;
};

} // namespace gr::tuckercb
