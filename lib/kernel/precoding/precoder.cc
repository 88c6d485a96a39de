// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/tuckercb/kernel/precoder.h>

#include "kernel/algebra.h"
#include "kernel/checks.h"

namespace gr::tuckercb::kernel
{
namespace
{

constexpr auto who = "zf_precoder";

/// Directions that differ by no more than the rounding of a float count as one.
constexpr double rank_cutoff = 1e-12;

} // namespace

precoder::precoder(int antennas,
                   int users,
                   const std::string& method,
                   double regularization)
    : d_antennas(in_range(who, "antennas", antennas, 1, max_antennas)),
      d_users(in_range(who, "users", users, 1, max_users)), d_inverts(method != "mf"),
      d_regularized(method == "rzf")
{
    one_of(who, "method", method, { "zf", "rzf", "mf" });
    set_regularization(regularization);
}

void precoder::set_regularization(double regularization)
{
    d_regularization = in_range(who, "regularization", regularization, 0.0, 1e12);
}

int precoder::beams(const sample* const* directions, sample* const* beams) const
{
    int not_finite = 0;
    std::vector<int> served;
    for (int user = 0; user < d_users; ++user) {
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
        columns.col(i) = widen(directions[served[i]], d_antennas).normalized();
    }
    if (d_inverts && count > 1) {
        const double shift = d_regularized ? d_regularization : 0.0;
        columns =
            product(columns,
                    pseudo_inverse(outer_product(columns.adjoint()), shift, rank_cutoff));
    }
    for (int i = 0; i < count; ++i) {
        Eigen::Map<Eigen::VectorXcf>(beams[served[i]], d_antennas) =
            columns.col(i).normalized().conjugate().cast<sample>();
    }
    return not_finite;
}

} // namespace gr::tuckercb::kernel
