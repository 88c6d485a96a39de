// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// A receiver's timing offset turns the phase from subband to subband, differently in
/// each slot. Left in, it would smear the statistics over all delays.

#include "algebra.h"

namespace gr::tuckercb::kernel
{

/// What each subband of an item adds to `adjoint` x item: one subband a column.
Eigen::MatrixXcd subband_shares(const Eigen::MatrixXcd& adjoint,
                                const std::complex<double>* item,
                                int antennas);

/// The weight of a coordinate with which the offset that captures the most is also the
/// likeliest, if white power of `floor` is added to the model's.
inline double timing_weight(double power, double floor)
{
    return std::sqrt(power / (power + floor));
}

/// The phases a_s = exp(j slope s), one for each subband, that make |shares x a| largest.
Eigen::VectorXcd best_slope(const Eigen::MatrixXcd& shares);

/// Turns each snapshot by the even slope that suits the others best.
void remove_timing_offsets(correlation_factor& snapshots);

/// The rows as they were before that.
std::vector<sample> with_timing_offsets(const correlation_factor& snapshots);

} // namespace gr::tuckercb::kernel
