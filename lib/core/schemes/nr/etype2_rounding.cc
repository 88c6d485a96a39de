// SPDX-License-Identifier: GPL-3.0-or-later
#include "etype2_rounding.h"

#include "channel/angles.h"

#include <utility>

namespace gr::tuckercb::kernel::nr
{
namespace
{

constexpr int phases = etype2_coefficient::phases;
constexpr int largest = etype2_coefficient::largest_amplitude;

/// Nothing, for a value below half of the smallest amplitude.
etype2_coefficient nearest_to(std::complex<double> value)
{
    const double steps = largest + std::log2(std::norm(value) + 1e-300);
    if (steps < -2.0) {
        return {};
    }
    return { std::clamp(static_cast<int>(std::lround(steps)), 0, largest),
             static_cast<int>(std::lround((std::arg(value) / two_pi + 1.0) * phases) %
                              phases) };
}

/// Shifts the taps so that the strongest coefficient's is 0, and rounds relative to it.
rounded_layer first_rounding(const etype2_layout& layout, const etype2_draft& draft)
{
    const int size = layout.array.subbands;
    etype2_layer layer;
    layer.shift = draft.shift;
    int lead = 0;
    const double peak = draft.values.leftCols(draft.leads_with_first ? 1 : layout.taps)
                            .cwiseAbs2()
                            .maxCoeff(&layer.strongest, &lead);
    std::vector<double> earliness;
    earliness.reserve(draft.taps.size());
    for (const int tap : draft.taps) {
        earliness.push_back(-((tap - draft.taps[lead] + size) % size));
    }
    const std::vector<int> order = strongest_first(earliness);
    for (const int column : order) {
        layer.taps.push_back(-static_cast<int>(earliness[column]));
    }
    const int window_start =
        layout.windowed() ? -((draft.taps[lead] - draft.window_start + size) % size) : 0;

    const Eigen::MatrixXcd values =
        draft.values(Eigen::indexing::all, order) /
        (peak > 0.0 ? draft.values(layer.strongest, lead) : 1.0);
    double weak = 0.0;
    for (int at = 0; at < values.size(); ++at) {
        if (at / layout.beams % 2 != layer.strongest / layout.beams % 2) {
            weak = std::max(weak, std::norm(values.data()[at]));
        }
    }
    layer.reference = static_cast<int>(std::clamp<long>(
        std::lround(etype2_layer::largest_reference + 2.0 * std::log2(weak + 1e-30)),
        1,
        etype2_layer::largest_reference));

    layer.coefficients.resize(values.size());
    layer.coefficients[layer.strongest] = { largest, 0 };
    for (int at = 0, room = draft.room - 1; at < values.size() && room > 0; ++at) {
        if (at != layer.strongest) {
            layer.coefficients[at] =
                nearest_to(values.data()[at] / layer.reference_of(at, layout.beams));
            room -= layer.coefficients[at].amplitude >= 0 ? 1 : 0;
        }
    }
    return { layer, window_start, 0.0 };
}

/// Keeps each subband's overlap and power, so that a change costs one pass over them.
class polisher
{
public:
    polisher(const etype2_layout& layout,
             const Eigen::MatrixXcd& wanted,
             etype2_layer layer)
        : d_layout(layout), d_wanted(wanted), d_layer(std::move(layer)),
          d_weights(d_layer.weights(layout, layout.window.used)),
          d_overlaps(wanted.conjugate().cwiseProduct(d_weights).colwise().sum()),
          d_powers(d_weights.colwise().squaredNorm()), d_turns(wanted.cols()),
          d_score(score_with(0, 0.0))
    {
    }

