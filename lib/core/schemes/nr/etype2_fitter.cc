// SPDX-License-Identifier: GPL-3.0-or-later
#include "etype2_fitter.h"

#include "channel/angles.h"

#include <numeric>

namespace gr::tuckercb::kernel::nr
{
namespace
{

/// The power of the weakest coefficient that there is room for.
double kept_floor(Eigen::MatrixXd powers, int room)
{
    double* const last = powers.data() + powers.size() - room;
    std::nth_element(powers.data(), last, powers.data() + powers.size());
    return *last;
}

/// The least-squares values of two coefficients whose basis vectors have this overlap,
/// from what each would be alone.
std::array<std::complex<double>, 2> together(std::complex<double> first,
                                             std::complex<double> second,
                                             std::complex<double> overlap)
{
    const double scale = 1.0 / (1.0 - portable_power(overlap));
    return { scale * (first - portable_product(overlap, second)),
             scale * (second - portable_product(std::conj(overlap), first)) };
}

} // namespace

std::vector<int> largest_of(const Eigen::VectorXd& values, int count)
{
    std::vector<int> places(values.size());
    std::iota(places.begin(), places.end(), 0);
    std::partial_sort(
        places.begin(), places.begin() + count, places.end(), [&](int a, int b) {
            return values[a] > values[b] || (values[a] == values[b] && a < b);
        });
    places.resize(count);
    std::sort(places.begin(), places.end());
    return places;
}

Eigen::VectorXd worth_of_delays(const etype2_draft& draft)
{
    const Eigen::ArrayXXd excess =
        (draft.powers.array() - 0.5 * kept_floor(draft.powers, draft.room)).max(0.0);
    return (excess + 1e-3 * draft.powers.array()).colwise().sum();
}

tap_fitter::tap_fitter(const etype2_layout& layout)
    : d_layout(layout), d_turns(layout.array.subbands, layout.array.subbands)
{
    const int size = layout.array.subbands;
    Eigen::VectorXcd roots(size);
    for (int step = 0; step < size; ++step) {
        roots[step] = std::polar(1.0, two_pi * step / size);
    }
    for (int at = 0; at < size * size; ++at) {
        d_turns.data()[at] = roots[at / size * (at % size) % size];
    }
    d_adjoint = d_turns.adjoint();
}

// The two shifts are orthogonal only over all N4 intervals. Over fewer, they can follow a
// slower change, but with large values that nearly cancel. Rounding adds a share of those
// as noise, and counting it keeps them small.
std::complex<double> tap_fitter::overlap_of_shifts(int shift) const
{
    constexpr double rounding_noise = 0.023; // Of steps of 3 dB and of 1/16 turn.
    std::complex<double> sum;
    for (int interval = 0; interval < d_layout.window.used; ++interval) {
        sum += doppler_turn(d_layout, shift, interval);
    }
    return sum / (d_layout.window.used * (1.0 + rounding_noise));
}

void tap_fitter::find_spectrum(etype2_draft& draft) const
{
    const Eigen::MatrixXcd aim = draft.wanted * draft.gains.asDiagonal();
    if (d_layout.shifts() == 1) {
        draft.spectrum = product(aim, d_adjoint);
        draft.powers = draft.spectrum.cwiseAbs2();
        return;
    }
    const Eigen::Index rows = aim.rows();
    const Eigen::Index size = d_turns.cols();
    Eigen::MatrixXcd by_shift = Eigen::MatrixXcd::Zero(2 * rows, size);
    for (int interval = 0; interval < d_layout.window.used; ++interval) {
        const auto own = aim.middleCols(interval * size, size);
        by_shift.topRows(rows) += own;
        by_shift.bottomRows(rows) += doppler_turn(d_layout, -draft.shift, interval) * own;
    }
    draft.spectrum = product(by_shift, d_adjoint);
    draft.powers = draft.spectrum.cwiseAbs2();
    // The weaker of a pair gets what it adds to the stronger, and is never taken first.
    const std::complex<double> overlap = overlap_of_shifts(draft.shift);
    for (Eigen::Index at = 0; at < rows * size; ++at) {
        const Eigen::Index first = at / rows * 2 * rows + at % rows;
        const auto pair =
            together(draft.spectrum(first), draft.spectrum(first + rows), overlap);
        const int weak = draft.powers(first) < draft.powers(first + rows) ? 0 : 1;
        double& strong = draft.powers(first + (1 - weak) * rows);
        const double added =
            portable_power(pair.at(weak)) * (1.0 - portable_power(overlap));
        strong = std::max(strong, (strong + added) / 2);
        draft.powers(first + weak * rows) = std::min(added, 0.999 * strong);
    }
}

void tap_fitter::keep_strongest(etype2_draft& draft) const
{
    const Eigen::MatrixXd powers = draft.powers(Eigen::indexing::all, draft.taps);
    const double floor = kept_floor(powers, draft.room);
    draft.values = draft.spectrum(Eigen::indexing::all, draft.taps);
    draft.values = (powers.array() >= floor).select(draft.values, 0.0);
    const Eigen::Index rows = draft.wanted.rows();
    const std::complex<double> overlap = overlap_of_shifts(draft.shift);
    for (auto tap : draft.values.colwise()) {
        for (Eigen::Index first = 0; first + rows < tap.size(); ++first) {
            if (tap[first] != 0.0 && tap[first + rows] != 0.0) {
                const auto pair = together(tap[first], tap[first + rows], overlap);
                tap[first] = pair[0];
                tap[first + rows] = pair[1];
            }
        }
    }
}

void tap_fitter::improve(etype2_draft& draft, int rounds, bool with_sizes) const
{
    for (int round = 0; round < rounds; ++round) {
        find_spectrum(draft);
        choose_taps(draft);
        keep_strongest(draft);

        const Eigen::MatrixXcd fitted = over_intervals(
            d_layout,
            product(draft.values, d_turns(draft.taps, Eigen::indexing::all)),
            draft.shift,
            d_layout.window.used);
        draft.score = 0.0;
        for (Eigen::Index t = 0; t < fitted.cols(); ++t) {
            const std::complex<double> overlap = draft.wanted.col(t).dot(fitted.col(t));
            if (const double power = std::norm(overlap); power > 1e-200) {
                draft.score += power / fitted.col(t).squaredNorm();
                draft.wanted.col(t) *= overlap / std::sqrt(power);
                if (with_sizes) {
                    draft.gains[t] = fitted.col(t).norm() / draft.wanted.col(t).norm() /
                                     static_cast<double>(fitted.cols());
                }
            }
        }
    }
}

void tap_fitter::choose_taps(etype2_draft& draft) const
{
    const auto size = static_cast<int>(draft.spectrum.cols());
    const Eigen::VectorXd worth = worth_of_delays(draft);
    const int window = d_layout.windowed() ? 2 * d_layout.taps : size;
    double most = -1.0;
    for (int start = 0; start < (d_layout.windowed() ? size : 1); ++start) {
        const Eigen::VectorXd inside = worth.replicate(2, 1).middleRows(start, window);
        std::vector<int> taps = largest_of(inside, d_layout.taps);
        if (const double sum = inside(taps).sum(); sum > most) {
            most = sum;
            for (int& tap : taps) {
                tap = (tap + start) % size;
            }
            draft.taps = std::move(taps);
            draft.window_start = start;
        }
    }
}

} // namespace gr::tuckercb::kernel::nr
