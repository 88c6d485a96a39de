// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// The rank-1 report of TS 38.214 clause 5.2.2.2.5, in the field widths of TS 38.212
/// Table 6.3.2.1.2-1A. docs/formats.md gives the order of the fields.

#include "kernel/schemes/nr/panel.h"

#include <optional>

namespace gr::tuckercb::kernel::nr
{

/// What a parameter combination comes to on a panel.
struct etype2_layout {
    /// Refuses what the standard rules out.
    etype2_layout(const std::string& who, panel own, std::int64_t combination);

    panel array;
    int beams;        ///< L
    int taps;         ///< M
    int coefficients; ///< K0, the most that are not zero.

    /// Past 19 subbands, the taps must lie in a window of 2 M.
    bool windowed() const { return array.subbands > 19; }

    int bits(int nonzero) const;
    int most_bits() const { return bits(coefficients); }
};

struct etype2_coefficient {
    static constexpr int largest_amplitude = 7;
    static constexpr int phases = 16;

    /// k2; negative for a coefficient that is not reported.
    int amplitude = -1;
    int phase = 0;

    std::complex<double> value() const;
};

struct etype2_report {
    static constexpr int largest_reference = 15;

    int q1 = 0;
    int q2 = 0;
    /// n1 + N1 n2 of each beam, rising.
    std::vector<int> beams;
    /// n3 of each tap, rising from 0.
    std::vector<int> taps;
    /// M_initial, which is not positive.
    int window_start = 0;
    /// 2 L for each tap. The strongest is among the first tap's.
    std::vector<etype2_coefficient> coefficients;
    int strongest = 0;
    /// k1 of the polarization that does not hold the strongest.
    int reference = largest_reference;

    int nonzero() const;

    /// p1 of a coefficient's polarization.
    double reference_of(std::size_t coefficient) const;

    /// The beams' numbers on the panel's grid.
    std::vector<int> on_grid(const panel& array) const;

    /// The weight of each of the 2 L beams, in a column for each subband.
    Eigen::MatrixXcd weights(int subbands) const;
};

/// `report` holds zeros.
void pack(const etype2_layout& layout, const etype2_report& values, std::uint8_t* report);

/// Nothing for bytes that no encoder can give.
std::optional<etype2_report> unpack(const etype2_layout& layout,
                                    const std::uint8_t* report);

report_indices indices_of(const etype2_layout& layout, const etype2_report& values);

/// The report that gives a channel the highest mean SGCS that the search finds.
etype2_report search(const etype2_layout& layout, const std::complex<double>* channel);

} // namespace gr::tuckercb::kernel::nr