    /// Returns whether any coefficient moved.
    bool sweep(int most)
    {
        const double before = d_score;
        int count = d_layer.nonzero();
        for (int at = 0; at < d_layout.bitmap_bits(); ++at) {
            if (at % d_weights.rows() == 0) {
                select_turns(d_layer.taps[at / d_layout.per_tap()],
                             at % d_layout.per_tap() == 0 ? 0 : d_layer.shift);
            }
            const etype2_coefficient own = d_layer.coefficients[at];
            if (at == d_layer.strongest || (own.amplitude < 0 && count == most)) {
                continue;
            }
            for (int turn = 0; own.amplitude < 0 && turn < phases; turn += 2) {
                attempt(at, { 0, turn });
            }
            for (int move = 0; own.amplitude >= 0 && move < 9; ++move) {
                const int amplitude = std::min(own.amplitude + move / 3 - 1, largest);
                attempt(
                    at,
                    { amplitude,
                      amplitude < 0 ? 0 : (own.phase + move % 3 - 1 + phases) % phases });
            }
            count += (d_layer.coefficients[at].amplitude >= 0 ? 1 : 0) -
                     (own.amplitude >= 0 ? 1 : 0);
        }
        return d_score > before;
    }

    const etype2_layer& layer() const { return d_layer; }
    double score() const { return d_score; }

private:
    /// A coefficient must add this much SGCS to be worth its 7 bits. Below it, a report
    /// would only grow without getting better.
    static constexpr double price = 3e-4;

    void select_turns(int tap, int shift)
    {
        const int size = d_layout.array.subbands;
        const std::complex<double> step = std::polar(1.0, two_pi * tap / size);
        for (int interval = 0; interval < d_layout.window.used; ++interval) {
            std::complex<double> turn = doppler_turn(d_layout, shift, interval);
            for (int t = 0; t < size; ++t) {
                d_turns[interval * size + t] =
                    std::exchange(turn, portable_product(turn, step));
            }
        }
    }

    double score_with(Eigen::Index beam, std::complex<double> change) const
    {
        double score = 0.0;
        for (Eigen::Index t = 0; t < d_wanted.cols(); ++t) {
            const std::complex<double> added = portable_product(change, d_turns[t]);
            const double power = d_powers[t] +
                                 portable_power(d_weights(beam, t) + added) -
                                 portable_power(d_weights(beam, t));
            score +=
                portable_power(d_overlaps[t] +
                               portable_product(std::conj(d_wanted(beam, t)), added)) /
                std::max(power, 1e-6);
        }
        return score;
    }

    void attempt(int at, etype2_coefficient next)
    {
        etype2_coefficient& own = d_layer.coefficients[at];
        const Eigen::Index beam = at % d_weights.rows();
        const std::complex<double> change =
            (next.value() - own.value()) * d_layer.reference_of(at, d_layout.beams);
        const int added = (next.amplitude >= 0 ? 1 : 0) - (own.amplitude >= 0 ? 1 : 0);
        const double score = score_with(beam, change);
        if (score <=
            d_score + 1e-9 + added * price * static_cast<double>(d_wanted.cols())) {
            return;
        }
        for (Eigen::Index t = 0; t < d_wanted.cols(); ++t) {
            const std::complex<double> step = change * d_turns[t];
            d_powers[t] +=
                std::norm(d_weights(beam, t) + step) - std::norm(d_weights(beam, t));
            d_weights(beam, t) += step;
            d_overlaps[t] += std::conj(d_wanted(beam, t)) * step;
        }
        own = next;
        d_score = score;
    }

    const etype2_layout& d_layout;
    const Eigen::MatrixXcd& d_wanted;
    etype2_layer d_layer;
    Eigen::MatrixXcd d_weights;
    Eigen::VectorXcd d_overlaps;
    Eigen::VectorXd d_powers;
    std::vector<std::complex<double>> d_turns; ///< Of the tap and shift in hand.
    double d_score;
};

} // namespace

rounded_layer round_draft(const etype2_layout& layout, const etype2_draft& draft)
{
    const rounded_layer first = first_rounding(layout, draft);
    polisher work(layout, draft.wanted, first.layer);
    for (int sweeps = 0; sweeps < 6 && work.sweep(draft.room); ++sweeps) {
    }
    return { work.layer(), first.window_start, work.score() };
}

} // namespace gr::tuckercb::kernel::nr
