// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "schemes/tdc_auto/fading.h"

namespace gr::tuckercb::kernel
{

/// The gNB's Kalman filter for one coordinate of the channel.
///
/// A report has one number for it, which moves the state along `gain`. That direction
/// takes most off the error of this step and of those to come, so a report also tells
/// where the coordinate is going.
struct tracked_coordinate {
    /// Lets a step pass.
    void advance(const fading_model& model);

    /// Sets `gain` and `spread` for the next report. With an error above `urgent`, each
    /// report will mend it anyway, so only the present counts; then it returns false.
    bool aim(const fading_model& model, double urgent);

    /// Takes a report's number, which is zero or a multiple of `step` in size. The code
    /// took the coordinate's power to be `assumed`. `power` is drawn toward that of the
    /// state by `leak`.
    void take(const fading_model& model,
              std::complex<double> change,
              double step,
              double assumed,
              double leak);

    /// Turns the band's centre toward the values' own, which `usual` stands in for until
    /// there are some. `before` is the value one step ago.
    void follow(std::complex<double> before, std::complex<double> usual);

    /// Keeps the derivatives as far as the two spectra agree.
    void change_spectrum(const doppler_spectrum& from,
                         const doppler_spectrum& to,
                         const fading_model& model);

    fading_state state{};
    /// The part of the value that is gone in the next step.
    std::complex<double> floor;
    /// The covariance of the state's error, over `power`.
    matrix3 error{};
    /// That of the band.
    double power = 0.0;
    /// How many numbers `power` rests on.
    double count = 0.0;
    /// By which the band's centre turns the state in a step.
    std::complex<double> turn = 1.0;
    /// The recent sum of value[t] conj(value[t - 1]).
    std::complex<double> correlation;

    vector3 gain{};
    double floor_gain = 0.0;
    /// The variance of the report's number, over `power`.
    double spread = 0.0;
};

} // namespace gr::tuckercb::kernel
