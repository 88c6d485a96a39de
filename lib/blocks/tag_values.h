// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// Matrices and messages as PMTs. The readers refuse a value of another type or size.

#include <gnuradio/tuckercb/kernel/correlation.h>

#include <pmt/pmt.h>

#include <optional>

namespace gr::tuckercb
{

/// The value of a `scheme` tag.
struct report_origin {
    std::uint32_t fingerprint;
    std::string description;
    std::uint32_t epoch;
};

pmt::pmt_t to_pmt(const kernel::layout& layout);
pmt::pmt_t to_pmt(const report_origin& origin);
pmt::pmt_t to_pmt(const kernel::correlation& correlation);
pmt::pmt_t to_pmt(const kernel::bytes& message);

/// These two give nothing for a value of another form.
std::optional<kernel::layout> layout_from(const pmt::pmt_t& value);
std::optional<report_origin> origin_from(const pmt::pmt_t& value);

/// `shape` is that of the scheme which is to take it.
kernel::correlation correlation_from(const pmt::pmt_t& value,
                                     const kernel::tensor_shape& shape);

kernel::bytes message_from(const pmt::pmt_t& value);
std::uint16_t slot_from(const pmt::pmt_t& value);

pmt::pmt_t dictionary(std::initializer_list<std::pair<pmt::pmt_t, pmt::pmt_t>> entries);

/// These never throw, and so suit a message handler.
std::optional<std::uint64_t> whole_number(const pmt::pmt_t& value);
std::optional<kernel::bytes> pdu_bytes(const pmt::pmt_t& pdu);
pmt::pmt_t pdu_field(const pmt::pmt_t& pdu, const pmt::pmt_t& key);

} // namespace gr::tuckercb
