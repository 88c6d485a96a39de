// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// Matrices and messages as PMTs. The readers refuse a value of another type or size.

#include <gnuradio/tuckercb/kernel/types.h>

#include <pmt/pmt.h>

namespace gr::tuckercb
{

pmt::pmt_t to_pmt(const kernel::matrix& correlation);
pmt::pmt_t to_pmt(const kernel::bytes& message);

kernel::matrix correlation_from(const pmt::pmt_t& value,
                                const kernel::tensor_shape& shape);
kernel::bytes message_from(const pmt::pmt_t& value);

} // namespace gr::tuckercb
