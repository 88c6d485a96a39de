// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "statistics/kronecker_basis.h"

namespace gr::tuckercb::kernel
{

/// 2^bits Kronecker products of DFT beams: beam i of a mode with M beams is
/// exp(-2 pi j n i / M), and the first mode's beam number runs fastest in the index.
///
/// Each bit in turn doubles M for the mode that has the fewest beams per antenna.
class beam_grid
{
public:
    beam_grid(const tensor_shape& shape, int bits);

    /// Of unit norm.
    std::vector<std::complex<double>> beam(std::size_t index) const;

    struct match {
        std::size_t index;
        /// beam^H channel
        std::complex<double> overlap;
    };

    match best(const Eigen::VectorXcd& channel) const;

private:
    std::vector<matrix> d_modes; ///< One beam a column.
    kronecker_basis d_grid;
};

} // namespace gr::tuckercb::kernel
