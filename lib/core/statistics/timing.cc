// SPDX-License-Identifier: GPL-3.0-or-later
#include "timing.h"

#include "channel/angles.h"
#include "simd/mix.h"
#include "statistics/spectrum.h"

namespace gr::tuckercb::kernel
{
namespace
{

/// Each snapshot along the strongest few directions of the array, which no offset
/// changes.
Eigen::MatrixXcd along_strongest(const correlation_factor& snapshots, Eigen::Index count)
{
    const Eigen::MatrixXcd adjoint =
        spectrum_of_rows(snapshots.rows, snapshots.antennas, 16)
            .factor.colwise()
            .normalized()
            .adjoint();
    const Eigen::MatrixXcd strongest =
        adjoint.topRows(std::min<Eigen::Index>(16, adjoint.rows()));
    Eigen::MatrixXcd reduced(strongest.rows() * snapshots.subbands, count);
    for (Eigen::Index i = 0; i < count; ++i) {
        const int length = snapshots.item_length();
        reduced.col(i) = product(strongest,
                                 widen(&snapshots.rows[i * length], length)
                                     .reshaped(snapshots.antennas, snapshots.subbands))
                             .reshaped();
    }
    return reduced.normalized();
}

} // namespace

Eigen::MatrixXcd subband_shares(const Eigen::MatrixXcd& adjoint,
                                const std::complex<double>* item,
                                int antennas)
{
    Eigen::MatrixXcd shares(adjoint.rows(), adjoint.cols() / antennas);
    for (Eigen::Index subband = 0; subband < shares.cols(); ++subband) {
        multiply(item + subband * antennas,
                 adjoint.col(subband * antennas).data(),
                 shares.col(subband).data(),
                 { 1,
                   static_cast<std::size_t>(antennas),
                   static_cast<std::size_t>(adjoint.rows()) });
    }
    return shares;
}

Eigen::VectorXcd best_slope(const Eigen::MatrixXcd& shares)
{
    const Eigen::MatrixXcd gram = product(shares.adjoint(), shares);
    const Eigen::Index size = gram.rows();
    Eigen::VectorXcd lags(size);
    for (Eigen::Index lag = 0; lag < size; ++lag) {
        lags[lag] = gram.diagonal(lag).sum();
    }
    // The sum of terms[d] exp(j slope d) over d > 0, by Horner's rule.
    const auto sum_at = [&](const Eigen::VectorXcd& terms, double slope) {
        const std::complex<double> turn = std::polar(1.0, slope);
        std::complex<double> sum;
        for (Eigen::Index lag = size - 1; lag > 0; --lag) {
            sum = portable_product(sum + terms[lag], turn);
        }
        return sum;
    };
    const double step = two_pi / (8.0 * static_cast<double>(size));
    double slope = 0.0;
    double most = sum_at(lags, 0.0).real();
    for (int point = 1; point < 8 * size; ++point) {
        if (const double value = sum_at(lags, point * step).real(); value > most) {
            most = value;
            slope = point * step;
        }
    }
    const Eigen::VectorXd numbers =
        Eigen::VectorXd::LinSpaced(size, 0, static_cast<double>(size - 1));
    const Eigen::VectorXcd once = numbers.asDiagonal() * lags;
    const Eigen::VectorXcd twice = numbers.asDiagonal() * once;
    for (int round = 0; round < 3; ++round) { // Newton's method
        if (const double curve = sum_at(twice, slope).real(); curve > 0.0) {
            slope -= std::clamp(sum_at(once, slope).imag() / curve, -step, step);
        }
    }
    return numbers.unaryExpr(
        [&](double number) { return std::polar(1.0, slope * number); });
}

// Each snapshot first has its strongest delay put at zero. Then the slopes and the
// leading eigenvectors are refined in turn, under a floor that falls as they settle.
void remove_timing_offsets(correlation_factor& snapshots)
{
    const int length = snapshots.item_length();
    const auto count = static_cast<Eigen::Index>(snapshots.rows.size()) / length;
    const auto is_zero = [](sample value) { return value == 0.0F; };
    if (snapshots.subbands == 1 ||
        std::all_of(snapshots.rows.begin(), snapshots.rows.end(), is_zero)) {
        return;
    }
    Eigen::MatrixXcd reduced = along_strongest(snapshots, count);
    const auto directions = static_cast<int>(reduced.rows()) / snapshots.subbands;
    const auto by_subband = [&](Eigen::Index i) {
        return Eigen::Map<Eigen::MatrixXcd>(
            reduced.col(i).data(), directions, snapshots.subbands);
    };
    Eigen::MatrixXcd turns = Eigen::MatrixXcd::Ones(snapshots.subbands, count);
    const auto turn = [&](Eigen::Index i, const Eigen::MatrixXcd& shares) {
        const Eigen::VectorXcd phases = best_slope(shares);
        by_subband(i) = by_subband(i) * phases.asDiagonal();
        turns.col(i).array() *= phases.array();
    };
    for (Eigen::Index i = 0; i < count; ++i) {
        turn(i, by_subband(i));
    }
    const Eigen::VectorXd powers = reduced.colwise().squaredNorm();
    std::vector<int> strongest = strongest_first({ powers.begin(), powers.end() });
    strongest.resize(std::min<Eigen::Index>(16, count));
    Eigen::MatrixXcd basis = reduced(Eigen::indexing::all, strongest);
    for (const double floor :
         { 0.1, 0.1, 0.1, 0.03, 0.03, 0.03, 0.03, 0.01, 0.01, 0.01, 0.01 }) {
        basis = principal_columns(product(reduced, product(reduced.adjoint(), basis)));
        Eigen::MatrixXcd adjoint = basis.adjoint();
        for (Eigen::Index k = 0; k < basis.cols(); ++k) {
            const double power = basis.col(k).norm();
            basis.col(k) /= power;
            adjoint.row(k) *= timing_weight(power, floor) / power;
        }
        for (Eigen::Index i = 0; i < count; ++i) {
            turn(i, subband_shares(adjoint, reduced.col(i).data(), directions));
        }
    }
    for (Eigen::Index i = 0; i < count; ++i) {
        Eigen::Map<Eigen::MatrixXcf> snapshot(
            &snapshots.rows[i * length], snapshots.antennas, snapshots.subbands);
        snapshot = snapshot * turns.col(i).cast<sample>().asDiagonal();
        snapshots.slopes.push_back(static_cast<float>(std::arg(turns(1, i))));
    }
}

std::vector<sample> with_timing_offsets(const correlation_factor& snapshots)
{
    std::vector<sample> rows = snapshots.rows;
    auto next = rows.begin();
    for (const float slope : snapshots.slopes) {
        for (int subband = 0; subband < snapshots.subbands; ++subband) {
            const auto back = sample(std::polar(1.0, -1.0 * slope * subband));
            next =
                std::transform(next, next + snapshots.antennas, next, [&](sample value) {
                    return value * back;
                });
        }
    }
    return rows;
}

} // namespace gr::tuckercb::kernel
