// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "schemes/nr/etype2_report.h"

namespace gr::tuckercb::kernel::nr
{

/// A layer of an enhanced Type II report whose coefficients are not yet rounded.
struct etype2_draft {
    /// The most coefficients that it may have.
    int room = 0;
    /// The ideal weights of the 2 L beams, in a column for each subband of each
    /// interval, at any phase.
    Eigen::MatrixXcd wanted;
    /// The size at which each subband is aimed at, which is as free as its phase.
    Eigen::VectorXd gains;
    /// In any order, and not yet shifted to put the strongest at 0.
    std::vector<int> taps;
    int window_start = 0;
    /// Whether the first tap must become tap 0, as in a window that layers share.
    bool leads_with_first = false;
    /// As in `etype2_layer`.
    int shift = 0;
    /// What each coefficient would be if it were alone, in a column for each delay.
    Eigen::MatrixXcd spectrum;
    /// The power that each of those would add.
    Eigen::MatrixXd powers;
    /// A column for each tap.
    Eigen::MatrixXcd values;
    /// The sum of the subbands' SGCS.
    double score = 0.0;
};

struct rounded_layer {
    etype2_layer layer;
    /// M_initial.
    int window_start;
    double score;
};

/// Rounds the coefficients, and then moves each as long as that raises the score.
rounded_layer round_draft(const etype2_layout& layout, const etype2_draft& draft);

} // namespace gr::tuckercb::kernel::nr
