// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "layers/receiver.h"

#include <gnuradio/tuckercb/kernel/scheme.h>

namespace gr::tuckercb::kernel
{

/// Combines a user's antennas into one row for each layer, which a scheme can then code
/// as a channel.
///
/// Singular vectors jump from subband to subband. So unless the scheme codes subbands
/// apart, one set of weights serves the whole band: the leading eigenvectors of the
/// receive correlation. For a scheme with memory they also follow the last slot's.
class combiner
{
public:
    combiner(const scheme& whole, const scheme& one_layer);

    /// `channel` is an item for each horizon, and they share their weights. `rows` is
    /// layers x horizons x the values of one layer.
    void combine(const sample* channel, sample* rows);

    void serialize(archive& state);

private:
    const scheme& d_whole;
    int d_span;                              ///< The subbands that share their weights.
    std::vector<Eigen::MatrixXcd> d_weights; ///< Of each span in the last slot.
};

} // namespace gr::tuckercb::kernel
