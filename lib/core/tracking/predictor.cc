// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/kernel/predictor.h>

#include "checks.h"
#include "portable.h"
#include "tracking/alignment.h"
#include "tracking/forecaster.h"

#include <array>

namespace gr::tuckercb::kernel
{
namespace
{

constexpr forecast_settings settings{ 128, 0.99, { 3.0F, 1e-5F } };

/// The mean over subbands of the squared cosine, which no phase or timing changes.
double similarity(const layout& items, const sample* a, const sample* b)
{
    double sum = 0.0;
    for (int subband = 0; subband < items.subbands(); ++subband) {
        std::complex<double> overlap;
        double a_power = 0.0;
        double b_power = 0.0;
        for (int antenna = 0; antenna < items.antennas(); ++antenna, ++a, ++b) {
            overlap += portable_product(std::conj(*a), *b);
            a_power += portable_power(*a);
            b_power += portable_power(*b);
        }
        sum +=
            a_power * b_power > 0.0 ? portable_power(overlap) / a_power / b_power : 0.0;
    }
    return sum / items.subbands();
}

/// The slot itself, and the two forecasts.
using guesses = std::array<std::vector<sample>, 3>;

/// For one horizon, finds which of the guesses did best lately.
class guess_scores
{
public:
    /// `made` is for so many slots after `channel`.
    const std::vector<sample>&
    best_of(guesses made, std::size_t ahead, const layout& items, const sample* channel)
    {
        for (std::size_t way = 0; d_waiting.size() == ahead && way < made.size() &&
                                  !d_waiting.front()[way].empty();
             ++way) {
            d_scores[way] = 0.95 * d_scores[way] +
                            similarity(items, d_waiting.front()[way].data(), channel);
        }
        // Only the coherent forecast has the true phase, so it wins a near tie.
        auto scores = d_scores;
        scores.back() *= 0.999;
        wait_for_score(std::move(made), ahead);
        return d_waiting
            .back()[std::max_element(scores.begin(), scores.end()) - scores.begin()];
    }

    void wait_for_score(guesses made, std::size_t ahead)
    {
        d_waiting.push_back(std::move(made));
        if (d_waiting.size() > ahead) {
            d_waiting.pop_front();
        }
    }

    void serialize(archive& saved) { saved(d_waiting, d_scores); }

private:
    std::deque<guesses> d_waiting; ///< Oldest first, until their slot comes.
    std::array<double, std::tuple_size_v<guesses>> d_scores{};
};

} // namespace

/// Three ways to forecast run side by side, and the one that did best lately is used.
class predictor::state
{
public:
    state(const kernel::layout& items, const std::vector<int>& horizons)
        : d_items(items), d_horizons(horizons.begin(), horizons.end()), d_tensor(items),
          d_coherent(d_tensor, settings), d_aligned(d_tensor, settings),
          d_scores(horizons.size())
    {
    }

    /// The forecasts lie `stride` apart. That of horizon 0 is left alone.
    void predict(const sample* channel, sample* forecast, std::size_t stride)
    {
        const int length = d_items.item_length();
        const double norm = d_tensor.norm_of(channel);
        add_coherent(channel, norm);
        const alignment turn = add_aligned(channel, norm);
        const std::vector<planar> coherent = d_coherent.forecasts(d_horizons);
        const std::vector<planar> aligned = d_aligned.forecasts(d_horizons);
        for (std::size_t at = 0; at < d_horizons.size(); ++at, forecast += stride) {
            if (d_horizons[at] == 0) {
                continue;
            }
            guesses made{
                std::vector<sample>(channel, channel + length),
                as_item(d_coherent.basis().values_of(coherent[at]), d_scale, channel),
                as_item(turn.undo(d_tensor, d_aligned.basis().values_of(aligned[at])),
                        norm,
                        channel)
            };
            const std::vector<sample>& best =
                d_scores[at].best_of(std::move(made), d_horizons[at], d_items, channel);
            std::copy(best.begin(), best.end(), forecast);
        }
    }

    void skip()
    {
        d_coherent.coast();
        d_aligned.coast();
        for (std::size_t at = 0; at < d_horizons.size(); ++at) {
            d_scores[at].wait_for_score({}, d_horizons[at]);
        }
    }

