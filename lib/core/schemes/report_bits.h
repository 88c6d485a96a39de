// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// Fields in a report. A report is one big-endian integer; its first field is the
/// highest.

#include <algorithm>
#include <cstdint>

namespace gr::tuckercb::kernel
{

class bit_writer
{
public:
    /// `report` holds zeros.
    bit_writer(std::uint8_t* report, int bits)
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

class bit_reader
{
public:
    bit_reader(const std::uint8_t* report, int bits)
        : d_report(report), d_next((8 - bits % 8) % 8), d_end(d_next + bits)
    {
    }

    /// Past the end it gives zeros.
    std::uint64_t take(int bits)
    {
        std::uint64_t value = 0;
        while (bits > 0) {
            const int room = 8 - d_next % 8;
            const int count = std::min(bits, room);
            const unsigned byte = d_next < d_end ? d_report[d_next / 8] : 0;
            value = value << count | (byte >> (room - count) & ((1U << count) - 1));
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
    /// The bits that are not taken yet; negative past the end.
    int left() const { return d_end - d_next; }

private:
    const std::uint8_t* d_report;
    int d_next;
    int d_end;
};

} // namespace gr::tuckercb::kernel
