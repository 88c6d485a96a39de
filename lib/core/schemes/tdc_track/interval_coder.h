// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <boost/multiprecision/cpp_int.hpp>

#include <cstdint>

namespace gr::tuckercb::kernel
{

/// An arithmetic coder for a report of fixed size. It holds the whole report as one
/// number, so symbols fit exactly when their code lengths add up to less than the bits;
/// `bit_coder` needs a byte or two more to end.
///
/// A symbol takes the part from `low` to `high` of `total`. The report of all ones is
/// never used.
class interval_coder
{
public:
    static constexpr int most_bits = 1024;

    /// A writer.
    explicit interval_coder(int bits);

    /// A reader.
    interval_coder(int bits, const std::uint8_t* report);

    /// Starts a symbol.
    void divide(std::uint32_t total) { d_unit = d_range / total; }

    /// Whether the symbol that is read lies below this part.
    bool is_below(std::uint32_t part) const { return d_point < d_unit * part; }

    /// Ends a symbol.
    void take(std::uint32_t low, std::uint32_t high);

    /// Whether a writer could have come this far.
    bool is_valid() const;

    /// Ends a writer.
    void write(std::uint8_t* report) const;

private:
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
