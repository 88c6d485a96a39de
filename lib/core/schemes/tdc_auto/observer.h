// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "schemes/tdc_auto/fading.h"

#include <deque>
#include <optional>

namespace gr::tuckercb::kernel
{

/// A coordinate's values, newest first. A step that the UE never saw has none.
using fading_series = std::deque<std::optional<std::complex<double>>>;

/// The mean power, in which recent values count most.
double recent_power(const fading_series& series);

/// The UE's Kalman filter for one coordinate.
struct fading_observer {
    void advance(const fading_model& model, std::complex<double> turn)
    {
        state = model.next(state, turn);
        error = propagated(model.transition, error, model.true_noise);
    }

    /// Takes a value with so much noise over the band's power, the floor included.
    /// Returns what the state leaves of it.
    std::complex<double> see(std::complex<double> value, double noise)
    {
        const vector3 shared = error[0];
        const double weight = 1 / (shared[0] + noise);
        const std::complex<double> miss = (value - state[0]) * weight;
        for (int k = 0; k < 3; ++k) {
            state[k] += shared[k] * miss;
        }
        downdate(error, shared, weight);
        return miss * noise;
    }

    fading_state state{};
    /// Over the band's power.
    matrix3 error = band_covariance;
};

/// A spectrum that suits some series.
struct spectrum_fit {
    /// Searches from `start` on. Details below the power `water` are not worth a bit.
    spectrum_fit(const fading_models& models,
                 const std::vector<fading_series>& series,
                 const doppler_spectrum& start,
                 double water);

    doppler_spectrum spectrum;
    /// The bits that it would have saved on those series.
    double saving;
};

} // namespace gr::tuckercb::kernel
