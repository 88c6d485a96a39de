// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/scheme.h>
#include <gnuradio/tuckercb/link_block.h>

namespace gr::tuckercb
{

/// The station's end: a report in, a unit-norm direction out.
///
/// Each `statistics` tag changes the codebook and ends here. A slot with a `no_report`
/// tag, or with bytes that are not a report, gives a zero direction. Where a report was
/// lost, and until a scheme with memory is in step again, the last direction is held.
class TUCKERCB_API codebook_dequantizer : virtual public link_block
{
public:
    using sptr = std::shared_ptr<codebook_dequantizer>;

    static sptr make(kernel::scheme::sptr scheme);
};

} // namespace gr::tuckercb
