// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "checks.h"
#include "schemes/nr/panel.h"
#include "schemes/report_bits.h"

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

/// Takes the fields of Part 2, and notes where each priority group ends.
struct part2_reader {
    bit_reader bits;
    /// The bits that are left after each group; negative for one that was omitted.
    std::array<int, 3> left{};

    int take(int width, int group = 0)
    {
        const auto value = static_cast<int>(bits.take(width));
        std::fill(left.begin() + group, left.end(), bits.left());
        return value;
    }

    bool has_group(int group) const { return left.at(group) >= 0; }
};

/// One rank of a codebook of TS 38.214.
class standard_codebook : public codebook
{
public:
    const panel& array() const { return d_array; }

    /// The last field of Part 1, which has `side_bits()`.
    virtual int side_field(const std::uint8_t* /*report*/) const { return 0; }
    /// For a valid report.
    virtual std::vector<bytes> part2(const std::uint8_t* report) const = 0;
    /// Writes to a report of zeros, with defaults for the groups that were omitted.
    /// Returns false for an index that is not defined.
    virtual bool
    from_part2(part2_reader& part2, int side_field, std::uint8_t* report) const = 0;

    /// The directions of a valid report: layers x intervals x subbands x ports, with the
    /// intervals that its scheme leaves unused.
    virtual std::vector<std::complex<double>>
    all_directions(const std::uint8_t* report) const
    {
        return reconstruct(report);
    }

protected:
    /// With several intervals, a channel is an item for each, and a layer of a direction
    /// has the subbands of each in turn.
    standard_codebook(
        const panel& array, int bits, int receivers, int rank, int intervals = 1)
        : codebook(array.ports() * array.subbands * intervals, bits, receivers, rank),
          d_array(array), d_receivers(receivers)
    {
    }

    /// One subband of a channel, in a column for each receiver. The subbands' numbers run
    /// on through the intervals.
    Eigen::MatrixXcd subband_of(const std::complex<double>* channel, int subband) const
    {
        const int length = d_array.ports() * d_array.subbands;
        channel += subband / d_array.subbands * length * d_receivers;
        return Eigen::MatrixXcd::Map(channel, length, d_receivers)
            .middleRows(subband % d_array.subbands * d_array.ports(), d_array.ports());
    }

private:
    panel d_array;
    int d_receivers;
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
