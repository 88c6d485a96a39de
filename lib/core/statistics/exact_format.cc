// SPDX-License-Identifier: GPL-3.0-or-later

#include "exact_format.h"

#include "checks.h"
#include "portable.h"

#include <boost/endian/conversion.hpp>

#include <algorithm>

namespace gr::tuckercb::kernel
{
namespace
{

constexpr auto who = "statistics";

void append(bytes& payload, double number)
{
    payload.resize(payload.size() + 8);
    boost::endian::endian_store<double, 8, boost::endian::order::big>(
        &*(payload.end() - 8), number);
}

/// No entry of a unit vector and no relative power exceeds 1.
double take(const std::uint8_t*& next, double least)
{
    const double number =
        boost::endian::endian_load<double, 8, boost::endian::order::big>(next);
    next += 8;
    if (!(number >= least && number <= 1.001)) {
        refuse(who, "the message holds the impossible value ", number);
    }
    return number;
}

} // namespace

int parts_layout::numbers() const
{
    int count = antennas_in(who, columns);
    for (std::size_t mode = 0; mode < rows.size(); ++mode) {
        count += 2 * rows[mode] * columns[mode];
    }
    return count;
}

int parts_layout::free_numbers() const
{
    int count = numbers();
    for (const int kept : columns) {
        count -= kept * (kept + 1);
    }
    return count;
}

bytes pack_exact(const std::vector<tucker_parts>& decompositions)
{
    bytes payload;
    for (const tucker_parts& parts : decompositions) {
        for (const matrix& factor : parts.factors) {
            std::for_each_n(factor.data(), factor.size(), [&](auto value) {
                append(payload, value.real());
                append(payload, value.imag());
            });
        }
        const double largest =
            *std::max_element(parts.powers.begin(), parts.powers.end());
        for (const double power : parts.powers) {
            append(payload, power / largest);
        }
    }
    return payload;
}

std::vector<tucker_parts> unpack_exact(const bytes& payload,
                                       const std::vector<parts_layout>& layouts)
{
    std::size_t expected = 0;
    for (const parts_layout& layout : layouts) {
        expected += sizeof(double) * layout.numbers();
    }
    if (payload.size() != expected) {
        refuse(who,
               "the payload has ",
               payload.size(),
               " bytes, but the scheme's has ",
               expected);
    }
    std::vector<tucker_parts> decompositions;
    const std::uint8_t* next = payload.data();
    for (const parts_layout& layout : layouts) {
        tucker_parts& parts = decompositions.emplace_back();
        for (std::size_t mode = 0; mode < layout.rows.size(); ++mode) {
            matrix& factor =
                parts.factors.emplace_back(layout.rows[mode], layout.columns[mode]);
            std::generate_n(factor.data(), factor.size(), [&] {
                const double real = take(next, -1.001);
                return std::complex<double>(real, take(next, -1.001));
            });
            const double power = std::transform_reduce(factor.data(),
                                                       factor.data() + factor.size(),
                                                       0.0,
                                                       std::plus(),
                                                       portable_power);
            in_range(who,
                     "the mean power of a factor's columns",
                     power / factor.columns(),
                     0.999,
                     1.001);
        }
        parts.powers.resize(antennas_in(who, layout.columns));
        std::generate(
            parts.powers.begin(), parts.powers.end(), [&] { return take(next, 0.0); });
        if (*std::max_element(parts.powers.begin(), parts.powers.end()) != 1.0) {
            refuse(who, "the message's largest power is not 1");
        }
    }
    return decompositions;
}

} // namespace gr::tuckercb::kernel
