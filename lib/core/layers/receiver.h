// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// What a user with several antennas makes of its channel. A channel is held with a
/// column for each receive antenna, so it is H^T for y = H x.

#include "algebra.h"

#include <gnuradio/tuckercb/kernel/layout.h>

namespace gr::tuckercb::kernel
{

/// So many subbands of an item from `first` on, in a column for each receiver or layer.
Eigen::MatrixXcd
columns_of(const layout& items, const sample* item, int first, int subbands = 1);

/// The channel's strongest modes: in a column each, the rows of V^H in H = U S V^H, times
/// their singular values.
Eigen::MatrixXcd strongest_modes(const Eigen::MatrixXcd& channel, int count);

/// Of one stream after a linear MMSE receiver. `gains` has a row for each receive antenna
/// and a column for each stream; `noise` is relative to a stream's power.
double mmse_sinr(const Eigen::MatrixXcd& gains, Eigen::Index stream, double noise);

/// The sum of log2(1 + SINR) over all streams.
double mmse_rate(const Eigen::MatrixXcd& gains, double noise);

} // namespace gr::tuckercb::kernel
