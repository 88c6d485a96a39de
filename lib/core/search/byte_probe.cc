// SPDX-License-Identifier: GPL-3.0-or-later
// The scalar side of byte_scan.h, which runs once for each query and not for each cell.
#include "search/byte_scan.h"

#include <algorithm>
#include <cmath>

namespace gr::tuckercb::kernel::byte_scan
{
namespace
{

std::uint32_t byte_pair(int low, int high)
{
    return (static_cast<std::uint8_t>(low) + 256U * static_cast<std::uint8_t>(high)) *
           0x10001U;
}

int sum_of_pair(std::uint32_t pair)
{
    return static_cast<std::int8_t>(pair) + static_cast<std::int8_t>(pair >> 8U);
}

} // namespace

format::format(std::size_t coordinates, std::size_t early)
    : coordinates(coordinates),
      early(coordinates > block ? coordinates : std::min(early, coordinates))
{
    while (block << shift < coordinates) {
        ++shift;
    }
    unit = std::sqrt(static_cast<float>(32768 >> shift));
}

probe::probe(const format& layout, const sample* conjugate, float tail)
    : terms(layout.coordinates), d_early(layout.early)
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
    float late = power;
    float error = 0.0F;
    for (std::uint32_t k = 0; k < layout.coordinates; ++k) {
        const sample exact = conjugate[k] * scale;
        const int real = static_cast<int>(exact.real() + 128.5F) - 128;
        const int imag = static_cast<int>(exact.imag() + 128.5F) - 128;
        const sample whole(static_cast<float>(real), static_cast<float>(imag));
        power += std::norm(whole);
        late += k < layout.early ? 0.0F : std::norm(whole);
        error += std::norm(whole - exact);
        terms[k] = { k * std::uint32_t{ cell_size },
                     byte_pair(real, -imag),
                     byte_pair(imag, real) };
    }
    norm = std::sqrt(power) * layout.unit;
    tail_norm = static_cast<std::int16_t>(tail * scale * layout.unit + 1.0F);
    late_norm = static_cast<std::int16_t>(std::sqrt(late) * layout.unit + 1.0F);
    own_error = std::asin(std::sqrt(error) / scale);
    find_offsets();
}

void probe::find_offsets()
{
    offsets.assign(2 + terms.size() / block, {});
    for (std::size_t k = 0; k < terms.size(); ++k) {
        auto& [real, imag] = offsets[k < d_early ? k / block : 1];
        real -= 128 * sum_of_pair(terms[k].real);
        imag -= 128 * sum_of_pair(terms[k].imag);
    }
}

void probe::reorder(const std::vector<std::uint32_t>& order, float allowed)
{
    const std::vector<term> before = terms;
    std::transform(order.begin(), order.end(), terms.begin(), [&](std::uint32_t k) {
        return before[k];
    });
    tail_norm = late_norm = 0;
    margin = allowed;
    find_offsets();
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

} // namespace gr::tuckercb::kernel::byte_scan
