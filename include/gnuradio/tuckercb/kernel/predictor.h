// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/layout.h>

#include <memory>

namespace gr::tuckercb::kernel
{

class archive;

/// Forecasts a user's channel from its own measurements, for any scheme to report.
///
/// The slots may each have a gain, a phase and a timing offset of their own; a forecast
/// then has those of the latest. While forecasts do no better than the latest slot
/// itself, it gives that slot.
class TUCKERCB_API predictor
{
public:
    static constexpr int most_ahead = 64;

    /// With `ahead` at 0 it passes the channels on.
    explicit predictor(const kernel::layout& items, int ahead = 1);
    /// Forecasts for several horizons from one model, each as if it were the only one.
    predictor(const kernel::layout& items, std::vector<int> horizons);
    predictor(const predictor& other);
    predictor(predictor&&) noexcept;
    predictor& operator=(predictor&&) noexcept;
    ~predictor();

    const kernel::layout& layout() const { return d_layout; }
    const std::vector<int>& horizons() const { return d_horizons; }
    int ahead() const { return d_horizons.front(); }

    /// `forecasts` is slots x horizons x item. Those of row t stand for slot t + horizon,
    /// and use the rows up to t. Calls of any size give the same values. Returns the
    /// slots without a direction, which are passed on as they are.
    std::vector<std::size_t>
    predict(const sample* channels, std::size_t slots, sample* forecasts);

    /// Forgets the slots so far, as for a new drop.
    void restart();

    /// Saves what it has learnt, or loads that into one with the same settings.
    void serialize(archive& saved);

private:
    class state;

    void make_states();

    kernel::layout d_layout;
    std::vector<int> d_horizons;
    std::vector<std::unique_ptr<state>> d_states; ///< One for each receive antenna.
};

} // namespace gr::tuckercb::kernel
