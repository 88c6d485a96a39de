// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/kernel/cqi.h>

#include "layers/receiver.h"

namespace gr::tuckercb::kernel
{
namespace
{

/// Powers in even steps of decibels.
struct decibel_scale {
    double first;
    double step;
    int last;

    double place_of(double power) const
    {
        return std::round((10.0 * std::log10(power) - first) / step);
    }
    int level_of(double power) const
    {
        const double place = place_of(power);
        return place > 0.0 ? static_cast<int>(std::min<double>(place, last)) : 0;
    }
    double power_of(int level) const
    {
        return std::pow(10.0, 0.1 * (first + step * level));
    }
};

constexpr decibel_scale gain_scale{ -30.0, 1.5, 31 };
constexpr decibel_scale error_scale{ 2.0, -4.0, 7 };

} // namespace

cqi cqi::measure(const layout& channels,
                 const sample* channel,
                 const sample* layer_direction)
{
    const int antennas = channels.antennas();
    double along = 0.0;
    double whole = 0.0;
    for (int subband = 0; subband < channels.subbands(); ++subband) {
        const Eigen::MatrixXcd columns = columns_of(channels, channel, subband);
        const Eigen::MatrixXcd weights = product(
            columns.adjoint(),
            widen(channels.subband(layer_direction, subband), antennas).normalized());
        along += weights.squaredNorm();
        whole += product(columns, weights.normalized()).squaredNorm();
    }
    return { along / antennas / channels.subbands(),
             std::max(whole / along - 1.0, 1e-9) };
}

bool cqi::is_clipped() const
{
    return gain > 0.0 && gain_scale.place_of(gain) != gain_scale.level_of(gain);
}

std::uint8_t cqi::pack() const
{
    return gain_scale.level_of(gain) << 3 | error_scale.level_of(error);
}

// A floor under the error would cap the SINR of users who share a slot, and at a high SNR
// the scheduler would then serve them one by one.
cqi cqi::unpack(std::uint8_t byte)
{
    const int level = byte & 7;
    return { gain_scale.power_of(byte >> 3),
             level == error_scale.last ? 0.0 : error_scale.power_of(level) };
}

} // namespace gr::tuckercb::kernel
