// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/checks.h"
#include "kernel/schemes/nr/panel.h"

#include <array>

namespace gr::tuckercb::kernel::nr
{

/// Appends a field to bits that are held one in a byte, its highest first.
inline void append_field(bytes& bits, std::uint64_t value, int width)
{
    while (width-- > 0) {
        bits.push_back(value >> width & 1U);
    }
}

/// Takes the fields of such bits in turn. Past their end it gives zeros.
class field_reader
{
public:
    explicit field_reader(const bytes& bits) : d_bits(bits) {}

    /// `group` is the field's priority group in Part 2.
    int take(int width, int group = 0)
    {
        int value = 0;
        for (; width-- > 0; ++d_next) {
            value = 2 * value + (d_next < d_bits.size() ? d_bits[d_next] : 0);
        }
        std::fill(d_ends.begin() + group, d_ends.end(), d_next);
        return value;
    }

    /// Where each group ends, once all fields are taken.
    const std::array<std::size_t, 3>& group_ends() const { return d_ends; }

    /// Whether a group that was taken lies within the bits, and so was not omitted.
    bool has_group(int group) const { return d_ends.at(group) <= d_bits.size(); }

private:
    const bytes& d_bits;
    std::size_t d_next = 0;
    std::array<std::size_t, 3> d_ends{};
};

/// One rank of a codebook of TS 38.214.
class standard_codebook : public codebook
{
public:
    const panel& array() const { return d_array; }

    /// The last field of Part 1, which has `side_bits()`.
    virtual int side_field(const std::uint8_t* /*report*/) const { return 0; }
    /// For a sound report.
    virtual std::vector<bytes> part2(const std::uint8_t* report) const = 0;
    /// Writes to a report of zeros, with defaults for the groups that were omitted.
    /// Returns false for an index that is not defined.
    virtual bool
    from_part2(field_reader& part2, int side_field, std::uint8_t* report) const = 0;

protected:
    standard_codebook(const panel& array, int bits, int receivers, int rank)
        : codebook(array.ports() * array.subbands, bits, receivers, rank), d_array(array)
    {
    }

    /// One subband of a channel, in a column for each receiver.
    Eigen::MatrixXcd subband_of(const std::complex<double>* channel, int subband) const
    {
        const int length = d_array.ports() * d_array.subbands;
        return Eigen::MatrixXcd::Map(channel, length, item_length() / length)
            .middleRows(subband * d_array.ports(), d_array.ports());
    }

private:
    panel d_array;
};

/// What the schemes of such codebooks share.
class standard_scheme : public scheme
{
public:
    using scheme::scheme;

    codebook::sptr initial_codebook() const override { return joint_codebook(1, 1); }
    int side_bits() const override { return initial_codebook()->side_bits(); }
};

} // namespace gr::tuckercb::kernel::nr
