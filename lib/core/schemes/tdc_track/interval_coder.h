// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <boost/multiprecision/cpp_int.hpp>

#include <algorithm>
#include <cstdint>
#include <vector>

namespace gr::tuckercb::kernel
{

/// An arithmetic coder for a report of fixed size. It holds the whole report as one
/// number, so symbols fit exactly when their code lengths add up to less than the bits;
/// `bit_coder` needs a byte or two more to end.
class interval_coder
{
public:
    static constexpr int most_bits = 1024;

    /// The one report that no writer gives.
    static std::vector<std::uint8_t> all_ones(int bits);

    /// A writer.
    explicit interval_coder(int bits);

    /// A reader.
    interval_coder(int bits, const std::uint8_t* report);

    /// Writes one of `count` symbols, whose parts begin at `start(symbol)`.
    template <typename Start>
    void put(int count, const Start& start, int symbol)
    {
        d_unit = d_range / start(count);
        take(start(symbol), start(symbol + 1));
    }

    /// Reads one.
    template <typename Start>
    int get(int count, const Start& start)
    {
        d_unit = d_range / start(count);
        int low = 0;
        int high = 1;
        while (high < count && d_point >= d_unit * start(high)) {
            low = high;
            high = std::min(2 * high, count);
        }
        while (high - low > 1) {
            const int middle = (low + high) / 2;
            (d_point < d_unit * start(middle) ? high : low) = middle;
        }
        take(start(low), start(high));
        return low;
    }

    /// Whether a writer could have come this far.
    bool is_valid() const;

    /// Ends a writer.
    void write(std::uint8_t* report) const;

private:
    void take(std::uint32_t low, std::uint32_t high);

    static constexpr int guard_bits = 64;
    using number = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<
        most_bits + guard_bits,
        most_bits + guard_bits,
        boost::multiprecision::unsigned_magnitude>>;

    int d_bits;
    bool d_reading = false;
    number d_range;
    number d_unit;
    /// A writer's lower end, or how far a reader's report lies above it.
    number d_point;
};

} // namespace gr::tuckercb::kernel
