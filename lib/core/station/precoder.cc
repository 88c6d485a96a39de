// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/tuckercb/kernel/precoder.h>

#include "algebra.h"
#include "checks.h"
#include "simd/overlap.h"

#include <utility>

namespace gr::tuckercb::kernel
{
namespace
{

constexpr auto who = "zf_precoder";

/// Directions that differ by no more than the rounding of a float count as one.
constexpr double rank_cutoff = 1e-12;

/// The inverse of a Hermitian matrix whose diagonal is near 1, by Gauss-Jordan steps. It
/// returns false at a small pivot, where the rank is in doubt.
bool invert_if_regular(Eigen::MatrixXcd& gram)
{
    const Eigen::Index size = gram.rows();
    if (size > 8) { // In halves, most of the work is in fast products.
        const Eigen::Index half = size / 2;
        const Eigen::Index rest = size - half;
        Eigen::MatrixXcd first = gram.topLeftCorner(half, half);
        if (!invert_if_regular(first)) {
            return false;
        }
        const Eigen::MatrixXcd solved = product(first, gram.topRightCorner(half, rest));
        Eigen::MatrixXcd second = gram.bottomRightCorner(rest, rest) -
                                  product(gram.bottomLeftCorner(rest, half), solved);
        if (!invert_if_regular(second)) {
            return false;
        }
        const Eigen::MatrixXcd corner = product(solved, second);
        gram << first + product(corner, solved.adjoint()), -corner, -corner.adjoint(),
            second;
        return gram.diagonal().real().maxCoeff() < 1e6;
    }
    for (Eigen::Index k = 0; k < size; ++k) {
        if (gram(k, k).real() < 1e-4) {
            return false;
        }
        const double scale = 1.0 / gram(k, k).real();
        gram(k, k) = 1.0;
        gram.col(k) *= scale;
        for (Eigen::Index other = 0; other < size; ++other) {
            if (other != k) {
                const std::complex<double> weight = std::exchange(gram(k, other), 0.0);
                gram.col(other) -= weight * gram.col(k);
            }
        }
    }
    return gram.diagonal().real().maxCoeff() < 1e6;
}

Eigen::MatrixXcd inverse_of(const Eigen::MatrixXcd& gram, double shift)
{
    Eigen::MatrixXcd inverse = gram;
    inverse.diagonal().array() += shift;
    return invert_if_regular(inverse) ? inverse
                                      : pseudo_inverse(gram, shift, rank_cutoff);
}

} // namespace

precoder::precoder(
    int antennas, int users, const std::string& method, double regularization, int layers)
    : d_antennas(in_range(who, "antennas", antennas, 1, max_antennas)),
      d_streams(in_range(who, "users", users, 1, max_users) *
                in_range(who, "layers", layers, 1, max_receivers)),
      d_inverts(method != "mf"), d_regularized(method == "rzf"), d_added(d_streams)
{
    one_of(who, "method", method, { "zf", "rzf", "mf" });
    set_regularization(regularization);
}

double precoder::regularization_for(int antennas, int streams, double snr)
{
    return std::min(std::pow(10.0, -0.1 * snr) * streams / antennas, 1e12);
}

void precoder::set_regularization(double regularization)
{
    d_regularization = in_range(who, "regularization", regularization, 0.0, 1e12);
}

void precoder::add_regularization(int stream, double more)
{
    d_added.at(stream) += in_range(who, "regularization", more, 0.0, 1e12);
}

int precoder::beams(const sample* const* directions, sample* const* beams) const
{
    int not_finite = 0;
    std::vector<int> served;
    for (int user = 0; user < d_streams; ++user) {
        if (has_direction(directions[user], d_antennas)) {
            served.push_back(user);
        } else {
            not_finite += is_finite(directions[user], d_antennas) ? 0 : 1;
            std::fill_n(beams[user], d_antennas, sample());
        }
    }
    const auto count = static_cast<int>(served.size());
    Eigen::MatrixXcd columns(d_antennas, count);
    for (int i = 0; i < count; ++i) {
        const sample* const direction = directions[served[i]];
        const double scale = 1.0 / std::sqrt(power_of(direction, d_antennas));
        parts_of(columns.col(i).data(), d_antennas) =
            scale * parts_of(direction, d_antennas).cast<double>();
    }
    if (d_inverts && count > 1) {
        Eigen::MatrixXcd gram = product(columns.adjoint(), columns);
        for (int i = 0; i < count && d_regularized; ++i) {
            gram(i, i) += d_added[served[i]];
        }
        columns =
            product(columns, inverse_of(gram, d_regularized ? d_regularization : 0.0));
    }
    for (int i = 0; i < count; ++i) {
        const auto beam = parts_of(columns.col(i).data(), d_antennas);
        const double norm = beam.norm();
        parts_of(beams[served[i]], d_antennas) =
            ((norm > 0.0 ? 1.0 / norm : 0.0) * beam).cast<float>();
        Eigen::VectorXcf::Map(beams[served[i]], d_antennas).imag() *= -1.0F;
    }
    return not_finite;
}

int precoder::beams(const layout& items,
                    const sample* const* directions,
                    sample* const* beams) const
{
    const int layers = items.receivers();
    std::vector<const sample*> from(d_streams);
    std::vector<sample*> to(d_streams);
    int not_finite = 0;
    for (int subband = 0; subband < items.subbands(); ++subband) {
        for (int at = 0; at < d_streams; ++at) {
            from[at] = items.subband(directions[at / layers], subband, at % layers);
            to[at] = items.subband(beams[at / layers], subband, at % layers);
        }
        not_finite += this->beams(from.data(), to.data());
    }
    return not_finite;
}

} // namespace gr::tuckercb::kernel
