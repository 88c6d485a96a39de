// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <initializer_list>
#include <limits>

namespace gr::tuckercb::kernel
{

/// The SplitMix64 generator of Steele, Lea and Flood.
class splitmix64
{
public:
    using result_type = std::uint64_t;

    explicit splitmix64(std::uint64_t seed = 0) : d_state(seed) {}

    /// A generator for one purpose: different labels give unrelated streams.
    splitmix64(std::uint64_t seed, std::initializer_list<std::uint64_t> labels)
        : d_state(seed)
    {
        for (const std::uint64_t label : labels) {
            d_state = (*this)() ^ label;
        }
        d_state = (*this)();
    }

    static constexpr result_type min() { return 0; }
    static constexpr result_type max() { return std::numeric_limits<result_type>::max(); }

    result_type operator()()
    {
        d_state += 0x9E3779B97F4A7C15U;
        std::uint64_t word = d_state;
        word = (word ^ (word >> 30U)) * 0xBF58476D1CE4E5B9U;
        word = (word ^ (word >> 27U)) * 0x94D049BB133111EBU;
        return word ^ (word >> 31U);
    }

private:
    std::uint64_t d_state;
};

/// Standard normal numbers that are the same, bit for bit, on every machine.
///
/// Each SplitMix64 word gives four 16-bit fields u, lowest first, and each field gives
/// the normal quantile of (u + 1/2) / 65536, rounded to a multiple of 1/4096.
/// Stored reports depend on this sequence: it must never change.
class portable_normal
{
public:
    explicit portable_normal(splitmix64 words);

    float operator()()
    {
        if (d_fields == 0) {
            d_word = d_words();
            d_fields = 4;
        }
        const float value = d_quantiles[d_word & 0xFFFFU];
        d_word >>= 16U;
        --d_fields;
        return value;
    }

private:
    const float* d_quantiles;
    splitmix64 d_words;
    std::uint64_t d_word = 0;
    int d_fields = 0;
};

} // namespace gr::tuckercb::kernel
