// SPDX-License-Identifier: GPL-3.0-or-later
#include "receiver.h"

#include <array>

namespace gr::tuckercb::kernel
{

Eigen::MatrixXcd
columns_of(const layout& items, const sample* item, int first, int subbands)
{
    const Eigen::Index length = Eigen::Index{ items.antennas() } * subbands;
    Eigen::MatrixXcd columns(length, items.receivers());
    for (int receiver = 0; receiver < items.receivers(); ++receiver) {
        parts_of(columns.col(receiver).data(), length) =
            parts_of(items.subband(item, first, receiver), length).cast<double>();
    }
    return columns;
}

Eigen::MatrixXcd strongest_modes(const Eigen::MatrixXcd& channel, int count)
{
    if (channel.cols() == 1) {
        return channel;
    }
    const eigenpairs pairs = hermitian_eigenpairs(outer_product(channel.adjoint()));
    return product(channel, pairs.vectors.leftCols(count));
}

// g^H C^-1 g for the covariance C of all else, by elimination.
double mmse_sinr(const Eigen::MatrixXcd& gains, Eigen::Index stream, double noise)
{
    using column = std::array<std::complex<double>, max_receivers>;
    const Eigen::Index size = gains.rows();
    std::array<column, max_receivers> rest{};
    column own{};
    for (Eigen::Index row = 0; row < size; ++row) {
        own[row] = gains(row, stream);
        for (Eigen::Index other = 0; other < gains.cols(); ++other) {
            for (Eigen::Index at = 0; at <= row && other != stream; ++at) {
                rest[row][at] +=
                    portable_product(gains(row, other), std::conj(gains(at, other)));
            }
        }
        rest[row][row] = rest[row][row].real() * (1.0 + 1e-14) + noise;
    }
    double sinr = 0.0;
    for (Eigen::Index step = 0; step < size; ++step) {
        const double pivot = std::max(rest[step][step].real(), noise);
        sinr += portable_power(own[step]) / pivot;
        for (Eigen::Index row = step + 1; row < size; ++row) {
            const std::complex<double> share = rest[row][step] / pivot;
            own[row] -= portable_product(share, own[step]);
            for (Eigen::Index at = step + 1; at <= row; ++at) {
                rest[row][at] -= portable_product(share, std::conj(rest[at][step]));
            }
        }
    }
    return sinr;
}

double mmse_rate(const Eigen::MatrixXcd& gains, double noise)
{
    double rate = 0.0;
    for (Eigen::Index stream = 0; stream < gains.cols(); ++stream) {
        rate += std::log2(1.0 + mmse_sinr(gains, stream, noise));
    }
    return rate;
}

} // namespace gr::tuckercb::kernel
