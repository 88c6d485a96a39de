// SPDX-License-Identifier: GPL-3.0-or-later
#include "denoise.h"

#include "statistics/kronecker_basis.h"

#include <optional>

namespace gr::tuckercb::kernel
{
namespace
{

/// The share of the noise that is left in, so that no direction is ruled out.
constexpr double kept_noise = 0.03;

struct noise_floor {
    double power; ///< In each dimension.
    double snapshots;
    Eigen::Index signals; ///< The eigenvalues that stand above the noise.
};

/// Noise eigenvalues with mean m and variance y m^2 fill m (1 +- sqrt(y))^2, where y is
/// the smaller of dimensions and snapshots over the larger.
std::optional<noise_floor> find_noise(const Eigen::VectorXd& values, Eigen::Index size)
{
    const Eigen::Index rank = values.size();
    for (Eigen::Index signals = rank / 2; signals > 0 && rank - signals >= 4;) {
        const Eigen::ArrayXd bulk = values.tail(rank - signals);
        const double mean = bulk.mean();
        const double spread = (bulk / mean - 1.0).square().mean();
        const auto dimensions = static_cast<double>(size - signals);
        const double ratio =
            rank < size ? static_cast<double>(bulk.size()) / dimensions : spread;
        const double edge = 1.1 * mean * std::pow(1.0 + std::sqrt(ratio), 2);
        if (const Eigen::Index above = (values.array() > edge).count(); above < signals) {
            signals = above;
            continue;
        }
        // A channel's own eigenvalues fall off more evenly than that law allows.
        const double lowest = mean * std::pow(1.0 - std::sqrt(ratio), 2);
        const bool fits = spread < 2.0 * ratio && ratio < 1.2 &&
                          bulk.minCoeff() < 2.5 * lowest + 0.02 * mean;
        if (!fits) {
            break;
        }
        const double spare = rank < size ? static_cast<double>(bulk.size())
                                         : dimensions / std::max(ratio, 1e-9);
        const double snapshots = spare + static_cast<double>(signals);
        return noise_floor{ bulk.sum() / dimensions * snapshots / spare,
                            snapshots,
                            signals };
    }
    return std::nullopt;
}

/// Each eigenvector keeps the signal power that truly lies along it.
Eigen::MatrixXcd shrink_eigenvalues(Eigen::MatrixXcd factor, const noise_floor& noise)
{
    const double ratio = static_cast<double>(factor.rows()) / noise.snapshots;
    for (auto column : factor.colwise()) {
        const double seen = column.squaredNorm() / noise.power;
        double power = kept_noise;
        if (seen > std::pow(1.0 + std::sqrt(ratio), 2)) {
            const double sum = seen + 1.0 - ratio;
            const double signal =
                0.5 * (sum + std::sqrt(std::max(0.0, sum * sum - 4.0 * seen))) - 1.0;
            power += signal * (1.0 - ratio / (signal * signal)) / (1.0 + ratio / signal);
        }
        column *= std::sqrt(power / seen);
    }
    return factor;
}

/// A Wiener filter on the Tucker coordinates. Unlike shrinking, it also takes noise out
/// of the eigenvectors, but it needs the signal to sit in few coordinates.
class tucker_filter
{
public:
    tucker_filter(const Eigen::MatrixXcd& factor,
                  const tensor_shape& modes,
                  Eigen::VectorXcd phases)
        : d_phases(std::move(phases)), d_basis({})
    {
        const Eigen::MatrixXcd aligned = d_phases.conjugate().asDiagonal() * factor;
        std::vector<matrix> factors;
        for (std::size_t mode = 0; mode < modes.size(); ++mode) {
            factors.push_back(to_matrix(
                hermitian_eigenpairs(mode_correlation(aligned, modes, mode)).vectors));
        }
        d_basis = kronecker_basis(factors);
        d_coordinates = d_basis.coordinates(aligned);
    }

    /// The power in the strongest coordinates.
    double captured(Eigen::Index count) const
    {
        Eigen::VectorXd powers = d_coordinates.rowwise().squaredNorm();
        std::sort(powers.begin(), powers.end());
        return powers.tail(count).sum();
    }

    Eigen::MatrixXcd apply(const noise_floor& noise) const
    {
        const double floor = noise.power * (1.0 + 1.0 / std::sqrt(noise.snapshots));
        const Eigen::ArrayXd powers =
            d_coordinates.rowwise().squaredNorm().array() + 1e-300;
        const Eigen::VectorXd gains = (1.0 - floor / powers).max(kept_noise).sqrt();
        return d_phases.asDiagonal() *
               d_basis.combine(gains.asDiagonal() * d_coordinates);
    }

private:
    Eigen::VectorXcd d_phases;
    kronecker_basis d_basis;
    Eigen::MatrixXcd d_coordinates;
};

} // namespace

spectrum
denoise(spectrum measured, const tensor_shape& modes, int antennas, double water_level)
{
    const Eigen::MatrixXcd& factor = measured.factor;
    const Eigen::VectorXd values = factor.colwise().squaredNorm();
    const std::optional<noise_floor> noise = find_noise(values, factor.rows());
    if (!noise || measured.truncated || noise->power > water_level) {
        return measured;
    }
    // Phases fitted to noisy data flatter themselves, so they must win by a margin.
    const tucker_filter plain(factor, modes, Eigen::VectorXcd::Ones(factor.rows()));
    const tucker_filter aligned(factor, modes, leading_phases(factor, antennas));
    const tucker_filter& filter =
        aligned.captured(noise->signals) > 1.15 * plain.captured(noise->signals) ? aligned
                                                                                 : plain;
    const bool suits = modes.size() > 1 && filter.captured(noise->signals) >
                                               0.6 * values.head(noise->signals).sum();
    spectrum cleaned = spectrum_of_columns(suits ? filter.apply(*noise)
                                                 : shrink_eigenvalues(factor, *noise));
    cleaned.unseen *= kept_noise;
    return cleaned;
}

} // namespace gr::tuckercb::kernel
