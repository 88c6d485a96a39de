// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "schemes/beam_grid.h"
#include "schemes/report_bits.h"

namespace gr::tuckercb::kernel
{

/// A direction as a sum of DFT beams, found one by one. It needs no statistics, and so
/// serves a user who has left them behind.
class beam_sum
{
public:
    beam_sum(const tensor_shape& shape, int bits);

    /// Returns the share of the unit-norm channel that the sum captures.
    double encode(const Eigen::VectorXcd& channel, bit_writer writer) const;

    Eigen::VectorXcd decode(bit_reader reader) const;

    /// The bits that number one beam for each value of this shape.
    static int bits_to_cover(const tensor_shape& shape);

private:
    Eigen::VectorXcd beam(std::size_t index) const;

    int d_grid_bits;
    int d_beams;
    beam_grid d_grid;
};

} // namespace gr::tuckercb::kernel
