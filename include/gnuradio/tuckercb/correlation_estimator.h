// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/correlation_estimator.h>
#include <gnuradio/tuckercb/link_block.h>

namespace gr::tuckercb
{

/// Passes channels through, and adds their estimated correlation as a `correlation` tag.
///
/// The tag on a slot uses earlier slots only. A `drop` tag makes the block forget, count
/// its interval from there, and take back its last estimate with a white correlation.
/// Incoming `correlation` tags are removed.
class TUCKERCB_API correlation_estimator : virtual public link_block
{
public:
    using sptr = std::shared_ptr<correlation_estimator>;

    /// An estimate goes out every `interval` slots; with `hold`, once in each drop.
    static sptr make(int antennas,
                     const kernel::estimator_settings& settings = {},
                     int interval = 128,
                     bool hold = false);
};

} // namespace gr::tuckercb
