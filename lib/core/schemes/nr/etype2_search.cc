// SPDX-License-Identifier: GPL-3.0-or-later
// The standard leaves the choice of a report to the user's device. This search aims at
// the mean SGCS itself, so that the baseline is as strong as we can make it.

#include "channel/angles.h"
#include "schemes/nr/etype2_fitter.h"
#include "statistics/timing.h"

namespace gr::tuckercb::kernel::nr
{
namespace
{

/// The rotations of the grid whose best beams hold the most power, with those beams.
std::vector<etype2_report> best_beams(const etype2_layout& layout,
                                      const Eigen::VectorXd& powers)
{
    const panel& array = layout.array;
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

/// The phases start from the two strongest beams' own, and from the channel's with its
/// strongest delay on a tap or between two.
void add_starts(const etype2_draft& plain,
                Eigen::Index size,
                std::vector<etype2_draft>& drafts)
{
    for (const int beam : largest_of(plain.wanted.rowwise().squaredNorm(), 2)) {
        etype2_draft& draft = drafts.emplace_back(plain);
        for (auto subband : draft.wanted.colwise()) {
            subband *= std::polar(1.0, -std::arg(subband[beam]));
        }
    }
    const Eigen::VectorXcd slope = best_slope(plain.wanted.leftCols(size));
    for (const double taps : { 0.0, 0.33, -0.33 }) {
        etype2_draft& draft = drafts.emplace_back(plain);
        for (Eigen::Index t = 0; t < plain.wanted.cols(); ++t) {
            draft.wanted.col(t) *=
                slope[t % size] *
                std::polar(1.0,
                           two_pi * taps * static_cast<double>(t % size) /
                               static_cast<double>(size));
        }
    }
}

/// Turns each subband to follow the interval before it, and then by `turn` more.
void steady(Eigen::MatrixXcd& wanted, Eigen::Index size, std::complex<double> turn)
{
    for (Eigen::Index t = size; t < wanted.cols(); ++t) {
        const std::complex<double> overlap = wanted.col(t).dot(wanted.col(t - size));
        wanted.col(t) *= portable_power(overlap) > 0.0
                             ? turn * overlap / std::sqrt(portable_power(overlap))
                             : turn;
    }
}

/// From the best start, tries each second shift, with the channel's mean Doppler on
/// either shift or between them. Shift N4 - n is shift n with the two swapped.
void add_doppler_starts(const etype2_layout& layout,
                        const tap_fitter& fitter,
                        std::vector<etype2_draft>& drafts)
{
    const etype2_draft best =
        *std::max_element(drafts.begin(), drafts.end(), [](const auto& a, const auto& b) {
            return a.score < b.score;
        });
    for (int shift = 1; shift <= layout.window.intervals / 2; ++shift) {
        for (const double place : { 0.0, 0.5, 1.0 }) {
            etype2_draft& draft = drafts.emplace_back(best);
            draft.shift = shift;
            steady(
                draft.wanted, layout.array.subbands, doppler_turn(layout, shift, place));
            fitter.improve(draft, 3, false);
        }
    }
}

/// A draft for each layer, on the same beams.
struct joint_draft {
    /// Without its layers.
    etype2_report report;
    std::vector<etype2_draft> layers;
    double score = 0.0;
};

/// Tries each layer from each start. The first result has the best of each layer, the
/// second its next best, and so on.
std::vector<joint_draft> first_drafts(const etype2_layout& layout,
                                      const tap_fitter& fitter,
                                      const etype2_report& beams,
                                      const std::vector<Eigen::MatrixXcd>& overlaps)
{
    std::vector<joint_draft> joint;
    for (const Eigen::MatrixXcd& layer : overlaps) {
        etype2_draft plain;
        plain.room = layout.most_nonzero() / layout.rank;
        plain.wanted = layer(beams.on_grid(layout.array), Eigen::indexing::all);
        plain.wanted.resize(2 * layout.beams, layer.cols() / 2); // Keeps the entries.
        plain.gains.setOnes(plain.wanted.cols());
        plain.shift = layout.shifts() - 1;
        steady(plain.wanted, layout.array.subbands, 1.0);
        std::vector<etype2_draft> starts;
        add_starts(plain, layout.array.subbands, starts);
        for (etype2_draft& start : starts) {
            fitter.improve(start, 3, false);
        }
        add_doppler_starts(layout, fitter, starts);
        std::vector<double> scores;
        scores.reserve(starts.size());
        for (const etype2_draft& start : starts) {
            scores.push_back(start.score);
        }
        joint.resize(starts.size(), { beams, {} });
        auto next = joint.begin();
        for (const int start : strongest_first(scores)) {
            next->score += scores[start];
            (next++)->layers.push_back(std::move(starts[start]));
        }
    }
    return joint;
}

/// Past rank 2 the layers share 2 K0 coefficients. Each has one, and the strongest get
/// the rest.
void share_room(const etype2_layout& layout, std::vector<etype2_draft>& layers)
{
    std::vector<std::pair<double, etype2_draft*>> claims;
    for (etype2_draft& layer : layers) {
        Eigen::VectorXd powers =
            layer.powers(Eigen::indexing::all, layer.taps).reshaped();
        std::sort(powers.begin(), powers.end(), std::greater());
        for (int place = 1; place < layout.coefficients; ++place) {
            claims.emplace_back(-powers[place], &layer);
        }
        layer.room = 1;
    }
    std::sort(claims.begin(), claims.end());
    for (int claim = 0; claim < layout.most_nonzero() - layout.rank; ++claim) {
        ++claims[claim].second->room;
    }
}

/// Past 19 subbands, all layers have their taps in one window around their strongest.
void share_window(const etype2_layout& layout,
                  const tap_fitter& fitter,
                  std::vector<etype2_draft>& layers)
{
    const int size = layout.array.subbands;
    const int window = 2 * layout.taps;
    const auto move_window = [&](etype2_draft& layer, int before) {
        int lead = 0;
        layer.powers.colwise().maxCoeff().maxCoeff(&lead);
        layer.window_start = (lead - before + size) % size;
        Eigen::VectorXd inside =
            worth_of_delays(layer).replicate(2, 1).middleRows(layer.window_start, window);
        inside[before] = -1.0;
        const std::vector<int> others = largest_of(inside, layout.taps - 1);
        layer.taps = { lead };
        layer.leads_with_first = true;
        for (const int place : others) {
            layer.taps.push_back((place + layer.window_start) % size);
        }
        return inside(others).sum();
    };
    Eigen::VectorXd worth = Eigen::VectorXd::Zero(window);
    for (int before = 0; before < window; ++before) {
        for (etype2_draft& layer : layers) {
            worth[before] += move_window(layer, before);
        }
    }
    for (etype2_draft& layer : layers) {
        move_window(layer, largest_of(worth, 1).front());
        fitter.keep_strongest(layer);
    }
}

/// Fills the report in, and sets the score to that of the rounded layers.
void finish(const etype2_layout& layout, const tap_fitter& fitter, joint_draft& draft)
{
    for (etype2_draft& layer : draft.layers) {
        fitter.improve(layer, 5, false);
    }
    if (layout.rank > 2) {
        share_room(layout, draft.layers);
    }
    for (etype2_draft& layer : draft.layers) {
        fitter.improve(layer, 4, true);
    }
    if (layout.rank > 1 && layout.windowed()) {
        share_window(layout, fitter, draft.layers);
    }
    draft.score = 0.0;
    for (const etype2_draft& layer : draft.layers) {
        rounded_layer rounded = round_draft(layout, layer);
        draft.report.layers.push_back(std::move(rounded.layer));
        draft.report.window_start = rounded.window_start;
        draft.score += rounded.score;
    }
}

} // namespace

etype2_report search(const etype2_layout& layout, const Eigen::MatrixXcd& wanted)
{
    std::vector<Eigen::MatrixXcd> overlaps;
    Eigen::VectorXd powers = Eigen::VectorXd::Zero(layout.array.beams());
    for (const auto layer : wanted.colwise()) {
        powers +=
            overlaps.emplace_back(layout.array.overlaps(layer.data(), layout.window.used))
                .rowwise()
                .squaredNorm();
    }
    const tap_fitter fitter(layout);
    std::vector<joint_draft> drafts;
    for (const etype2_report& beams : best_beams(layout, powers)) {
        for (joint_draft& draft : first_drafts(layout, fitter, beams, overlaps)) {
            drafts.push_back(std::move(draft));
        }
    }
    const auto is_better = [](const joint_draft& a, const joint_draft& b) {
        return a.score > b.score;
    };
    std::stable_sort(drafts.begin(), drafts.end(), is_better);
    drafts.resize(3);
    for (joint_draft& draft : drafts) {
        finish(layout, fitter, draft);
    }
    return std::min_element(drafts.begin(), drafts.end(), is_better)->report;
}

} // namespace gr::tuckercb::kernel::nr
