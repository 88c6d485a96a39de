// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/link_block.h>

namespace gr::tuckercb
{

/// A stream for each user in, one for each antenna out, as `kernel::beamformer` defines.
///
/// A `beams` tag on input 0 changes the beams from its item on, and so does `set_beams`.
class TUCKERCB_API beamformer : virtual public link_block
{
public:
    using sptr = std::shared_ptr<beamformer>;

    static sptr
    make(int antennas, int users, const std::vector<int>& bin_subbands = { 0 });

    /// subbands x users x antennas.
    virtual void set_beams(const std::vector<gr_complex>& beams) = 0;
};

} // namespace gr::tuckercb
