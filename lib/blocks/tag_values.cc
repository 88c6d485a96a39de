// SPDX-License-Identifier: GPL-3.0-or-later
#include "tag_values.h"

#include "checks.h"

#include <algorithm>

namespace gr::tuckercb
{
namespace
{

pmt::pmt_t field(const pmt::pmt_t& dictionary, const char* key)
{
    return pdu_field(pmt::cons(dictionary, pmt::PMT_NIL), pmt::mp(key));
}

/// 0 if there is none.
int size_field(const pmt::pmt_t& dictionary, const char* key)
{
    return static_cast<int>(std::min<std::uint64_t>(
        whole_number(field(dictionary, key)).value_or(0), 1U << 30U));
}

kernel::matrix matrix_from(const pmt::pmt_t& value, const kernel::tensor_shape& shape)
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
    if (std::all_of(correlation.data(),
                    correlation.data() + correlation.size(),
                    [](auto entry) { return entry == 0.0; })) {
        kernel::refuse(who, "the matrix is all zero");
    }
    return correlation;
}

kernel::correlation_factor factor_from(const pmt::pmt_t& value)
{
    if (!pmt::is_c32vector(field(value, "factor"))) {
        kernel::refuse(
            "correlation",
            "a dictionary needs `antennas`, `subbands` and the c32vector `factor`");
    }
    const pmt::pmt_t slopes = field(value, "slopes");
    return kernel::correlation_factor{ size_field(value, "antennas"),
                                       size_field(value, "subbands"),
                                       pmt::c32vector_elements(field(value, "factor")),
                                       pmt::is_f32vector(slopes)
                                           ? pmt::f32vector_elements(slopes)
                                           : std::vector<float>() };
}

} // namespace

pmt::pmt_t to_pmt(const kernel::layout& layout)
{
    pmt::pmt_t sizes =
        dictionary({ { pmt::mp("antennas"), pmt::from_long(layout.antennas()) },
                     { pmt::mp("subbands"), pmt::from_long(layout.subbands()) } });
    if (layout.array().size() > 1) {
        sizes = pmt::dict_add(
            sizes, pmt::mp("array"), pmt::mp(kernel::to_string(layout.array())));
    }
    if (layout.receivers() > 1) {
        sizes = pmt::dict_add(
            sizes, pmt::mp("receivers"), pmt::from_long(layout.receivers()));
    }
    return sizes;
}

pmt::pmt_t to_pmt(const report_origin& origin)
{
    return dictionary({ { pmt::mp("fingerprint"), pmt::from_long(origin.fingerprint) },
                        { pmt::mp("description"), pmt::mp(origin.description) },
                        { pmt::mp("epoch"), pmt::from_long(origin.epoch) } });
}

std::optional<kernel::layout> layout_from(const pmt::pmt_t& value)
{
    const int antennas = size_field(value, "antennas");
    const pmt::pmt_t text = field(value, "array");
    std::istringstream sizes(pmt::is_symbol(text) ? pmt::symbol_to_string(text)
                                                  : std::to_string(antennas));
    kernel::tensor_shape array;
    for (int size = 0; sizes >> size; sizes.ignore()) {
        array.push_back(size);
    }
    try {
        return kernel::layout(array,
                              size_field(value, "subbands"),
                              std::max(1, size_field(value, "receivers")));
    } catch (const std::invalid_argument&) {
        return std::nullopt;
    }
}

std::optional<report_origin> origin_from(const pmt::pmt_t& value)
{
    const auto fingerprint = whole_number(field(value, "fingerprint"));
    const auto epoch = whole_number(field(value, "epoch"));
    const pmt::pmt_t description = field(value, "description");
    if (!fingerprint || !epoch || !pmt::is_symbol(description)) {
        return std::nullopt;
    }
    return report_origin{ static_cast<std::uint32_t>(*fingerprint),
                          pmt::symbol_to_string(description),
                          static_cast<std::uint32_t>(*epoch) };
}

pmt::pmt_t to_pmt(const kernel::correlation& correlation)
{
    return correlation.visit(
        [](const kernel::matrix& values) {
            return pmt::init_c64vector(values.size(), values.data());
        },
        [](const kernel::correlation_factor& factor) {
            const pmt::pmt_t value = pmt::dict_add(
                to_pmt(kernel::layout({ factor.antennas }, factor.subbands)),
                pmt::mp("factor"),
                pmt::init_c32vector(factor.rows.size(), factor.rows));
            return factor.slopes.empty()
                       ? value
                       : pmt::dict_add(
                             value,
                             pmt::mp("slopes"),
                             pmt::init_f32vector(factor.slopes.size(), factor.slopes));
        });
}

pmt::pmt_t to_pmt(const kernel::bytes& message)
{
    return pmt::init_u8vector(message.size(), message.data());
}

kernel::correlation correlation_from(const pmt::pmt_t& value,
                                     const kernel::tensor_shape& shape)
{
    return pmt::is_dict(value) ? kernel::correlation(factor_from(value))
                               : kernel::correlation(matrix_from(value, shape));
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
