// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/search/byte_cells.h"

#include <algorithm>
#include <cmath>

namespace gr::tuckercb::kernel::byte_cells
{
namespace
{

std::uint32_t byte_pair(int low, int high)
{
    return (static_cast<std::uint8_t>(low) + 256U * static_cast<std::uint8_t>(high)) *
           0x10001U;
}

} // namespace

format::format(std::size_t coordinates) : coordinates(coordinates)
{
    while (block << shift < coordinates) {
        ++shift;
    }
    unit = std::sqrt(static_cast<float>(32768 >> shift));
}

probe::probe(const format& layout, const sample* conjugate, float tail)
    : weights(2 * layout.coordinates), offsets(2 * (1 + layout.coordinates / block))
{
    float peak = 0.0F;
    float power = tail * tail;
    float longest = 0.0F;
    for (std::size_t k = 0; k < layout.coordinates; ++k) {
        const float own = std::norm(conjugate[k]);
        peak = std::max(peak, own);
        power = own + (k > 0 && k % block == 0 ? 0.0F : power);
        longest = std::max(longest, power);
    }
    const float scale = 1.0F / std::sqrt(std::max(peak / (query_peak * query_peak),
                                                  longest / (block_norm * block_norm)));
    power = tail * tail * scale * scale;
    float error = 0.0F;
    for (std::size_t k = 0; k < layout.coordinates; ++k) {
        const sample exact = conjugate[k] * scale;
        const int real = static_cast<int>(exact.real() + 128.5F) - 128;
        const int imag = static_cast<int>(exact.imag() + 128.5F) - 128;
        const sample whole(static_cast<float>(real), static_cast<float>(imag));
        power += std::norm(whole);
        error += std::norm(whole - exact);
        weights[2 * k] = byte_pair(real, -imag);
        weights[2 * k + 1] = byte_pair(imag, real);
        offsets[k / block * 2] -= 128 * (real - imag);
        offsets[k / block * 2 + 1] -= 128 * (real + imag);
    }
    norm = std::sqrt(power) * layout.unit;
    tail_norm = static_cast<std::int16_t>(tail * scale * layout.unit + 1.0F);
    own_error = std::asin(std::sqrt(error) / scale);
}

void probe::set_bar(float bar, float error)
{
    constexpr float rounding = 1e-5F; // Of the heads, the norms and these angles.
    const float angle = std::acos(std::min(bar, 1.0F)) + own_error + error;
    threshold = std::cos(angle) - rounding;
}

std::size_t survivors::leader() const
{
    // Two plain loops are faster than one that branches on each new record.
    float most = 0.0F;
    for (std::size_t i = 0; i < count; ++i) {
        most = bounds[i] > most ? bounds[i] : most;
    }
    return std::find(bounds.begin(), bounds.begin() + count - 1, most) - bounds.begin();
}

} // namespace gr::tuckercb::kernel::byte_cells
