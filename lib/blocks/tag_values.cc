// SPDX-License-Identifier: GPL-3.0-or-later
#include "tag_values.h"

#include "kernel/checks.h"

#include <algorithm>

namespace gr::tuckercb
{

pmt::pmt_t to_pmt(const kernel::matrix& correlation)
{
    return pmt::init_c64vector(correlation.size(), correlation.data());
}

pmt::pmt_t to_pmt(const kernel::correlation_factor& factor)
{
    return dictionary(
        { { pmt::mp("antennas"), pmt::from_long(factor.antennas) },
          { pmt::mp("subbands"), pmt::from_long(factor.subbands) },
          { pmt::mp("factor"), pmt::init_c32vector(factor.rows.size(), factor.rows) } });
}

pmt::pmt_t to_pmt(const kernel::bytes& message)
{
    return pmt::init_u8vector(message.size(), message.data());
}

kernel::matrix correlation_from(const pmt::pmt_t& value,
                                const kernel::tensor_shape& shape)
{
    constexpr auto who = "correlation";
    if (!pmt::is_c64vector(value) && !pmt::is_c32vector(value)) {
        kernel::refuse(who, "the value must be a c64vector or a c32vector");
    }
    const int antennas = kernel::antennas_in(who, shape);
    kernel::matrix correlation(antennas, antennas);
    std::size_t size = pmt::length(value);
    if (size != correlation.size()) {
        kernel::refuse(who,
                       "shape ",
                       kernel::to_string(shape),
                       " has ",
                       antennas,
                       " antennas and needs ",
                       correlation.size(),
                       " values, but the tag has ",
                       size);
    }
    if (pmt::is_c64vector(value)) {
        std::copy_n(
            pmt::c64vector_elements(value, size), correlation.size(), correlation.data());
    } else {
        std::copy_n(
            pmt::c32vector_elements(value, size), correlation.size(), correlation.data());
    }
    return correlation;
}

std::optional<kernel::correlation_factor> factor_from(const pmt::pmt_t& value)
{
    if (!pmt::is_dict(value)) {
        return std::nullopt;
    }
    const auto field = [&](const char* key) {
        return pdu_field(pmt::cons(value, pmt::PMT_NIL), pmt::mp(key));
    };
    const auto size = [&](const char* key) {
        return static_cast<int>(
            std::min<std::uint64_t>(whole_number(field(key)).value_or(0), 1U << 30U));
    };
    if (!pmt::is_c32vector(field("factor"))) {
        kernel::refuse(
            "correlation",
            "a dictionary needs `antennas`, `subbands` and the c32vector `factor`");
    }
    return kernel::correlation_factor{ size("antennas"),
                                       size("subbands"),
                                       pmt::c32vector_elements(field("factor")) };
}

kernel::bytes message_from(const pmt::pmt_t& value)
{
    if (!pmt::is_u8vector(value)) {
        kernel::refuse("statistics", "the value must be a u8vector");
    }
    return pmt::u8vector_elements(value);
}

std::uint16_t slot_from(const pmt::pmt_t& value)
{
    const std::optional<std::uint64_t> slot = whole_number(value);
    if (!slot) {
        kernel::refuse("slot", "the value must be a whole number");
    }
    return static_cast<std::uint16_t>(*slot);
}

pmt::pmt_t dictionary(std::initializer_list<std::pair<pmt::pmt_t, pmt::pmt_t>> entries)
{
    pmt::pmt_t result = pmt::make_dict();
    for (const auto& [key, value] : entries) {
        result = pmt::dict_add(result, key, value);
    }
    return result;
}

std::optional<std::uint64_t> whole_number(const pmt::pmt_t& value)
{
    const bool is_whole =
        pmt::is_uint64(value) || (pmt::is_integer(value) && pmt::to_long(value) >= 0);
    return is_whole ? std::optional(pmt::to_uint64(value)) : std::nullopt;
}

std::optional<kernel::bytes> pdu_bytes(const pmt::pmt_t& pdu)
{
    const bool has_bytes = pmt::is_pair(pdu) && pmt::is_u8vector(pmt::cdr(pdu));
    return has_bytes ? std::optional(pmt::u8vector_elements(pmt::cdr(pdu)))
                     : std::nullopt;
}

pmt::pmt_t pdu_field(const pmt::pmt_t& pdu, const pmt::pmt_t& key)
{
    try {
        return pmt::dict_ref(pmt::car(pdu), key, pmt::PMT_NIL);
    } catch (const std::exception&) {
        return pmt::PMT_NIL;
    }
}

} // namespace gr::tuckercb
