// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "schemes/nr/etype2_rounding.h"

namespace gr::tuckercb::kernel::nr
{

/// The places of the `count` largest values, rising.
std::vector<int> largest_of(const Eigen::VectorXd& values, int count);

/// What a tap would add at each delay.
Eigen::VectorXd worth_of_delays(const etype2_draft& draft);

/// Fits a few taps to the beams' weights. Each subband's phase and size are free, so it
/// alternates between the best taps for those and the best of those for the taps.
class tap_fitter
{
public:
    /// The layout must outlive it.
    explicit tap_fitter(const etype2_layout& layout);

    /// The sizes are best freed last: a rough draft would shrink the subbands that it
    /// misses.
    void improve(etype2_draft& draft, int rounds, bool with_sizes) const;

    /// Sets the values of the draft's taps, for as many as there is room for.
    void keep_strongest(etype2_draft& draft) const;

private:
    std::complex<double> overlap_of_shifts(int shift) const;
    void find_spectrum(etype2_draft& draft) const;
    void choose_taps(etype2_draft& draft) const;

    const etype2_layout& d_layout;
    Eigen::MatrixXcd d_turns;
    Eigen::MatrixXcd d_adjoint;
};

} // namespace gr::tuckercb::kernel::nr
