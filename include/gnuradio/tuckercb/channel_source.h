// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/cluster_channel.h>
#include <gnuradio/tuckercb/link_block.h>

namespace gr::tuckercb
{

/// One user's channel, from the paper's cluster model or a model of 3GPP TR 38.901.
///
/// Output 0 is the channel as the user measures it, with a `drop` tag where each drop
/// begins. The optional output 1 is the true channel, without tags.
class TUCKERCB_API channel_source : virtual public link_block
{
public:
    using sptr = std::shared_ptr<channel_source>;

    /// A new drop begins every `drop_slots` slots; 0 means never. `tag_correlation` adds
    /// the exact R as a `correlation` tag at each drop and each change of the spread.
    static sptr make(const kernel::antenna_array& array,
                     const kernel::channel_settings& settings = {},
                     std::int64_t drop_slots = 0,
                     bool tag_correlation = false,
                     std::uint64_t first_drop = 0);

    virtual kernel::channel_settings settings() = 0;
    /// In dB, in the present drop of `uma` or `umi`.
    virtual std::optional<double> long_term_snr() = 0;
    virtual void set_spread(double degrees) = 0;
    virtual void set_doppler(std::optional<double> cycles_per_slot) = 0;
    virtual void set_estimation_snr(std::optional<double> decibels) = 0;
    /// It replaces the Doppler shift, and `set_doppler` replaces it.
    virtual void set_speed(std::optional<double> km_per_hour) = 0;
};

} // namespace gr::tuckercb
