// SPDX-License-Identifier: GPL-3.0-or-later
#include "bit_coder.h"

#include "checks.h"

#include <algorithm>

namespace gr::tuckercb::kernel
{
namespace
{

constexpr auto who = "statistics";

/// A unary count that gets this far goes on in an Exp-Golomb code.
constexpr int longest_unary = 12;

} // namespace

bit_coder::bit_coder(bytes payload) : d_reading(true), d_payload(std::move(payload))
{
    for (int i = 0; i < 4; ++i) {
        d_point = d_point << 8U | next_byte();
    }
}

bool bit_coder::flag(bool value, double chance)
{
    const std::uint64_t share = std::clamp(static_cast<int>(chance * 4096.0), 1, 4095);
    const auto split =
        static_cast<std::uint32_t>(d_low + ((d_high - d_low) * share >> 12U));
    if (d_reading) {
        value = d_point <= split;
    }
    (value ? d_high : d_low) = value ? split : split + 1;
    while ((d_low ^ d_high) >> 24U == 0) {
        if (d_reading) {
            d_point = d_point << 8U | next_byte();
        } else {
            d_payload.push_back(d_low >> 24U);
        }
        d_low <<= 8U;
        d_high = d_high << 8U | 0xFFU;
    }
    return value;
}

int bit_coder::field(int value, int bits)
{
    int result = 0;
    while (bits-- > 0) {
        result = 2 * result + (flag((value >> bits & 1) != 0) ? 1 : 0);
    }
    return result;
}

int bit_coder::number(int value, int most)
{
    const int result = field(value, bit_width(most));
    return in_range(who, "a field of the message", result, 0, most);
}

int bit_coder::magnitude(int value, double mean)
{
    int shift = 0;
    for (; mean > 3.0 && shift < 20; mean = 0.5 * mean - 0.25) {
        ++shift;
    }
    const int high = value >> shift;
    int count = 0;
    // Going on gets less likely with each step: a tail between Laplace's and Gauss's.
    while (count < longest_unary &&
           flag(high > count,
                mean / (mean + 0.7 + 0.2 * (std::min(count, 4) + 0.5) / (mean + 0.35)))) {
        ++count;
    }
    const std::int64_t total =
        count + (count == longest_unary ? exp_golomb(high - count) : 0);
    return static_cast<int>(in_range(who,
                                     "a value of the message",
                                     (total << shift) + field(value, shift),
                                     0,
                                     largest));
}

int bit_coder::integer(int value, double mean)
{
    const int size = magnitude(std::abs(value), mean);
    return size != 0 && flag(value < 0) ? -size : size;
}

bytes bit_coder::finish()
{
    // A reader takes the bytes after the end as zeros.
    if (d_low > 0) {
        d_payload.push_back((d_low >> 24U) + 1);
    }
    return std::move(d_payload);
}

int bit_coder::exp_golomb(int value)
{
    int bits = 0;
    while (bits < 20 && flag((value + 1) >> (bits + 1) > 0)) {
        ++bits;
    }
    return (1 << bits) + field(value + 1, bits) - 1;
}

std::uint32_t bit_coder::next_byte()
{
    if (d_read >= d_payload.size() + 4) {
        refuse(who, "the message ends too early");
    }
    return ++d_read <= d_payload.size() ? d_payload[d_read - 1] : 0;
}

} // namespace gr::tuckercb::kernel
