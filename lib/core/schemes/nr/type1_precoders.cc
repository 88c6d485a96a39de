// SPDX-License-Identifier: GPL-3.0-or-later
#include "type1_precoders.h"

#include "channel/angles.h"

#include <numeric>

namespace gr::tuckercb::kernel::nr
{
namespace
{

/// From the first beam to the second for each i13, in units of O1 and O2: Tables
/// 5.2.2.2.1-3, 5.2.2.2.1-4 and 5.2.2.2.1a-3.
std::vector<std::array<int, 2>> offsets_of(const panel& array, int rank)
{
    std::vector<std::array<int, 2>> offsets;
    if (rank <= 2) {
        offsets.push_back({ 0, 0 });
    }
    if (rank > 1 && array.n2 == 1) {
        for (int step = 1; step < array.n1 && offsets.size() < 4; ++step) {
            offsets.push_back({ step, 0 });
        }
    } else if (rank == 2) {
        const bool is_square = array.n1 == array.n2 && array.ports() <= 32;
        offsets.insert(offsets.end(),
                       { { 1, 0 }, { 0, 1 }, { is_square ? 1 : 2, is_square ? 1 : 0 } });
    } else if (rank > 2) {
        offsets = { { 1, 0 }, { 0, 1 }, { 1, 1 }, { 2, 0 } };
        offsets.resize(array.n1 == 2 ? 3 : 4);
    }
    return offsets;
}

} // namespace

type1_precoders::type1_precoders(const panel& array, int rank) : d_rank(rank)
{
    const int across = array.o1 * array.n1;
    const int up = array.o2 * array.n2;
    std::vector<int> listed(array.beams());
    std::iota(listed.begin(), listed.end(), 0);
    d_beams = array.beam_columns(listed);
    if (rank <= 2 || array.ports() < 16 || array.ports() > 32) {
        const auto offsets = offsets_of(array, rank);
        d_ranges = { across, up, static_cast<int>(offsets.size()) };
        for (const auto [k1, k2] : offsets) {
            for (const int beam : listed) {
                d_pairs.push_back({ beam,
                                    (beam + k1 * array.o1) % across +
                                        (beam / across + k2 * array.o2) % up * across });
            }
        }
        return;
    }
    // Each half of the panel has the same beam, and i13 is the phase between them. The
    // second beam has the opposite phase.
    d_ranges = { across / 2, up, 4 };
    const Eigen::MatrixXcd whole = d_beams;
    d_beams.resize(whole.rows(), 2 * choices());
    for (int number = 0; number < d_beams.cols(); ++number) {
        const int beam = 2 * number % array.beams();
        const int eighths = 2 * number / array.beams();
        const std::complex<double> theta = std::polar(1.0, two_pi * eighths / 8);
        for (int antenna = 0; antenna < d_beams.rows(); ++antenna) {
            d_beams(antenna, number) = antenna % array.n1 < array.n1 / 2
                                           ? whole(antenna, beam)
                                           : theta * whole(antenna - array.n1 / 2, beam);
        }
    }
    for (int choice = 0; choice < choices(); ++choice) {
        d_pairs.push_back({ choice, choice + choices() });
    }
}

std::complex<double> type1_precoders::turn_of(int i2, int layer) const
{
    constexpr std::array<std::complex<double>, 4> cophases{
        { { 1, 0 }, { 0, 1 }, { -1, 0 }, { 0, -1 } }
    };
    return layer >= (d_rank == 2 ? 1 : 2) ? -cophases[i2] : cophases[i2];
}

} // namespace gr::tuckercb::kernel::nr
