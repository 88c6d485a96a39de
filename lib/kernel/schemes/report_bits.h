// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// Fields in a report. A report is one big-endian integer; its first field is the
/// highest.

#include <algorithm>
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
        while (bits > 0) {
            const int room = 8 - d_next % 8;
            const int count = std::min(bits, room);
            bits -= count;
            d_report[d_next / 8] |= (value >> bits & ((1U << count) - 1))
                                    << (room - count);
            d_next += count;
        }
    }

    /// A whole report of so many bits, as one field.
    void put_report(const std::uint8_t* inner, int bits)
    {
        for (int count = (bits - 1) % 8 + 1; bits > 0; bits -= count, count = 8) {
            put(*inner++, count);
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
        while (bits > 0) {
            const int left = 8 - d_next % 8;
            const int count = std::min(bits, left);
            value = value << count |
                    (d_report[d_next / 8] >> (left - count) & ((1U << count) - 1));
            bits -= count;
            d_next += count;
        }
        return value;
    }

    void take_report(std::uint8_t* inner, int bits)
    {
        for (int count = (bits - 1) % 8 + 1; bits > 0; bits -= count, count = 8) {
            *inner++ = static_cast<std::uint8_t>(take(count));
        }
    }

    void skip(int bits) { d_next += bits; }

private:
    const std::uint8_t* d_report;
    int d_next;
};

} // namespace gr::tuckercb::kernel
