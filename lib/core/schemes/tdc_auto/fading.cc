// SPDX-License-Identifier: GPL-3.0-or-later
#include "fading.h"

#include <cmath>

namespace gr::tuckercb::kernel
{
namespace
{

matrix3 transposed3(const matrix3& a)
{
    return { { { a[0][0], a[1][0], a[2][0] },
               { a[0][1], a[1][1], a[2][1] },
               { a[0][2], a[1][2], a[2][2] } } };
}

matrix3 scaled3(matrix3 a, double factor)
{
    for (vector3& row : a) {
        row = { row[0] * factor, row[1] * factor, row[2] * factor };
    }
    return a;
}

/// The sum of a^k q a^kT over the first 2^16 values of k. It leaves a^(2^16) in `a`.
matrix3 accumulated(matrix3& a, matrix3 q)
{
    for (int round = 0; round < 16; ++round) {
        q = propagated(a, q, q);
        const matrix3 columns = transposed3(a);
        for (vector3& row : a) {
            row = times3(columns, row);
            for (double& value : row) { // Subnormal values are slow, or switched off.
                value = std::abs(value) < 0x1p-200 ? 0.0 : value;
            }
        }
    }
    return q;
}

matrix3 stationary(matrix3 a, const matrix3& q) { return accumulated(a, q); }

} // namespace

double doppler_spectrum::frequency() const
{
    const double place = (centre - 32) / 32.0;
    return place * (0.05 + 0.45 * std::abs(place));
}

double doppler_spectrum::cutoff() const
{
    return std::ldexp(width % 2 == 0 ? 8.0 : std::sqrt(32.0), -width / 2);
}

double doppler_spectrum::floor_power() const
{
    return floor == 0 ? 0.0 : std::ldexp(1.0, 2 * floor - 8);
}

fading_model::fading_model(const doppler_spectrum& spectrum, int steps)
{
    const double h = spectrum.cutoff() * 0x1p-16;
    transition = { { { 1, h, 0 }, { 0, 1, h }, { -h, -2 * h, 1 - 2 * h } } };
    true_noise = accumulated(transition, { { {}, {}, { 0, 0, 3 * h } } });

    const double hidden = spectrum.floor_power() + 0.0625;
    matrix3 error = band_covariance;
    for (int round = 0; round < 64; ++round) {
        const vector3 seen = error[0];
        const double total = seen[0] + hidden;
        const double share = spectrum.floor_power() / total;
        noise = {};
        downdate(noise, seen, -1 / total);
        floor_noise = share * spectrum.floor_power();
        floor_cross = { share * seen[0], share * seen[1], share * seen[2] };
        downdate(error, seen, 1 / total);
        error = propagated(transition, error, true_noise);
    }
    power = stationary(transition, noise);

    const double horizon = 1 / (2 * spectrum.cutoff() + 0.1) + 0.7 * (steps - 1);
    discount = horizon / (horizon + 0.75);
    weights = stationary(scaled3(transposed3(transition), std::sqrt(discount)),
                         { { { 1, 0, 0 } } });
}

fading_models::fading_models(int steps) : d_steps(steps)
{
    for (int width = 0; width < doppler_spectrum::widths; ++width) {
        for (int floor = 0; floor < doppler_spectrum::floors; ++floor) {
            d_models.emplace_back(doppler_spectrum{ 0, width, floor }, steps);
        }
    }
}

} // namespace gr::tuckercb::kernel
