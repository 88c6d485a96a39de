// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/types.h>

#include <algorithm>
#include <cmath>

namespace gr::tuckercb::kernel
{

/// Square QAM of unit power with a Gray mapping: on the real axis and then the imaginary,
/// a bit for the sign, and then one for each further fold, set for the outer half.
///
/// GNU Radio's constellations search all points for each soft decision, and cannot weigh
/// it by a carrier's gain.
class qam
{
public:
    explicit qam(int bits_per_symbol)
        : d_axis_bits(bits_per_symbol / 2),
          d_half(static_cast<float>(1 << (d_axis_bits - 1))),
          d_unit(std::sqrt(1.5F / (4 * d_half * d_half - 1)))
    {
    }

    /// Takes one bit a byte.
    std::vector<sample> points_of(const bytes& bits) const
    {
        std::vector<sample> points(bits.size() / d_axis_bits / 2);
        auto* part = reinterpret_cast<float*>(points.data());
        for (auto first = bits.begin(); first != bits.end(); first += d_axis_bits) {
            int level = 0;
            for (int bit = d_axis_bits - 1, fold = 1; bit >= 0; --bit, fold *= 2) {
                level = (2 * first[bit] - 1) * (fold + level);
            }
            *part++ = d_unit * static_cast<float>(level);
        }
        return points;
    }

    void nearest(const sample* values, int count, sample* points) const
    {
        const auto* const parts = reinterpret_cast<const float*>(values);
        const float scale = 0.5F / d_unit;
        const float top = 2 * d_half - 1;
        std::transform(
            parts, parts + 2 * count, reinterpret_cast<float*>(points), [=](float part) {
                const auto level = static_cast<int>(
                    std::min(top, std::max(0.0F, part * scale + d_half)));
                return (2 * static_cast<float>(level) - top) * d_unit;
            });
    }

    /// Writes how far inside its half each bit lies, times `trust`; 1 for the nearest
    /// points.
    float* soft_bits(sample value, float trust, float* bits) const
    {
        for (const float part : { value.real(), value.imag() }) {
            float distance = part / d_unit;
            float fold = d_half;
            for (int bit = 0; bit < d_axis_bits; ++bit, fold *= 0.5F) {
                *bits++ = trust * distance;
                distance = std::abs(distance) - fold;
            }
        }
        return bits;
    }

private:
    int d_axis_bits;
    float d_half; ///< Half the levels on an axis.
    float d_unit; ///< The smallest coordinate of a point.
};

} // namespace gr::tuckercb::kernel
