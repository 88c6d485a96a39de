// SPDX-License-Identifier: GPL-3.0-or-later
#include "beam_sum.h"

#include "channel/angles.h"
#include "checks.h"

#include <array>

namespace gr::tuckercb::kernel
{
namespace
{

/// Each beam after the first has a phase, and an amplitude relative to the one before.
constexpr int phase_bits = 4;
constexpr int ratio_bits = 2;
constexpr int phases = 1 << phase_bits;
constexpr std::array<double, 1 << ratio_bits> ratios{ 1.15, 0.85, 0.6, 0.3 };
constexpr int most_beams = 48;

/// Beyond this many beams, one search of the grid would take milliseconds.
constexpr int most_grid_bits = 14;

std::complex<double> weight(double amplitude, std::uint64_t phase)
{
    return std::polar(amplitude, two_pi * static_cast<double>(phase) / phases);
}

int grid_bits(const tensor_shape& shape, int bits)
{
    const int cover = beam_sum::bits_to_cover(shape);
    return std::min(bits, std::max(cover, std::min(cover + 4, most_grid_bits)));
}

} // namespace

beam_sum::beam_sum(const tensor_shape& shape, int bits)
    : d_grid_bits(grid_bits(shape, bits)),
      d_beams(
          std::min(most_beams,
                   1 + (bits - d_grid_bits) / (d_grid_bits + phase_bits + ratio_bits))),
      d_grid(shape, d_grid_bits)
{
}

int beam_sum::bits_to_cover(const tensor_shape& shape)
{
    return std::accumulate(shape.begin(), shape.end(), 0, [](int bits, int size) {
        return bits + bit_width(size - 1);
    });
}

Eigen::VectorXcd beam_sum::beam(std::size_t index) const
{
    const std::vector<std::complex<double>> values = d_grid.beam(index);
    return Eigen::Map<const Eigen::VectorXcd>(values.data(),
                                              static_cast<Eigen::Index>(values.size()));
}

double beam_sum::encode(const Eigen::VectorXcd& channel, bit_writer writer) const
{
    const beam_grid::match first = d_grid.best(channel);
    writer.put(first.index, d_grid_bits);
    if (d_beams == 1 || first.overlap == 0.0) {
        return std::norm(first.overlap);
    }
    const Eigen::VectorXcd target = channel / first.overlap;
    Eigen::VectorXcd sum = beam(first.index);
    double amplitude = 1.0;
    for (int count = 1; count < d_beams; ++count) {
        const beam_grid::match next = d_grid.best(target - sum);
        const double wanted = std::abs(next.overlap) / amplitude;
        const auto* const ratio =
            std::min_element(ratios.begin(), ratios.end(), [&](double a, double b) {
                return std::abs(a - wanted) < std::abs(b - wanted);
            });
        const std::uint64_t phase =
            std::lround((std::arg(next.overlap) / two_pi + 1.0) * phases) % phases;
        writer.put(next.index, d_grid_bits);
        writer.put(ratio - ratios.begin(), ratio_bits);
        writer.put(phase, phase_bits);
        amplitude *= *ratio;
        sum += weight(amplitude, phase) * beam(next.index);
    }
    return std::norm(sum.normalized().dot(channel));
}

Eigen::VectorXcd beam_sum::decode(bit_reader reader) const
{
    Eigen::VectorXcd sum = beam(reader.take(d_grid_bits));
    double amplitude = 1.0;
    for (int count = 1; count < d_beams; ++count) {
        const std::size_t index = reader.take(d_grid_bits);
        amplitude *= ratios[reader.take(ratio_bits)];
        sum += weight(amplitude, reader.take(phase_bits)) * beam(index);
    }
    return sum;
}

} // namespace gr::tuckercb::kernel
