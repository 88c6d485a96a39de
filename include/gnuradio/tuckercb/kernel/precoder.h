// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/layout.h>

namespace gr::tuckercb::kernel
{

/// Linear beams for one slot.
///
/// With the unit-norm directions as the columns of F, the beams are the columns of
/// conj(F (F^H F + a I)^+), each scaled to unit norm. The conjugate is there because
/// directions are as receivers measure them: y = h^T x.
class TUCKERCB_API precoder
{
public:
    /// `method` is `zf` (a = 0), `rzf` (a = `regularization`) or `mf` (conj(F) itself).
    precoder(int antennas,
             int users,
             const std::string& method,
             double regularization,
             int layers = 1);

    /// The `a` of the MMSE precoder, for channels of unit mean power per antenna and an
    /// SNR in dB: streams / (antennas x SNR).
    static double regularization_for(int antennas, int streams, double snr);

    double regularization() const { return d_regularization; }
    void set_regularization(double regularization);

    /// Adds this much to the `a` of one layer of one user, counted as in `beams`.
    void add_regularization(int stream, double more);

    /// Reads one direction and writes one beam for each layer of each user. A layer
    /// counts as a user below.
    ///
    /// A user whose direction is zero or not finite gets a zero beam. Users with the
    /// same direction share a beam, which stays silent toward everyone else.
    /// Returns how many directions were not finite.
    int beams(const sample* const* directions, sample* const* beams) const;

    /// The same for every subband, from and to one item for each user.
    int beams(const layout& items,
              const sample* const* directions,
              sample* const* beams) const;

private:
    int d_antennas;
    int d_streams;
    bool d_inverts;
    bool d_regularized;
    double d_regularization = 0.0;
    std::vector<double> d_added;
};

} // namespace gr::tuckercb::kernel
