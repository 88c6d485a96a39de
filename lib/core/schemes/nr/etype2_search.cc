// SPDX-License-Identifier: GPL-3.0-or-later
// The standard leaves the choice of a report to the user's device. This search aims at
// the mean SGCS itself, so that the baseline is as strong as we can make it.

#include "channel/angles.h"
#include "schemes/nr/etype2_rounding.h"
#include "statistics/timing.h"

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

/// The power of the weakest coefficient that there is room for.
double kept_floor(Eigen::MatrixXd powers, int room)
{
    double* const last = powers.data() + powers.size() - room;
    std::nth_element(powers.data(), last, powers.data() + powers.size());
    return *last;
}

/// What a tap would add at each delay.
Eigen::VectorXd worth_of_delays(const etype2_draft& draft)
{
    const Eigen::MatrixXd powers = draft.spectrum.cwiseAbs2();
    const Eigen::ArrayXXd excess =
        (powers.array() - 0.5 * kept_floor(powers, draft.room)).max(0.0);
    return (excess + 1e-3 * powers.array()).colwise().sum();
}

void keep_strongest(etype2_draft& draft)
{
    draft.values = draft.spectrum(Eigen::indexing::all, draft.taps);
    const double floor = kept_floor(draft.values.cwiseAbs2(), draft.room);
    draft.values = (draft.values.cwiseAbs2().array() >= floor).select(draft.values, 0.0);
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
            draft.spectrum = product(draft.wanted * draft.gains.asDiagonal(), d_adjoint);
            choose_taps(draft);
            keep_strongest(draft);

            const Eigen::MatrixXcd fitted =
                product(draft.values, d_turns(draft.taps, Eigen::indexing::all));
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
    void choose_taps(etype2_draft& draft) const
    {
        const auto size = static_cast<int>(draft.spectrum.cols());
        const Eigen::VectorXd worth = worth_of_delays(draft);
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
        plain.wanted.resize(2 * layout.beams,
                            layout.array.subbands); // Keeps the entries.
        plain.gains.setOnes(layout.array.subbands);
        std::vector<etype2_draft> starts;
        add_starts(plain, starts);
        std::vector<double> scores;
        for (etype2_draft& start : starts) {
            fitter.improve(start, 3, false);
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
            layer.spectrum(Eigen::indexing::all, layer.taps).cwiseAbs2().reshaped();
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
void share_window(const etype2_layout& layout, std::vector<etype2_draft>& layers)
{
    const int size = layout.array.subbands;
    const int window = 2 * layout.taps;
    const auto move_window = [&](etype2_draft& layer, int before) {
        int lead = 0;
        layer.spectrum.cwiseAbs2().colwise().maxCoeff().maxCoeff(&lead);
        layer.window_start = (lead - before + size) % size;
        Eigen::VectorXd inside =
            worth_of_delays(layer).replicate(2, 1).middleRows(layer.window_start, window);
        inside[before] = -1.0;
        const std::vector<int> others = largest_of(inside, layout.taps - 1);
        layer.taps = { lead };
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
        keep_strongest(layer);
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
        share_window(layout, draft.layers);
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
        powers += overlaps.emplace_back(layout.array.overlaps(layer.data()))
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
