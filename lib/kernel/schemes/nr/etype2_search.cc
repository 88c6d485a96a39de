// SPDX-License-Identifier: GPL-3.0-or-later
// The standard leaves the choice of a report to the user's device. This search aims at
// the mean SGCS itself, so that the baseline is as strong as we can make it.

#include "kernel/channel/angles.h"
#include "kernel/schemes/nr/etype2_rounding.h"
#include "kernel/statistics/timing.h"

namespace gr::tuckercb::kernel::nr
{
namespace
{

/// The places of the `count` largest values, rising.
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

/// The rotations of the grid whose best beams hold the most power, with those beams.
std::vector<etype2_report> best_beams(const etype2_layout& layout,
                                      const Eigen::MatrixXcd& overlaps)
{
    const panel& array = layout.array;
    const Eigen::VectorXd powers = overlaps.rowwise().squaredNorm();
    std::vector<etype2_report> all(array.o1 * array.o2);
    Eigen::VectorXd held(all.size());
    for (int rotation = 0; rotation < held.size(); ++rotation) {
        etype2_report& one = all[rotation];
        one.q1 = rotation / array.o2;
        one.q2 = rotation % array.o2;
        one.beams.resize(array.n1 * array.n2);
        std::iota(one.beams.begin(), one.beams.end(), 0);
        one.beams = largest_of(powers(one.on_grid(array)), layout.beams);
        held[rotation] = powers(one.on_grid(array)).sum();
    }
    std::vector<etype2_report> best;
    for (const int rotation : largest_of(held, 3)) {
        best.push_back(all[rotation]);
    }
    return best;
}

/// Fits a few taps to the beams' weights. Each subband's phase and size are free, so it
/// alternates between the best taps for those and the best of those for the taps.
class tap_fitter
{
public:
    explicit tap_fitter(const etype2_layout& layout)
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

    /// The sizes are best freed last: a rough draft would shrink the subbands that it
    /// misses.
    void improve(etype2_draft& draft, int rounds, bool with_sizes) const
    {
        for (int round = 0; round < rounds; ++round) {
            const Eigen::MatrixXcd all =
                product(draft.wanted * draft.gains.asDiagonal(), d_adjoint);
            choose_taps(all.cwiseAbs2(), draft);
            draft.values = all(Eigen::all, draft.taps);
            const double floor = kept_floor(draft.values.cwiseAbs2());
            draft.values =
                (draft.values.cwiseAbs2().array() >= floor).select(draft.values, 0.0);

            const Eigen::MatrixXcd fitted =
                product(draft.values, d_turns(draft.taps, Eigen::all));
            draft.score = 0.0;
            for (Eigen::Index t = 0; t < fitted.cols(); ++t) {
                const std::complex<double> overlap =
                    draft.wanted.col(t).dot(fitted.col(t));
                if (const double power = std::norm(overlap); power > 1e-200) {
                    draft.score += power / fitted.col(t).squaredNorm();
                    draft.wanted.col(t) *= overlap / std::sqrt(power);
                    if (with_sizes) {
                        draft.gains[t] = fitted.col(t).norm() /
                                         draft.wanted.col(t).norm() /
                                         static_cast<double>(fitted.cols());
                    }
                }
            }
        }
    }

private:
    /// The power of the weakest coefficient that there is room for.
    double kept_floor(Eigen::MatrixXd powers) const
    {
        double* const last = powers.data() + powers.size() - d_layout.coefficients;
        std::nth_element(powers.data(), last, powers.data() + powers.size());
        return *last;
    }

    void choose_taps(const Eigen::MatrixXd& powers, etype2_draft& draft) const
    {
        const auto size = static_cast<int>(powers.cols());
        const Eigen::ArrayXXd excess =
            (powers.array() - 0.5 * kept_floor(powers)).max(0.0);
        const Eigen::VectorXd worth = (excess + 1e-3 * powers.array()).colwise().sum();
        const int window = d_layout.windowed() ? 2 * d_layout.taps : size;
        double most = -1.0;
        for (int start = 0; start < (d_layout.windowed() ? size : 1); ++start) {
            const Eigen::VectorXd inside =
                worth.replicate(2, 1).middleRows(start, window);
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

    const etype2_layout& d_layout;
    Eigen::MatrixXcd d_turns;
    Eigen::MatrixXcd d_adjoint;
};

/// The phases start from the two strongest beams' own, and from the channel's with its
/// strongest delay on a tap or between two.
void add_starts(const etype2_draft& plain, std::vector<etype2_draft>& drafts)
{
    const Eigen::Index size = plain.wanted.cols();
    for (const int beam : largest_of(plain.wanted.rowwise().squaredNorm(), 2)) {
        etype2_draft& draft = drafts.emplace_back(plain);
        for (auto subband : draft.wanted.colwise()) {
            subband *= std::polar(1.0, -std::arg(subband[beam]));
        }
    }
    const Eigen::VectorXcd slope = best_slope(plain.wanted);
    for (const double taps : { 0.0, 0.33, -0.33 }) {
        etype2_draft& draft = drafts.emplace_back(plain);
        for (Eigen::Index t = 0; t < size; ++t) {
            draft.wanted.col(t) *=
                slope[t] * std::polar(1.0,
                                      two_pi * taps * static_cast<double>(t) /
                                          static_cast<double>(size));
        }
    }
}

} // namespace

etype2_report search(const etype2_layout& layout, const std::complex<double>* channel)
{
    const Eigen::MatrixXcd overlaps = layout.array.overlaps(channel);
    std::vector<etype2_draft> drafts;
    for (const etype2_report& beams : best_beams(layout, overlaps)) {
        etype2_draft plain;
        plain.beams = beams;
        plain.wanted = overlaps(beams.on_grid(layout.array), Eigen::all);
        plain.wanted.resize(2 * layout.beams,
                            layout.array.subbands); // Keeps the entries.
        plain.gains.setOnes(layout.array.subbands);
        add_starts(plain, drafts);
    }
    const tap_fitter fitter(layout);
    Eigen::VectorXd scores(drafts.size());
    for (Eigen::Index i = 0; i < scores.size(); ++i) {
        fitter.improve(drafts[i], 3, false);
        scores[i] = drafts[i].score;
    }
    rounded_report best{ {}, -1.0 };
    for (const int i : largest_of(scores, 3)) {
        fitter.improve(drafts[i], 5, false);
        fitter.improve(drafts[i], 4, true);
        if (rounded_report next = round_draft(layout, drafts[i]);
            next.score > best.score) {
            best = std::move(next);
        }
    }
    return best.report;
}

} // namespace gr::tuckercb::kernel::nr
