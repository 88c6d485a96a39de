// SPDX-License-Identifier: GPL-3.0-or-later
#include "forecaster.h"

#include <algorithm>

namespace gr::tuckercb::kernel
{
namespace
{

/// The most power of a forecast. It tames a regression that is unstable.
constexpr double most_power = 4.0;

/// The slots from one renewal of the basis to the next, once `young` have passed.
constexpr std::uint64_t renewal = 8;
constexpr std::uint64_t young = 16;

} // namespace

forecaster::forecaster(const slot_tensor& tensor, const forecast_settings& settings)
    : d_settings(settings), d_size(tensor.size()), d_basis(tensor.modes())
{
}

void forecaster::remember(planar coordinates)
{
    d_past.push_front(std::move(coordinates));
    d_past.resize(std::min(d_past.size(), d_settings.window));
}

std::optional<mode_transform> forecaster::add(planar coordinates)
{
    coordinates.limit(most_power);
    d_basis.learn(d_basis.values_of(coordinates), d_settings.forgetting);
    remember(std::move(coordinates));
    std::optional<mode_transform> turn;
    ++d_slots;
    if (d_slots <= young || d_slots % renewal == 0) {
        turn = d_basis.renew();
        for (planar& slot : d_past) {
            slot = (*turn)(std::move(slot));
        }
    }
    d_regression.fit(d_past, d_settings.regression);
    return turn;
}

void forecaster::coast()
{
    if (!d_past.empty()) {
        remember(forecast());
    }
}

planar forecaster::forecast(std::uint64_t ahead) const
{
    return std::move(forecasts({ ahead }).front());
}

std::vector<planar>
forecaster::forecasts(const std::vector<std::uint64_t>& horizons) const
{
    std::vector<planar> made(horizons.size(), planar(d_past.empty() ? d_size : 0));
    if (d_past.empty()) {
        return made;
    }
    slot_window slots(d_past.begin(), d_past.begin() + std::max(1, d_regression.order()));
    const std::uint64_t last = *std::max_element(horizons.begin(), horizons.end());
    for (std::uint64_t step = 0; step <= last; ++step) {
        if (step > 0) {
            slots.push_front(d_regression.next(slots));
            slots.front().limit(most_power);
            slots.pop_back();
        }
        for (std::size_t at = 0; at < horizons.size(); ++at) {
            if (horizons[at] == step) {
                made[at] = slots.front();
            }
        }
    }
    return made;
}

} // namespace gr::tuckercb::kernel
