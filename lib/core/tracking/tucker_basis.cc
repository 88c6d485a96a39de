// SPDX-License-Identifier: GPL-3.0-or-later
#include "tucker_basis.h"

#include "portable_functions.h"

namespace gr::tuckercb::kernel
{
namespace
{

/// The Kronecker product of the DFTs of a mode's parts.
planar dft_of(const tensor_mode& mode)
{
    planar vectors(mode.size * mode.size);
    for (int row = 0; row < mode.size; ++row) {
        for (int column = 0; column < mode.size; ++column) {
            int turns = 0; // In units of 1 / size.
            int stride = 1;
            for (const int part : mode.parts) {
                turns += (row / stride) * (column / stride) % part * (mode.size / part);
                stride *= part;
            }
            vectors.set(row * mode.size + column,
                        portable_phasor(-static_cast<double>(turns) / mode.size) /
                            std::sqrt(mode.size));
        }
    }
    vectors.flush();
    return vectors;
}

/// The modified Gram-Schmidt process on the rows of `given`, taken in this order.
planar orthonormal_rows(const planar& given, const std::vector<int>& order)
{
    const auto size = static_cast<int>(order.size());
    // With one vector in each column, the inner loops run over the vectors.
    std::vector<double> re(given.size());
    std::vector<double> im(given.size());
    for (int at = 0; at < given.size(); ++at) {
        re[at] = given.re()[order[at % size] * size + at / size];
        im[at] = given.im()[order[at % size] * size + at / size];
    }
    planar result(given.size());
    std::vector<double> share_re(size);
    std::vector<double> share_im(size);
    for (int k = 0; k < size; ++k) {
        std::fill(share_re.begin(), share_re.end(), 0.0);
        std::fill(share_im.begin(), share_im.end(), 0.0);
        for (int row = 0; row < given.size(); row += size) {
            const double x = re[row + k];
            const double y = im[row + k];
            for (int later = k; later < size; ++later) {
                share_re[later] += x * re[row + later] + y * im[row + later];
                share_im[later] += x * im[row + later] - y * re[row + later];
            }
        }
        const double power = share_re[k];
        const double norm = std::sqrt(power);
        for (int row = 0; row < given.size(); row += size) {
            result.set(k * size + row / size, { re[row + k] / norm, im[row + k] / norm });
            const double x = re[row + k] / power;
            const double y = im[row + k] / power;
            for (int later = k + 1; later < size; ++later) {
                re[row + later] -= x * share_re[later] - y * share_im[later];
                im[row + later] -= x * share_im[later] + y * share_re[later];
            }
        }
    }
    result.flush();
    return result;
}

} // namespace

tucker_basis::tucker_basis(const std::vector<tensor_mode>& modes)
{
    for (const tensor_mode& mode : modes) {
        d_factors.push_back({ mode, dft_of(mode), planar(mode.size * mode.size) });
    }
    make_transforms();
}

void tucker_basis::make_transforms()
{
    d_into = d_back = {};
    for (const factor& one : d_factors) {
        d_into.add(one.mode, one.vectors.conjugated());
        d_back.add(one.mode, one.vectors.transposed(one.mode.size));
    }
}

void tucker_basis::serialize(archive& state)
{
    for (factor& one : d_factors) {
        state(one.vectors, one.correlation);
    }
    make_transforms();
}

void tucker_basis::learn(const planar& values, double forgetting)
{
    for (factor& one : d_factors) {
        (one.correlation *= forgetting) += mode_gram(values, one.mode);
        one.correlation.flush();
    }
}

mode_transform tucker_basis::renew()
{
    mode_transform turn;
    for (factor& one : d_factors) {
        const int size = one.mode.size;
        double trace = 0x1p-20;
        for (int k = 0; k < size; ++k) {
            trace += one.correlation[k * size + k].real();
        }
        // The loading keeps vectors that the slots say nothing of near where they are.
        planar grown = one.vectors;
        (grown *= 0x1p-10 * trace / size) +=
            times(one.vectors, one.correlation, size, size);
        std::vector<double> powers(size);
        for (int k = 0; k < size; ++k) {
            powers[k] = inner_product(one.vectors, grown, k * size, size).real();
        }
        const planar renewed = orthonormal_rows(grown, strongest_first(powers));
        turn.add(one.mode,
                 times(renewed.conjugated(), one.vectors.transposed(size), size, size));
        one.vectors = renewed;
    }
    make_transforms();
    return turn;
}

} // namespace gr::tuckercb::kernel
