// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/antenna_array.h>
#include <gnuradio/tuckercb/link_block.h>

namespace gr::tuckercb
{

/// A channel or a direction in, its gains in dB out, as `kernel::beam_pattern` defines.
class TUCKERCB_API beam_pattern : virtual public link_block
{
public:
    using sptr = std::shared_ptr<beam_pattern>;

    static sptr make(const kernel::antenna_array& array,
                     const std::string& axis = "azimuth",
                     int points = 181);
};

} // namespace gr::tuckercb
