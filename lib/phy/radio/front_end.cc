// SPDX-License-Identifier: GPL-3.0-or-later
#include "front_end.h"

#include "simd/overlap.h"

#include <Eigen/Core>

namespace gr::tuckercb::kernel
{

sample mean_of(const sample* samples, int count)
{
    return Eigen::Map<const Eigen::ArrayXcf>(samples, count).sum() /
           static_cast<float>(count);
}

double clipped_share(const sample* samples, int count)
{
    const Eigen::Map<const Eigen::ArrayXf> parts(reinterpret_cast<const float*>(samples),
                                                 2 * count);
    // A converter's two limits differ by a step, and a few peaks are alike by chance.
    const auto piled = (parts.abs() > 0.99F * parts.abs().maxCoeff()).count();
    return piled >= 12 ? static_cast<double>(piled) / (2.0 * count) : 0.0;
}

void dc_tracker::add_frame(const sample* samples, int count)
{
    const sample mean = mean_of(samples, count);
    const double power = power_of(samples, count) / count;
    if (!std::isfinite(power) || !std::isfinite(std::abs(mean))) {
        return;
    }
    // A mean that the signal cannot explain is a new offset, as after a change of gain.
    const bool has_jumped =
        std::norm(std::complex<double>(mean - d_value)) > 40.0 * power / count;
    d_frames = has_jumped ? 1 : std::min(d_frames + 1, 64);
    d_value =
        has_jumped ? mean : d_value + (mean - d_value) / static_cast<float>(d_frames);
}

void clock_tracker::add_frame(std::uint16_t slot, std::int64_t position, double delay)
{
    if (d_last) {
        const double due =
            static_cast<double>(static_cast<std::uint16_t>(slot - d_last->slot)) *
            d_frame_samples;
        const double excess = static_cast<double>(position - d_last->position) + delay -
                              d_last->delay - due;
        if (std::abs(excess) < 3.0 + 2e-4 * due) { // Otherwise samples were lost.
            constexpr double forgetting = 0.998;
            d_due = forgetting * d_due + due;
            d_excess = forgetting * d_excess + excess;
        }
    }
    d_last = { slot, position, delay };
}

// The first few frames say little, so it starts from 0.
double clock_tracker::ppm() const
{
    return 1e6 * d_excess * d_due / (d_due * d_due + 1e8);
}

} // namespace gr::tuckercb::kernel
