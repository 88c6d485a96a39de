// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// The report of TS 38.214 clause 5.2.2.2.5, in the field widths of TS 38.212 Table
/// 6.3.2.1.2-1A, and the predicted PMI of clause 5.2.2.2.10 and Table 6.3.2.1.2-1C.
/// docs/formats.md gives the order of the fields.

#include "schemes/nr/standard_codebook.h"

#include <optional>

namespace gr::tuckercb::kernel::nr
{

/// What a predicted PMI adds. Without `is_predicted`, there is one interval.
struct doppler_window {
    /// It has its own table of parameter combinations.
    bool is_predicted = false;
    int intervals = 1; ///< N4
    int used = 1;      ///< The first so many serve before the next report comes.
};

/// What a parameter combination comes to on a panel, at one rank.
struct etype2_layout {
    static constexpr int reference_bits = 4;

    /// From the options `combination` and `R`. Refuses what the standard rules out.
    etype2_layout(const scheme_settings& settings,
                  int layers,
                  const doppler_window& in_time);

    panel array;
    doppler_window window;
    int rank;
    int beams;        ///< L
    int taps;         ///< M of this rank
    int coefficients; ///< K0, the most of a layer that are not zero.
    int most_rank;    ///< That this combination has here.

    /// Past 19 subbands, the taps must lie in a window of 2 M.
    bool windowed() const { return array.subbands > 19; }
    /// Q
    int shifts() const { return window.intervals > 1 ? 2 : 1; }
    /// The coefficients of one tap: the 2 L beams of each shift in turn.
    int per_tap() const { return 2 * beams * shifts(); }
    int bitmap_bits() const { return per_tap() * taps; }
    int most_nonzero() const { return std::min(rank, 2) * coefficients; }

    /// How many values i11, i12, i15 and a layer's i16 and i110 can take.
    std::array<std::int64_t, 5> basis_ranges() const;
    /// Of a layer's i18, in a report with so many coefficients.
    int strongest_bits(int nonzero) const;

    /// A coefficient's place in a layer, from that in the standard's bitmap, which has
    /// the taps of each shift in turn.
    int from_standard(int place) const;

    int bits(int nonzero) const;
    int most_bits() const { return bits(most_nonzero()); }
};

struct etype2_coefficient {
    static constexpr int largest_amplitude = 7;
    static constexpr int phases = 16;

    /// k2; negative for a coefficient that is not reported.
    int amplitude = -1;
    int phase = 0;

    std::complex<double> value() const;
};

/// What is sent of a coefficient, with its bits.
constexpr std::array<std::pair<int etype2_coefficient::*, int>, 2> sent_fields{
    { { &etype2_coefficient::amplitude, 3 }, { &etype2_coefficient::phase, 4 } }
};

struct etype2_layer {
    static constexpr int largest_reference = 15;

    /// n3 of each tap, rising from 0.
    std::vector<int> taps;
    /// n4 of the second Doppler shift, or 0 if there is none.
    int shift = 0;
    /// Those of each tap in turn. The strongest is among the first tap's.
    std::vector<etype2_coefficient> coefficients;
    int strongest = 0;
    /// k1 of the polarization that does not hold the strongest.
    int reference = largest_reference;

    int nonzero() const;

    /// Whether the report has its amplitude and phase.
    bool is_sent(int at) const
    {
        return coefficients[at].amplitude >= 0 && at != strongest;
    }

    /// p1 of a coefficient's polarization, among so many beams.
    double reference_of(int coefficient, int beams) const;

    /// The weight of each of the 2 L beams, in a column for each subband of the first so
    /// many intervals.
    Eigen::MatrixXcd weights(const etype2_layout& layout, int intervals) const;
};

/// By how much a Doppler shift has turned in an interval.
std::complex<double>
doppler_turn(const etype2_layout& layout, int shift, double interval);

/// From the 2 L beams' weights for each shift in turn to their sum in each interval.
Eigen::MatrixXcd over_intervals(const etype2_layout& layout,
                                Eigen::MatrixXcd by_shift,
                                int shift,
                                int intervals);

struct etype2_report {
    int q1 = 0;
    int q2 = 0;
    /// n1 + N1 n2 of each beam, rising.
    std::vector<int> beams;
    /// M_initial, which is not positive.
    int window_start = 0;
    std::vector<etype2_layer> layers;

    int nonzero() const;

    /// The beams' numbers on the panel's grid.
    std::vector<int> on_grid(const panel& array) const;
};

/// i11, i12 and i15, which the layers share, and a layer's i16 and i110.
using etype2_basis = std::array<std::int64_t, 5>;
constexpr std::size_t shared_fields = 3;

etype2_basis basis_of(const etype2_layout& layout,
                      const etype2_report& values,
                      const etype2_layer& layer);

/// The reverse: sets the beams and the window, and adds a layer without coefficients.
/// Returns false for an index that is out of range.
bool add_layer(const etype2_layout& layout,
               const etype2_basis& basis,
               etype2_report& values);

/// i18.
int strongest_index(const etype2_layout& layout, const etype2_layer& layer);

/// The reverse, once the bitmap is known. Returns false if no report has this layer.
bool set_strongest(const etype2_layout& layout, int i18, etype2_layer& layer);

/// `report` holds zeros.
void pack(const etype2_layout& layout, const etype2_report& values, std::uint8_t* report);

/// Nothing for bytes that no encoder can give.
std::optional<etype2_report> unpack(const etype2_layout& layout,
                                    const std::uint8_t* report);

report_indices indices_of(const etype2_layout& layout, const etype2_report& values);

/// Groups 0, 1 and 2 of TS 38.212 Tables 6.3.2.1.2-5A and 6.3.2.1.2-5F.
std::vector<bytes> part2_of(const etype2_layout& layout, const etype2_report& values);
std::optional<etype2_report>
read_part2(const etype2_layout& layout, int nonzero, part2_reader& part2);

/// The report with the highest mean SGCS that the search finds. `wanted` has a direction
/// for each layer, in a column each, over the intervals that are used.
etype2_report search(const etype2_layout& layout, const Eigen::MatrixXcd& wanted);

} // namespace gr::tuckercb::kernel::nr
