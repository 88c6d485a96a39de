// SPDX-License-Identifier: GPL-3.0-or-later

#include "correlation.h"

#include "algebra.h"
#include "checks.h"

namespace gr::tuckercb::kernel
{
namespace
{

/// Splits an antenna's number into its place along one mode and its place in the rest.
class mode_split
{
public:
    mode_split(const tensor_shape& shape, int mode) : d_size(shape[mode])
    {
        for (int faster = 0; faster < mode; ++faster) {
            d_stride *= shape[faster];
        }
    }

    int antenna(int along, int rest) const
    {
        return rest % d_stride + d_stride * (along + d_size * (rest / d_stride));
    }

private:
    int d_size;
    int d_stride = 1;
};

} // namespace

scaled_correlation checked_correlation(const std::string& who,
                                       const matrix& correlation,
                                       const tensor_shape& shape)
{
    const int antennas = antennas_in(who, shape);
    if (correlation.rows() != antennas || correlation.columns() != antennas) {
        refuse(who,
               "shape ",
               to_string(shape),
               " has ",
               antennas,
               " antennas, but the correlation is ",
               correlation.rows(),
               "x",
               correlation.columns());
    }
    if (!view(correlation).allFinite()) {
        refuse(who, "the correlation holds NaN or Inf");
    }
    const double largest = std::max(view(correlation).real().cwiseAbs().maxCoeff(),
                                    view(correlation).imag().cwiseAbs().maxCoeff());
    if (largest < std::numeric_limits<double>::min()) {
        return { matrix(antennas, antennas), 0.0 };
    }
    const double scale = std::ldexp(1.0, std::ilogb(largest));
    const Eigen::MatrixXcd values = view(correlation) * (1.0 / scale);
    // Wide enough for a matrix that was summed in single precision.
    constexpr double tolerance = 1e-3;
    const Eigen::MatrixXcd difference = values - values.adjoint();
    if (const double skew = difference.norm() / values.norm(); skew > tolerance) {
        refuse(who,
               "the correlation is not Hermitian: |R - R^H| / |R| is ",
               skew,
               "; R must be E[h h^H]");
    }
    if (values.trace().real() <= 0.0) {
        refuse(who,
               "the correlation's trace is ",
               values.trace().real() * scale,
               ", but a power must be positive");
    }
    return { to_matrix(0.5 * (values + values.adjoint())), scale };
}

matrix
marginal_correlation(const matrix& correlation, const tensor_shape& shape, int mode)
{
    const mode_split split(shape, mode);
    const int size = shape[mode];
    matrix marginal(size, size);
    for (int rest = 0; rest < correlation.rows() / size; ++rest) {
        for (int row = 0; row < size; ++row) {
            for (int column = 0; column < size; ++column) {
                marginal(row, column) +=
                    correlation(split.antenna(row, rest), split.antenna(column, rest));
            }
        }
    }
    return marginal;
}

// Rearranged like this, B kron C becomes vec(C) vec(B)^T, so the leading left singular
// vector is vec(C) up to a phase, which a real and positive trace settles.
matrix kronecker_term(const matrix& correlation, const tensor_shape& shape, int mode)
{
    const mode_split split(shape, mode);
    const Eigen::Index size = shape[mode];
    const int others = correlation.rows() / shape[mode];
    Eigen::MatrixXcd rearranged(size * size, others * others);
    auto* entry = rearranged.data();
    for (int rest_column = 0; rest_column < others; ++rest_column) {
        for (int rest_row = 0; rest_row < others; ++rest_row) {
            for (int column = 0; column < size; ++column) {
                for (int row = 0; row < size; ++row) {
                    *entry++ = correlation(split.antenna(row, rest_row),
                                           split.antenna(column, rest_column));
                }
            }
        }
    }
    const Eigen::MatrixXcd identity = Eigen::MatrixXcd::Identity(size, size);
    Eigen::MatrixXcd term =
        leading_singular_vector(rearranged, identity.reshaped()).reshaped(size, size);
    term *= std::polar(1.0, -std::arg(term.trace()));
    return to_matrix(0.5 * (term + term.adjoint()));
}

double relative_mismatch(double power,
                         const std::vector<double>& diagonal,
                         const std::vector<double>& powers)
{
    double error = power;
    for (std::size_t i = 0; i < powers.size(); ++i) {
        error += powers[i] * (powers[i] - 2.0 * diagonal[i]);
    }
    return error > 0.0 ? std::sqrt(error / power) : 0.0;
}

} // namespace gr::tuckercb::kernel
