// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "schemes/nr/panel.h"

#include <array>

namespace gr::tuckercb::kernel::nr
{

/// One rank of TS 38.214 clause 5.2.2.2.1 in mode 1, or of clause 5.2.2.2.1a in mode A.
///
/// The wideband indices pick two beams, which the layers use in turn. A layer has its
/// beam on both polarizations, with a sign and its subband's phase between them.
class type1_precoders
{
public:
    type1_precoders(const panel& array, int rank);

    /// How many values i11, i12 and i13 can take.
    const std::array<int, 3>& ranges() const { return d_ranges; }
    /// And i2.
    int phases() const { return d_rank == 1 ? 4 : 2; }

    /// A choice numbers the three wideband indices, with i11 fastest.
    int choices() const { return d_ranges[0] * d_ranges[1] * d_ranges[2]; }

    /// The beams of one polarization, in a column each.
    const Eigen::MatrixXcd& beams() const { return d_beams; }
    int beam_of(int choice, int layer) const { return d_pairs[choice][layer % 2]; }

    /// The weight of a layer's second polarization.
    std::complex<double> turn_of(int i2, int layer) const;

private:
    int d_rank;
    std::array<int, 3> d_ranges;
    Eigen::MatrixXcd d_beams;
    std::vector<std::array<int, 2>> d_pairs;
};

} // namespace gr::tuckercb::kernel::nr
