// SPDX-License-Identifier: GPL-3.0-or-later
#include "panel.h"

#include "channel/angles.h"
#include "checks.h"

namespace gr::tuckercb::kernel::nr
{
namespace
{

/// Table 5.2.2.2.1-2 with the two-port array before it, and Table 5.2.2.2.1a-1.
const std::vector<tensor_shape> defined_panels{
    { 1, 1 }, { 2, 1 }, { 2, 2 },  { 4, 1 },  { 3, 2 },  { 6, 1 }, { 4, 2 },
    { 8, 1 }, { 4, 3 }, { 6, 2 },  { 12, 1 }, { 4, 4 },  { 8, 2 }, { 16, 1 },
    { 8, 3 }, { 6, 4 }, { 16, 2 }, { 8, 4 },  { 16, 4 }, { 8, 8 }
};

const tensor_shape& checked_shape(const scheme_settings& settings)
{
    const tensor_shape& shape = settings.shape;
    std::vector<std::string> names;
    for (const tensor_shape& sides : defined_panels) {
        if ((shape.size() == 3 || shape.size() == 4) && shape[0] == sides[0] &&
            shape[1] == sides[1] && shape[2] == 2) {
            return shape;
        }
        names.push_back(to_string(sides) + "x2");
    }
    refuse(settings.name,
           "the standard does not define shape ",
           to_string(shape),
           "; its arrays (horizontal x vertical x polarization, then any subbands) are ",
           join(names));
}

/// One beam a column, of unit norm.
matrix oversampled_beams(int antennas, int oversampling)
{
    matrix beams(antennas, antennas * oversampling);
    for (int antenna = 0; antenna < antennas; ++antenna) {
        for (int beam = 0; beam < beams.columns(); ++beam) {
            beams(antenna, beam) = std::polar(1.0 / std::sqrt(antennas),
                                              two_pi * antenna * beam / beams.columns());
        }
    }
    return beams;
}

} // namespace

panel::panel(const scheme_settings& settings)
    : n1(checked_shape(settings)[0]), n2(settings.shape[1]), o1(n1 > 1 ? 4 : 1),
      o2(n2 > 1 ? 4 : 1),
      subbands(settings.layout().subbands()), d_modes{ oversampled_beams(n1, o1),
                                                       oversampled_beams(n2, o2) },
      d_grid(d_modes)
{
}

Eigen::MatrixXcd panel::overlaps(const std::complex<double>* channel, int intervals) const
{
    Eigen::MatrixXcd ideal =
        Eigen::Map<const Eigen::MatrixXcd>(channel, ports(), subbands * intervals)
            .conjugate();
    for (auto subband : ideal.colwise()) {
        subband.normalize(); // Leaves a zero vector alone.
    }
    ideal.resize(n1 * n2, 2 * ideal.cols()); // Keeps the entries.
    return d_grid.coordinates(ideal);
}

Eigen::MatrixXcd panel::beam_columns(const std::vector<int>& listed) const
{
    Eigen::MatrixXcd columns(n1 * n2, listed.size());
    for (Eigen::Index i = 0; i < columns.cols(); ++i) {
        for (int antenna = 0; antenna < n1 * n2; ++antenna) {
            columns(antenna, i) = d_modes[0](antenna % n1, listed[i] % (o1 * n1)) *
                                  d_modes[1](antenna / n1, listed[i] / (o1 * n1));
        }
    }
    return columns;
}

std::vector<std::complex<double>> panel::direction(const std::vector<int>& listed,
                                                   const Eigen::MatrixXcd& weights) const
{
    Eigen::MatrixXcd values = product(beam_columns(listed), weights).conjugate();
    values.resize(ports(), weights.cols() / 2);
    for (auto subband : values.colwise()) {
        subband.normalize();
    }
    return { values.data(), values.data() + values.size() };
}

} // namespace gr::tuckercb::kernel::nr
