// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/scheme.h>
#include <gnuradio/tuckercb/link_block.h>

namespace gr::tuckercb
{

/// The user's end: a channel in, a report of `scheme->report_bytes()` bytes out.
///
/// Each `statistics` tag changes the codebook and goes on with the reports. A channel
/// without a direction gives zero bytes and a `no_report` tag. A scheme with memory
/// starts afresh at each `drop` tag and each start, and its reports get `stamp` tags.
class TUCKERCB_API codebook_quantizer : virtual public link_block
{
public:
    using sptr = std::shared_ptr<codebook_quantizer>;

    static sptr make(kernel::scheme::sptr scheme);
    static sptr make(kernel::scheme::sptr scheme,
                     const kernel::feedback_settings& settings);

    /// The mean payload of the reports so far; the scheme's bits before the first.
    virtual double mean_bits() = 0;
};

} // namespace gr::tuckercb
