// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "portable.h"

#include <array>
#include <complex>
#include <vector>

namespace gr::tuckercb::kernel
{

/// Names the Doppler spectrum of a coordinate: a Butterworth band of the third order
/// over a flat floor.
struct doppler_spectrum {
    static constexpr int centres = 64, widths = 26, floors = 5;

    int centre = centres / 2;
    int width = 10;
    int floor = 1;

    /// Of the band's centre, in cycles a step. The grid is finest near zero.
    double frequency() const;
    /// Half of the band, in radians a step.
    double cutoff() const;
    /// The floor's power over the band's.
    double floor_power() const;
};

/// A fading value and its two derivatives, in units of the cutoff.
using fading_state = std::array<std::complex<double>, 3>;
using vector3 = std::array<double, 3>;
using matrix3 = std::array<vector3, 3>;

/// The covariance of the state of a band of unit power.
constexpr matrix3 band_covariance{ { { 1, 0, -0.5 }, { 0, 0.5, 0 }, { -0.5, 0, 1 } } };

/// Rounds tiny parts to zero, before they fade into the subnormal range.
inline std::complex<double> flushed(std::complex<double> value)
{
    return { (value.real() + 1) - 1, (value.imag() + 1) - 1 };
}

template <typename A, typename B>
auto dot3(const std::array<A, 3>& a, const std::array<B, 3>& b)
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

template <typename Value>
std::array<Value, 3> times3(const matrix3& left, const std::array<Value, 3>& right)
{
    return { dot3(left[0], right), dot3(left[1], right), dot3(left[2], right) };
}

/// a p a^T + q, for symmetric p and q.
inline matrix3 propagated(const matrix3& a, const matrix3& p, matrix3 q)
{
    for (int row = 0; row < 3; ++row) {
        const vector3 product = times3(p, a[row]);
        for (int column = row; column < 3; ++column) {
            q[column][row] = q[row][column] += dot3(a[column], product);
        }
    }
    return q;
}

/// Takes factor v v^T off p.
inline void downdate(matrix3& p, const vector3& v, double factor)
{
    for (int row = 0; row < 3; ++row) {
        for (int column = row; column < 3; ++column) {
            p[column][row] = p[row][column] -= factor * v[row] * v[column];
        }
    }
}

/// A spectrum as a state-space model, for a band of unit power around zero.
///
/// The UE sees the value and not its derivatives. So what the gNB follows is the UE's
/// estimate of the state, which moves by one innovation in each step.
struct fading_model {
    /// A report serves `steps` steps.
    fading_model(const doppler_spectrum& spectrum, int steps);

    /// The state after one step, for a band whose centre turns it by `turn`.
    fading_state next(const fading_state& state, std::complex<double> turn) const
    {
        fading_state result = times3(transition, state);
        for (std::complex<double>& value : result) {
            value = flushed(portable_product(value, turn));
        }
        return result;
    }

    matrix3 transition;
    /// The covariance of the true state's change in a step.
    matrix3 true_noise;
    /// The same for the UE's estimate, and the covariance of that estimate.
    matrix3 noise, power;
    /// The variance of the UE's estimate of the floor, and its covariance with the state.
    double floor_noise;
    vector3 floor_cross;
    /// The weight of a step's error over that of the step before.
    double discount;
    /// A state's error e costs e^H weights e, over this step and all that follow.
    matrix3 weights;
};

/// The model of every width and floor.
class fading_models
{
public:
    explicit fading_models(int steps);

    int steps() const { return d_steps; }

    const fading_model& operator[](const doppler_spectrum& spectrum) const
    {
        return d_models[spectrum.width * doppler_spectrum::floors + spectrum.floor];
    }

private:
    int d_steps;
    std::vector<fading_model> d_models;
};

} // namespace gr::tuckercb::kernel
