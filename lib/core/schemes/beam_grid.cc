// SPDX-License-Identifier: GPL-3.0-or-later
#include "beam_grid.h"

#include "channel/angles.h"

namespace gr::tuckercb::kernel
{
namespace
{

std::vector<matrix> dft_modes(const tensor_shape& shape, int bits)
{
    std::vector<int> beams(shape.size(), 1);
    const auto need = [&](std::size_t mode) {
        return shape[mode] > 1 ? static_cast<double>(shape[mode]) / beams[mode] : 0.0;
    };
    for (int bit = 0; bit < bits; ++bit) {
        std::size_t neediest = 0;
        for (std::size_t mode = 1; mode < shape.size(); ++mode) {
            neediest = need(mode) > need(neediest) ? mode : neediest;
        }
        beams[neediest] *= 2;
    }
    std::vector<matrix> modes;
    for (std::size_t mode = 0; mode < shape.size(); ++mode) {
        matrix& columns = modes.emplace_back(shape[mode], beams[mode]);
        for (int antenna = 0; antenna < shape[mode]; ++antenna) {
            for (int beam = 0; beam < beams[mode]; ++beam) {
                const double turns = static_cast<double>(antenna) * beam / beams[mode];
                columns(antenna, beam) =
                    std::polar(1.0 / std::sqrt(shape[mode]), -two_pi * turns);
            }
        }
    }
    return modes;
}

} // namespace

beam_grid::beam_grid(const tensor_shape& shape, int bits)
    : d_modes(dft_modes(shape, bits)), d_grid(d_modes)
{
}

std::vector<std::complex<double>> beam_grid::beam(std::size_t index) const
{
    std::vector<std::complex<double>> direction{ 1.0 };
    for (const matrix& mode : d_modes) {
        const Eigen::VectorXcd own =
            view(mode).col(static_cast<Eigen::Index>(index % mode.columns()));
        direction = kronecker_product({ own.begin(), own.end() }, direction);
        index /= mode.columns();
    }
    return direction;
}

beam_grid::match beam_grid::best(const Eigen::VectorXcd& channel) const
{
    const Eigen::VectorXcd overlaps = d_grid.coordinates(channel);
    Eigen::Index index = 0;
    overlaps.cwiseAbs2().maxCoeff(&index);
    return { static_cast<std::size_t>(index), overlaps[index] };
}

} // namespace gr::tuckercb::kernel
