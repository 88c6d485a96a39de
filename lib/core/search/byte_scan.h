// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// Codewords' heads in 8 bits a part, and the inner loop that screens them.
///
/// Let q be a codeword rounded, e_q the largest angle by which rounding turned any, and p
/// and e_p the same for the query. The product of p and q is exact in integers, so
///
///     angle(x, g) >= arccos((|p_head^H q_head| + |p_tail| |q_tail|) / |p| |q|) - e_p -
///     e_q.
///
/// Every other rounding in the test is toward letting a codeword pass.
///
/// A cell is first tested on a few coordinates alone. Most fail there, and are left.

#include "search/tiles.h"

namespace gr::tuckercb::kernel::byte_scan
{

/// Sums are 16 bits wide and cover this many coordinates. Vectors are scaled so that no
/// such block is longer than `block_norm`, which keeps a sum below 2^15 after rounding.
constexpr std::size_t block = 64;
constexpr float block_norm = 174.0F;

/// The largest magnitudes of a coordinate. With them, x86's product of an unsigned pair
/// of bytes and a signed one does not saturate.
constexpr float codeword_peak = 127.0F;
constexpr float query_peak = 105.0F;

/// What follows from the length of the heads.
struct format {
    format(std::size_t coordinates, std::size_t early);

    std::size_t coordinates;
    /// So many of them are in the first test. With all, there is only one test.
    std::size_t early;
    /// Each block's sum is shifted down by this before it joins the others.
    int shift = 0;
    /// Norms are stored times this, so that their Q15 product has the scale of the sums.
    float unit;

    /// A cell has a row of `cell_size` words for each coordinate (the real part + 128 in
    /// the low byte, the imaginary part + 128 in the high one), for |q|, for |q_tail|,
    /// and for the norm of all that follows the leading `early` coordinates.
    std::size_t cell_words() const { return (coordinates + 3) * cell_size; }
};

/// Rounds two tiles of heads into a cell. Returns the sine of the largest angle turned.
float pack(const format& layout, const float* heads, std::uint16_t* cell);

/// A query in the same form.
struct probe {
    /// `conjugate` is the head of a unit-norm query, and `tail` the norm of the rest.
    probe(const format& layout, const sample* conjugate, float tail);

    /// From now on only an |x^H g| above `bar` counts. `error` is e_q.
    void set_bar(float bar, float error);

    /// Takes the head's coordinates in this order. The first test then has no bound for
    /// the others, and so much is `allowed` for them.
    void reorder(const std::vector<std::uint32_t>& order, float allowed);

    /// For each coordinate, where its row begins in a cell, and the pairs of bytes that
    /// give the real and the imaginary part of the product, each twice.
    struct term {
        std::uint32_t row;
        std::uint32_t real;
        std::uint32_t imag;
    };
    std::vector<term> terms;
    /// What takes the 128s out of both sums: for the early terms and the later ones, or
    /// for each block of a long head.
    std::vector<std::array<std::uint16_t, 2>> offsets;
    float norm;
    float own_error;
    std::int16_t tail_norm;
    std::int16_t late_norm;
    float margin = 0.0F;
    /// The cosine that the bound must exceed.
    float threshold = 0.0F;

private:
    void find_offsets();

    std::size_t d_early;
};

/// The codewords that passed and still await their exact score.
struct survivors {
    static constexpr std::size_t most = 64;

    /// The one with the highest bound.
    std::size_t leader() const;

    std::size_t count = 0;
    /// Their places in the cells, and the bound's cosine for each.
    std::array<std::uint32_t, most + 3 * cell_size> places;
    std::array<float, most + 3 * cell_size> bounds;
};

/// Screens the listed cells, and stops early when `passed` has more than `enough`.
/// Returns the first entry that it has not done.
const std::uint32_t* scan(const format& layout,
                          const std::uint16_t* cells,
                          const probe& query,
                          const std::uint32_t* first,
                          const std::uint32_t* last,
                          survivors& passed,
                          std::size_t enough = survivors::most);

} // namespace gr::tuckercb::kernel::byte_scan
