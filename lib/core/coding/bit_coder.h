// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/types.h>

namespace gr::tuckercb::kernel
{

/// A binary arithmetic coder, as docs/formats.md defines it.
///
/// One class does both directions, so that a syntax is written once: each call takes the
/// value to write, which a reader ignores, and returns the value written or read.
class bit_coder
{
public:
    /// A writer.
    bit_coder() = default;

    /// A reader, which refuses to run past the end of the payload.
    explicit bit_coder(bytes payload);

    bool reading() const { return d_reading; }

    /// `chance` is the probability of true.
    bool flag(bool value, double chance = 0.5);

    /// `bits` equally likely bits, highest first.
    int field(int value, int bits);

    /// Any of 0 to `most`, in as few whole bits as hold it.
    int number(int value, int most);

    /// A value from 0 to `largest` whose mean is expected to be `mean`.
    int magnitude(int value, double mean);

    /// Such a magnitude and its sign.
    int integer(int value, double mean);

    /// Ends a writer, and gives the shortest payload that decodes.
    bytes finish();

    static constexpr int largest = 1 << 20;

private:
    int exp_golomb(int value);
    std::uint32_t next_byte();

    bool d_reading = false;
    bytes d_payload;
    std::size_t d_read = 0;
    std::uint32_t d_low = 0;
    std::uint32_t d_high = 0xFFFFFFFFU;
    std::uint32_t d_point = 0;
};

} // namespace gr::tuckercb::kernel
