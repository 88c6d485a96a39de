// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/api.h>

#include <pmt/pmt.h>

/// The keys of the stream tags. A tag sits on the first slot to which it applies.
namespace gr::tuckercb::tags
{

/// R = E[h h^H], row by row, as a c64vector or a c32vector. For several subbands it is a
/// `kernel::correlation_factor`: a dictionary of `antennas`, `subbands` and the c32vector
/// `factor`.
TUCKERCB_API const pmt::pmt_t& correlation();

/// A scheme's statistics message, as a u8vector.
TUCKERCB_API const pmt::pmt_t& statistics();

/// The channel's statistics start afresh. The source gives the drop's number.
TUCKERCB_API const pmt::pmt_t& drop();

/// This slot's channel had no direction, so its report stands for nothing.
TUCKERCB_API const pmt::pmt_t& no_report();

} // namespace gr::tuckercb::tags
