// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// Matrices and messages as PMTs. The readers refuse a value of another type or size.

#include <gnuradio/tuckercb/kernel/types.h>

#include <pmt/pmt.h>

#include <optional>

namespace gr::tuckercb
{

pmt::pmt_t to_pmt(const kernel::matrix& correlation);
pmt::pmt_t to_pmt(const kernel::correlation_factor& factor);
pmt::pmt_t to_pmt(const kernel::bytes& message);

kernel::matrix correlation_from(const pmt::pmt_t& value,
                                const kernel::tensor_shape& shape);
/// Nothing if the value is no dictionary.
std::optional<kernel::correlation_factor> factor_from(const pmt::pmt_t& value);
kernel::bytes message_from(const pmt::pmt_t& value);
std::uint16_t slot_from(const pmt::pmt_t& value);

pmt::pmt_t dictionary(std::initializer_list<std::pair<pmt::pmt_t, pmt::pmt_t>> entries);

/// These never throw, and so suit a message handler.
std::optional<std::uint64_t> whole_number(const pmt::pmt_t& value);
std::optional<kernel::bytes> pdu_bytes(const pmt::pmt_t& pdu);
pmt::pmt_t pdu_field(const pmt::pmt_t& pdu, const pmt::pmt_t& key);

} // namespace gr::tuckercb
