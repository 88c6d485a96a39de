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

} // namespace

/// Three ways to forecast run side by side, and the one that did best lately is used.
class predictor::state
{
public:
    state(const kernel::layout& items, int ahead)
        : d_items(items), d_ahead(ahead), d_tensor(items), d_coherent(d_tensor, settings),
          d_aligned(d_tensor, settings)
    {
    }

    void predict(const sample* channel, sample* forecast)
    {
        const int length = d_items.item_length();
        if (d_waiting.size() == d_ahead) {
            for (std::size_t way = 0; way < ways && !d_waiting.front()[way].empty();
                 ++way) {
                d_scores[way] =
                    0.95 * d_scores[way] +
                    similarity(d_items, d_waiting.front()[way].data(), channel);
            }
        }
        const double norm = d_tensor.norm_of(channel);
        const guesses made{ std::vector<sample>(channel, channel + length),
                            coherent_guess(channel, norm),
                            aligned_guess(channel, norm) };
        // Only the coherent forecast has the true phase, so it wins a near tie.
        std::array<double, ways> scores = d_scores;
        scores.back() *= 0.999;
        const auto best = std::max_element(scores.begin(), scores.end()) - scores.begin();
        std::copy_n(made[best].begin(), length, forecast);
        wait_for_score(made);
    }

    void skip()
    {
        d_coherent.coast();
        d_aligned.coast();
        wait_for_score({});
    }

    void serialize(archive& saved)
    {
        saved(d_coherent, d_scale, d_aligned, d_waiting, d_scores);
    }

private:
    /// The slot itself, and the two forecasts.
    static constexpr std::size_t ways = 3;
    using guesses = std::array<std::vector<sample>, ways>;

    /// Takes the slots as they are, which is best if the receiver keeps its phase.
    std::vector<sample> coherent_guess(const sample* channel, double norm)
    {
        const double scale = std::max(norm, 0.98 * d_scale);
        for (planar& slot : d_coherent.past()) {
            (slot *= d_scale / scale).flush();
        }
        d_scale = scale;
        d_coherent.add(
            d_coherent.basis().coordinates_of(d_tensor.gather(channel, scale)));
        return as_item(values_ahead(d_coherent, d_ahead), scale, channel);
    }

    std::vector<sample> aligned_guess(const sample* channel, double norm)
    {
        const planar slot = d_tensor.gather(channel, norm);
        alignment turn(d_tensor, d_aligned.basis(), slot, values_ahead(d_aligned, 1));
        turn.refine(d_tensor, d_aligned, slot);
        d_aligned.add(d_aligned.basis().coordinates_of(turn.apply(d_tensor, slot)));
        return as_item(
            turn.undo(d_tensor, values_ahead(d_aligned, d_ahead)), norm, channel);
    }

    static planar values_ahead(const forecaster& learnt, std::size_t ahead)
    {
        return learnt.basis().values_of(learnt.forecast(ahead));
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

    void wait_for_score(const guesses& made)
    {
        d_waiting.push_back(made);
        if (d_waiting.size() > d_ahead) {
            d_waiting.pop_front();
        }
    }

    kernel::layout d_items;
    std::size_t d_ahead;
    slot_tensor d_tensor;
    forecaster d_coherent;
    double d_scale = 0.0; ///< By which its slots were divided.
    forecaster d_aligned;
    std::deque<guesses> d_waiting; ///< Oldest first, until their slot comes.
    std::array<double, ways> d_scores{};
};

predictor::predictor(const kernel::layout& items, int ahead)
    : d_layout(items),
      d_ahead(in_range("predictor", "ahead (slots)", ahead, 0, most_ahead))
{
}

predictor::predictor(predictor&&) noexcept = default;
predictor& predictor::operator=(predictor&&) noexcept = default;
predictor::~predictor() = default;

void predictor::restart() { d_states.clear(); }

void predictor::make_states()
{
    while (d_ahead > 0 && static_cast<int>(d_states.size()) < d_layout.receivers()) {
        d_states.push_back(std::make_unique<state>(d_layout.with_receivers(1), d_ahead));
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
    std::copy_n(channels, slots * d_layout.item_length(), forecasts);
    for (std::size_t slot = 0; slot < slots; ++slot) {
        const sample* row = d_layout.item(channels, slot);
        const bool is_valid = has_direction(row, d_layout.item_length());
        if (!is_valid) {
            skipped.push_back(slot);
        }
        for (const auto& receiver : d_states) {
            if (is_valid && has_direction(row, length)) {
                receiver->predict(row, forecasts + (row - channels));
            } else {
                receiver->skip();
            }
            row += length;
        }
    }
    return skipped;
}

} // namespace gr::tuckercb::kernel
