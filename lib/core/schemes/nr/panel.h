// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "statistics/kronecker_basis.h"

#include <gnuradio/tuckercb/kernel/scheme.h>

namespace gr::tuckercb::kernel::nr
{

/// A dual-polarized panel of TS 38.214 clause 5.2.2.2, and its grid of beams v_{l,m}.
///
/// The standard numbers its ports with the vertical index fastest, and gives the
/// precoder, which is the conjugate of a channel. Channels, directions and beams here
/// are in the order of an item.
class panel
{
public:
    /// Refuses a shape that the standard does not define.
    explicit panel(const scheme_settings& settings);

    int n1;
    int n2;
    int o1;
    int o2;
    int subbands;

    int ports() const { return 2 * n1 * n2; }

    /// The standard's number for an antenna of an item.
    int port_of(int antenna) const
    {
        const int own = antenna % (n1 * n2);
        return antenna - own + own % n1 * n2 + own / n1;
    }

    /// Beams are numbered l + o1 n1 m.
    int beams() const { return o1 * n1 * o2 * n2; }

    /// Of one polarization, in a column each, at unit norm.
    Eigen::MatrixXcd beam_columns(const std::vector<int>& listed) const;

    /// v^H w for each beam in a row, where v and each subband's ideal precoder w have
    /// unit norm. Column 2 t + p is polarization p of subband t, and t runs on through
    /// the intervals.
    Eigen::MatrixXcd overlaps(const std::complex<double>* channel, int intervals) const;

    /// The direction whose precoder has these weights on the listed beams, laid out as
    /// `overlaps` are. Each subband gets unit norm.
    std::vector<std::complex<double>> direction(const std::vector<int>& listed,
                                                const Eigen::MatrixXcd& weights) const;

private:
    std::vector<matrix> d_modes;
    kronecker_basis d_grid;
};

} // namespace gr::tuckercb::kernel::nr
