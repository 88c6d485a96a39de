// SPDX-License-Identifier: GPL-3.0-or-later
#include "interval_coder.h"

namespace gr::tuckercb::kernel
{

std::vector<std::uint8_t> interval_coder::all_ones(int bits)
{
    std::vector<std::uint8_t> report((bits + 7) / 8, 0xFF);
    report.front() >>= 8 * report.size() - bits;
    return report;
}

interval_coder::interval_coder(int bits)
    : d_bits(bits), d_range(((number(1) << bits) - 1) << guard_bits)
{
}

interval_coder::interval_coder(int bits, const std::uint8_t* report)
    : interval_coder(bits)
{
    d_reading = true;
    for (int at = 0; at < (bits + 7) / 8; ++at) {
        d_point = d_point << 8U | report[at];
    }
    d_point <<= guard_bits;
}

void interval_coder::take(std::uint32_t low, std::uint32_t high)
{
    if (low > 0 && d_reading) {
        d_point -= d_unit * low;
    } else if (low > 0) {
        d_point += d_unit * low;
    }
    d_range = d_unit * (high - low);
}

bool interval_coder::is_valid() const
{
    return (d_range >> guard_bits) != 0 && (!d_reading || d_point < d_range);
}

void interval_coder::write(std::uint8_t* report) const
{
    number value = (d_point + (number(1) << guard_bits) - 1) >> guard_bits;
    for (int at = (d_bits + 7) / 8; at-- > 0; value >>= 8U) {
        report[at] = static_cast<std::uint8_t>(value & 0xFFU);
    }
}

} // namespace gr::tuckercb::kernel
