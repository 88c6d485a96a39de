// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// Fields in a report. A report is one big-endian integer; its first field is the
/// highest.

#include <cstdint>

namespace gr::tuckercb::kernel
{

class report_writer
{
public:
    /// `report` holds zeros.
    report_writer(std::uint8_t* report, int bits)
        : d_report(report), d_next((8 - bits % 8) % 8)
    {
    }

    void put(std::uint64_t value, int bits)
    {
        for (; bits-- > 0; ++d_next) {
            d_report[d_next / 8] |= (value >> bits & 1U) << (7 - d_next % 8);
        }
    }

private:
    std::uint8_t* d_report;
    int d_next;
};

class report_reader
{
public:
    report_reader(const std::uint8_t* report, int bits)
        : d_report(report), d_next((8 - bits % 8) % 8)
    {
    }

    std::uint64_t take(int bits)
    {
        std::uint64_t value = 0;
        for (; bits-- > 0; ++d_next) {
            value = value << 1U | (d_report[d_next / 8] >> (7 - d_next % 8) & 1U);
        }
        return value;
    }

private:
    const std::uint8_t* d_report;
    int d_next;
};

} // namespace gr::tuckercb::kernel
