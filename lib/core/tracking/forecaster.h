// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "tracking/autoregression.h"
#include "tracking/tucker_basis.h"

#include <optional>

namespace gr::tuckercb::kernel
{

struct forecast_settings {
    /// The slots that are kept.
    std::size_t window;
    /// The weight of a slot for the basis, over that of the next.
    double forgetting;
    regression_settings regression;
};

/// Learns a Tucker basis from slots of about unit power, and forecasts each coordinate.
class forecaster
{
public:
    forecaster(const slot_tensor& tensor, const forecast_settings& settings);

    const tucker_basis& basis() const { return d_basis; }
    const autoregression& regression() const { return d_regression; }

    /// The coordinates of the slots so far, in the present basis.
    const slot_window& past() const { return d_past; }
    /// For corrections with hindsight.
    slot_window& past() { return d_past; }

    /// Takes the next slot's coordinates. If that renews the basis, it returns what turns
    /// old coordinates into new ones.
    std::optional<mode_transform> add(planar coordinates);

    /// Takes its own forecast in place of a slot, and learns nothing from it.
    void coast();

    /// The coordinates so many slots after the last one; zeros before the first.
    planar forecast(std::uint64_t ahead = 1) const;
    /// The same for each of several horizons, in one pass.
    std::vector<planar> forecasts(const std::vector<std::uint64_t>& horizons) const;

    void serialize(archive& state) { state(d_basis, d_regression, d_past, d_slots); }

private:
    void remember(planar coordinates);

    forecast_settings d_settings;
    int d_size;
    tucker_basis d_basis;
    autoregression d_regression;
    slot_window d_past;
    std::uint64_t d_slots = 0;
};

} // namespace gr::tuckercb::kernel
