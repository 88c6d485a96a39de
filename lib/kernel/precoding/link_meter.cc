// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/tuckercb/kernel/link_meter.h>

#include "kernel/algebra.h"
#include "kernel/checks.h"

#include <utility>

namespace gr::tuckercb::kernel
{
namespace
{

constexpr auto who = "link_meter";

/// One column for each user. One that is not finite stays zero and clears `sound`.
template <typename Item>
Eigen::MatrixXcd finite_columns(int antennas, int users, Item item_of, bool& sound)
{
    Eigen::MatrixXcd columns = Eigen::MatrixXcd::Zero(antennas, users);
    for (int user = 0; user < users; ++user) {
        if (is_finite(item_of(user), antennas)) {
            columns.col(user) = widen(item_of(user), antennas);
        } else {
            sound = false;
        }
    }
    return columns;
}

} // namespace

link_meter::link_meter(int antennas, int users, double snr_db, int delay)
    : d_antennas(in_range(who, "antennas", antennas, 1, max_antennas)),
      d_users(in_range(who, "users", users, 1, max_users)),
      d_delay(in_range(who, "delay", delay, 0, 1 << 24))
{
    const double entries = 2.0 * antennas * users * (delay + 1);
    check_storage(who, "a delay of " + std::to_string(delay) + " slots", entries);
    set_snr(snr_db);
    d_history.resize(static_cast<std::size_t>(entries));
    reset();
    d_latest = d_total;
}

void link_meter::set_snr(double snr_db)
{
    d_snr_db = in_range(who, "snr (dB)", snr_db, -300.0, 300.0);
}

const link_quality& link_meter::measure(const sample* const* channels,
                                        const sample* const* beams,
                                        const sample* const* directions)
{
    const auto stored = [&](std::uint64_t slot, int item) {
        return &d_history[(slot % (d_delay + 1) * 2 * d_users + item) * d_antennas];
    };
    for (int user = 0; user < d_users; ++user) {
        std::copy_n(beams[user], d_antennas, stored(d_slot, user));
        if (directions != nullptr) {
            std::copy_n(directions[user], d_antennas, stored(d_slot, d_users + user));
        }
    }
    ++d_slot; // The ring's next place holds its oldest slot.

    bool sound = true;
    const Eigen::MatrixXcd truth = finite_columns(
        d_antennas, d_users, [&](int user) { return channels[user]; }, sound);
    const Eigen::MatrixXcd fed_back = finite_columns(
        d_antennas, 2 * d_users, [&](int item) { return stored(d_slot, item); }, sound);
    Eigen::MatrixXd received =
        product(truth.transpose(), fed_back.leftCols(d_users)).cwiseAbs2();
    const double noise = d_users * std::pow(10.0, -d_snr_db / 10.0);

    d_latest.sum_rate = 0.0;
    for (int user = 0; user < d_users; ++user) {
        const double signal = std::exchange(received(user, user), 0.0);
        d_latest.sinr[user] = signal / (received.row(user).sum() + noise);
        d_latest.sum_rate += std::log2(1.0 + d_latest.sinr[user]);

        const auto direction = fed_back.col(d_users + user);
        const double channel_power = truth.col(user).squaredNorm();
        const double powers = channel_power * direction.squaredNorm();
        d_latest.sgcs[user] =
            powers > 0.0 ? std::norm(truth.col(user).dot(direction)) / powers : 0.0;
        sound = sound && channel_power > 0.0;
    }

    if (!sound) {
        ++d_bad;
    } else if (d_slot > static_cast<std::uint64_t>(d_delay)) {
        ++d_scored;
        d_total.sum_rate += d_latest.sum_rate;
        for (int user = 0; user < d_users; ++user) {
            d_total.sinr[user] += d_latest.sinr[user];
            d_total.sgcs[user] += d_latest.sgcs[user];
        }
    }
    return d_latest;
}

link_quality link_meter::mean() const
{
    const double share = d_scored > 0 ? 1.0 / static_cast<double>(d_scored)
                                      : std::numeric_limits<double>::quiet_NaN();
    link_quality mean = d_total;
    mean.sum_rate *= share;
    for (int user = 0; user < d_users; ++user) {
        mean.sinr[user] *= share;
        mean.sgcs[user] *= share;
    }
    return mean;
}

void link_meter::reset()
{
    d_scored = 0;
    d_total = { 0.0, std::vector<double>(d_users), std::vector<double>(d_users) };
}

} // namespace gr::tuckercb::kernel