    void serialize(archive& saved) { saved(d_coherent, d_scale, d_aligned, d_scores); }

private:
    /// Takes the slots as they are, which is best if the receiver keeps its phase.
    void add_coherent(const sample* channel, double norm)
    {
        const double scale = std::max(norm, 0.98 * d_scale);
        for (planar& slot : d_coherent.past()) {
            (slot *= d_scale / scale).flush();
        }
        d_scale = scale;
        d_coherent.add(
            d_coherent.basis().coordinates_of(d_tensor.gather(channel, scale)));
    }

    alignment add_aligned(const sample* channel, double norm)
    {
        const planar slot = d_tensor.gather(channel, norm);
        const tucker_basis& basis = d_aligned.basis();
        alignment turn(d_tensor, basis, slot, basis.values_of(d_aligned.forecast()));
        turn.refine(d_tensor, d_aligned, slot);
        d_aligned.add(basis.coordinates_of(turn.apply(d_tensor, slot)));
        return turn;
    }

    /// A forecast without a direction gives way to the channel.
    std::vector<sample>
    as_item(const planar& values, double norm, const sample* channel) const
    {
        std::vector<sample> item(d_items.item_length());
        d_tensor.scatter(values, norm, item.data());
        if (!has_direction(item.data(), d_items.item_length())) {
            std::copy_n(channel, item.size(), item.begin());
        }
        return item;
    }

    kernel::layout d_items;
    std::vector<std::uint64_t> d_horizons;
    slot_tensor d_tensor;
    forecaster d_coherent;
    double d_scale = 0.0; ///< By which its slots were divided.
    forecaster d_aligned;
    std::vector<guess_scores> d_scores; ///< For each horizon.
};

predictor::predictor(const kernel::layout& items, int ahead)
    : predictor(items, std::vector{ ahead })
{
}

predictor::predictor(const kernel::layout& items, std::vector<int> horizons)
    : d_layout(items), d_horizons(std::move(horizons))
{
    in_range("predictor", "the number of horizons", d_horizons.size(), 1, most_ahead + 1);
    for (const int ahead : d_horizons) {
        in_range("predictor", "ahead (slots)", ahead, 0, most_ahead);
    }
}

predictor::predictor(const predictor& other)
    : d_layout(other.d_layout), d_horizons(other.d_horizons)
{
    for (const auto& receiver : other.d_states) {
        d_states.push_back(std::make_unique<state>(*receiver));
    }
}

predictor::predictor(predictor&&) noexcept = default;
predictor& predictor::operator=(predictor&&) noexcept = default;
predictor::~predictor() = default;

void predictor::restart() { d_states.clear(); }

void predictor::make_states()
{
    const bool looks_ahead = *std::max_element(d_horizons.begin(), d_horizons.end()) > 0;
    while (looks_ahead && static_cast<int>(d_states.size()) < d_layout.receivers()) {
        d_states.push_back(
            std::make_unique<state>(d_layout.with_receivers(1), d_horizons));
    }
}

void predictor::serialize(archive& saved)
{
    make_states();
    for (const auto& receiver : d_states) {
        saved(*receiver);
    }
}

std::vector<std::size_t>
predictor::predict(const sample* channels, std::size_t slots, sample* forecasts)
{
    make_states();
    const int length = d_layout.antennas() * d_layout.subbands();
    std::vector<std::size_t> skipped;
    for (std::size_t slot = 0; slot < slots; ++slot) {
        const sample* row = d_layout.item(channels, slot);
        sample* forecast = d_layout.item(forecasts, slot * d_horizons.size());
        for (std::size_t at = 0; at < d_horizons.size(); ++at) {
            std::copy_n(row, d_layout.item_length(), d_layout.item(forecast, at));
        }
        const bool is_valid = has_direction(row, d_layout.item_length());
        if (!is_valid) {
            skipped.push_back(slot);
        }
        for (const auto& receiver : d_states) {
            if (is_valid && has_direction(row, length)) {
                receiver->predict(row, forecast, d_layout.item_length());
            } else {
                receiver->skip();
            }
            row += length;
            forecast += length;
        }
    }
    return skipped;
}

} // namespace gr::tuckercb::kernel
