// SPDX-License-Identifier: GPL-3.0-or-later
#include "packing.h"

#include "portable.h"
#include "random.h"

#include <cmath>

namespace gr::tuckercb::kernel
{
namespace
{

/// Pushes lines apart along the gradient of the sum of |overlap|^p, while p grows until
/// only the closest pairs count and the step shrinks.
class repulsion
{
public:
    repulsion(int count, int dimensions, portable_normal& normal)
        : d_lines(count, dimensions), d_velocity(count, dimensions),
          d_overlaps(count, count)
    {
        std::generate_n(d_lines.data(), d_lines.size(), [&] {
            const double real = normal();
            return std::complex<double>(real + 1e-9, normal());
        });
        measure();
    }

    const matrix& lines() const { return d_lines; }

    /// The largest |overlap|^2.
    double worst() const { return d_worst; }

    /// p is 2^(squarings + 1) + 2. `length` is the RMS push on a line.
    void step(int squarings, double length)
    {
        constexpr double momentum = 0.8;
        const matrix push = gradient(squarings);
        double power = 1e-300;
        std::for_each_n(push.data(), push.size(), [&](auto value) {
            power += portable_power(value);
        });
        const double scale = length * std::sqrt(d_lines.rows() / power);
        for (std::size_t i = 0; i < push.size(); ++i) {
            d_velocity.data()[i] =
                momentum * d_velocity.data()[i] - scale * push.data()[i];
            d_lines.data()[i] += d_velocity.data()[i];
        }
        measure();
    }

private:
    /// Scales the lines to unit norm, and finds their overlaps.
    void measure()
    {
        d_worst = 1e-300;
        for (int a = 0; a < d_lines.rows(); ++a) {
            const double scale = 1.0 / std::sqrt(overlap(a, a).real());
            std::for_each_n(
                &d_lines(a, 0), d_lines.columns(), [&](auto& value) { value *= scale; });
            for (int b = 0; b < a; ++b) {
                d_overlaps(a, b) = overlap(a, b);
                d_worst = std::max(d_worst, portable_power(d_overlaps(a, b)));
            }
        }
    }

    std::complex<double> overlap(int a, int b) const
    {
        std::complex<double> sum;
        for (int i = 0; i < d_lines.columns(); ++i) {
            sum += portable_product(std::conj(d_lines(a, i)), d_lines(b, i));
        }
        return sum;
    }

    /// At right angles to each line, since its length does not matter.
    matrix gradient(int squarings) const
    {
        matrix push(d_lines.rows(), d_lines.columns());
        for (int a = 0; a < d_lines.rows(); ++a) {
            for (int b = 0; b < a; ++b) {
                const double power = portable_power(d_overlaps(a, b));
                double weight = power / d_worst;
                for (int i = 0; i < squarings && weight > 1e-6; ++i) {
                    weight *= weight;
                }
                if (weight <= 1e-6) {
                    continue;
                }
                const std::complex<double> pull = weight * d_overlaps(a, b);
                for (int i = 0; i < d_lines.columns(); ++i) {
                    push(b, i) += portable_product(pull, d_lines(a, i)) -
                                  weight * power * d_lines(b, i);
                    push(a, i) += portable_product(std::conj(pull), d_lines(b, i)) -
                                  weight * power * d_lines(a, i);
                }
            }
        }
        return push;
    }

    matrix d_lines;
    matrix d_velocity;
    matrix d_overlaps; ///< Below the diagonal.
    double d_worst = 0.0;
};

} // namespace

matrix grassmannian_packing(int count, int dimensions, std::uint64_t seed)
{
    // Small packings get long searches from many starts, large ones a single short one.
    constexpr int stages = 9;
    const double affordable =
        4e8 / (static_cast<double>(count) * count * (dimensions + 4) * stages);
    const int steps = static_cast<int>(std::clamp(affordable, 6.0, 200.0));
    const int starts = static_cast<int>(std::clamp(affordable / steps, 1.0, 12.0));

    portable_normal normal{ splitmix64(seed) };
    matrix best;
    double best_overlap = 2.0;
    for (int start = 0; start < starts; ++start) {
        repulsion packing(count, dimensions, normal);
        double length = 0.08;
        for (int stage = 0; stage < stages; ++stage, length *= 0.55) {
            for (int step = 0; step < steps; ++step) {
                packing.step(stage + 1, length * (1.0 - 0.9 * step / steps));
                if (packing.worst() < best_overlap) {
                    best_overlap = packing.worst();
                    best = packing.lines();
                }
            }
        }
    }
    return best;
}

} // namespace gr::tuckercb::kernel
