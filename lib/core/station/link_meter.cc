// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/tuckercb/kernel/link_meter.h>

#include "checks.h"
#include "layers/receiver.h"
#include "simd/overlap.h"

#include <array>
#include <optional>

namespace gr::tuckercb::kernel
{
namespace
{

constexpr auto who = "link_meter";

/// The figures that each user has one of.
constexpr std::array per_user{ &link_quality::sinr,  &link_quality::sgcs,
                               &link_quality::rates, &link_quality::captured,
                               &link_quality::ranks, &link_quality::nmse };

template <typename Values>
auto as_array(Values& values)
{
    return Eigen::ArrayXd::Map(values.data(), static_cast<Eigen::Index>(values.size()));
}

link_quality zero_quality(std::size_t users, int layers)
{
    link_quality quality;
    for (const auto figure : per_user) {
        (quality.*figure).resize(users);
    }
    quality.layer_sgcs.resize(users * layers);
    return quality;
}

/// How one user's directions fit its channel in one subband.
struct fit {
    int rank = 0;
    double captured = 0.0;
    std::array<std::optional<double>, max_receivers> sgcs;
};

/// The channel's power in the space of the directions. One that is not finite adds none.
double power_along(const Eigen::MatrixXcd& channel, Eigen::MatrixXcd directions)
{
    double along = 0.0;
    for (Eigen::Index layer = 0; layer < directions.cols(); ++layer) {
        auto own = directions.col(layer);
        const double power = own.squaredNorm();
        if (!(power > 0.0 && std::isfinite(power))) {
            own.setZero();
            continue;
        }
        for (Eigen::Index earlier = 0; earlier < layer; ++earlier) {
            own -= directions.col(earlier).dot(own) * directions.col(earlier);
        }
        const double left = own.squaredNorm(); // Next to nothing, if it repeats another.
        own *= left > 1e-10 * power ? 1.0 / std::sqrt(left) : 0.0;
        for (const auto receiver : channel.colwise()) {
            along += std::norm(own.dot(receiver));
        }
    }
    return along;
}

fit fit_of(const Eigen::MatrixXcd& channel, const Eigen::MatrixXcd& directions)
{
    const Eigen::MatrixXcd modes =
        strongest_modes(channel, static_cast<int>(directions.cols()));
    fit found;
    double best = 0.0;
    for (Eigen::Index layer = 0; layer < directions.cols(); ++layer) {
        const auto own = directions.col(layer);
        if (const double power = own.squaredNorm(); power > 0.0 && std::isfinite(power)) {
            const double both = power * modes.col(layer).squaredNorm();
            found.sgcs[layer] =
                both > 0.0 ? std::norm(modes.col(layer).dot(own)) / both : 0.0;
            best += modes.col(found.rank++).squaredNorm();
        }
    }
    found.captured = found.rank > 0 ? power_along(channel, directions) / best : 0.0;
    return found;
}

} // namespace

link_meter::link_meter(int antennas, int users, double snr_db, int delay, int subbands)
    : link_meter(layout::flat(who, antennas, subbands), 1, users, snr_db, delay)
{
}

link_meter::link_meter(
    const layout& channels, int layers, int users, double snr_db, int delay)
    : d_layout(channels), d_directions(channels.of_layers(layers, who)),
      d_users(in_range(who, "users", users, 1, max_users)),
      d_delay(in_range(who, "delay", delay, 0, 1 << 24))
{
    const std::size_t length = std::size_t{ 2 } * users * d_directions.item_length();
    check_storage(who,
                  "a delay of " + std::to_string(delay) + " slots",
                  static_cast<double>(length) * (delay + 1));
    set_snr(snr_db);
    d_history.assign(delay + 1, { std::vector<sample>(length) });
    reset();
    d_latest = d_total;
}

void link_meter::set_snr(double snr_db)
{
    d_snr_db = in_range(who, "snr (dB)", snr_db, -300.0, 300.0);
}

bool link_meter::measure_subband(const sample* const* channels,
                                 fed_back& used,
                                 int subband)
{
    const int antennas = d_layout.antennas();
    const int layers = d_directions.receivers();
    const double share = 1.0 / d_layout.subbands();
    // The beams that are sent, and their users. One that is not finite counts as zero.
    std::vector<std::pair<const sample*, int>> streams;
    bool valid = true;
    for (int number = 0; number < 2 * d_users * layers; ++number) {
        const sample* const values =
            d_directions.subband(row(used, number / layers), subband, number % layers);
        const double power = power_of(values, antennas);
        valid = valid && std::isfinite(power);
        if (number < d_users * layers && power > 0.0 && std::isfinite(power)) {
            streams.emplace_back(values, number / layers);
        }
    }
    const auto count = static_cast<Eigen::Index>(streams.size());
    const double noise = static_cast<double>(count) * std::pow(10.0, -d_snr_db / 10.0);
    Eigen::MatrixXcd gains(d_layout.receivers(), count);
    for (int user = 0; user < d_users; ++user) {
        Eigen::MatrixXcd channel = columns_of(d_layout, channels[user], subband);
        if (const double power = channel.squaredNorm();
            !(power > 0.0 && std::isfinite(power))) {
            d_gap = true;
            continue;
        }
        const fit found =
            fit_of(channel, columns_of(d_directions, row(used, d_users + user), subband));
        d_latest.ranks[user] += share * found.rank;
        d_latest.captured[user] += share * found.captured;
        for (int layer = 0; layer < layers; ++layer) {
            if (const auto sgcs = found.sgcs[layer]) {
                d_latest.sgcs[user] += share * *sgcs / found.rank;
                d_latest.layer_sgcs[user * layers + layer] += share * *sgcs;
                d_present[user * layers + layer] += share;
            }
        }

        channel = channel.conjugate(); // y = H x
        int own = 0;
        for (Eigen::Index stream = 0; stream < count; ++stream) {
            own += streams[stream].second == user ? 1 : 0;
            for (Eigen::Index receiver = 0; receiver < gains.rows(); ++receiver) {
                gains(receiver, stream) =
                    overlap(channel.col(receiver).data(),
                            reinterpret_cast<const float*>(streams[stream].first),
                            antennas);
            }
        }
        for (Eigen::Index stream = 0; stream < count; ++stream) {
            if (streams[stream].second == user) {
                const double sinr = mmse_sinr(gains, stream, noise);
                const double rate = share * std::log2(1.0 + sinr);
                d_latest.sinr[user] += share * sinr / own;
                d_latest.rates[user] += rate;
                d_latest.sum_rate += rate;
            }
        }
    }
    return valid;
}

const link_quality& link_meter::measure(const sample* const* channels,
                                        const sample* const* beams,
                                        const sample* const* directions)
{
    const int length = d_directions.item_length();
    fed_back& newest = history(d_slot);
    for (int user = 0; user < d_users; ++user) {
        std::copy_n(beams[user], length, row(newest, user));
        if (directions != nullptr) {
            std::copy_n(directions[user], length, row(newest, d_users + user));
        }
    }
    fed_back& used = history(++d_slot); // The ring's next place holds its oldest slot.

    d_latest = zero_quality(d_users, d_directions.receivers());
    d_present.assign(d_total_present.size(), 0.0);
    d_gap = false;
    bool valid = true;
    for (int subband = 0; subband < d_layout.subbands(); ++subband) {
        valid = measure_subband(channels, used, subband) && valid;
    }
    for (int user = 0; user < d_users && directions != nullptr; ++user) {
        const int all = d_layout.subbands();
        const Eigen::MatrixXcd channel = columns_of(d_layout, channels[user], 0, all);
        const double along = power_along(
            channel, columns_of(d_directions, row(used, d_users + user), 0, all));
        d_latest.nmse[user] = std::max(0.0, 1.0 - along / channel.squaredNorm());
    }
    newest.is_gap = d_gap;
    if (!valid || d_gap) {
        ++d_bad;
    } else if (d_slot > static_cast<std::uint64_t>(d_delay) && !used.is_gap) {
        ++d_scored;
        d_total.sum_rate += d_latest.sum_rate;
        for (const auto figure : per_user) {
            as_array(d_total.*figure) += as_array(d_latest.*figure);
        }
        as_array(d_total.layer_sgcs) += as_array(d_latest.layer_sgcs);
        as_array(d_total_present) += as_array(d_present);
    }
    return d_latest;
}

link_quality link_meter::mean() const
{
    const double share = d_scored > 0 ? 1.0 / static_cast<double>(d_scored)
                                      : std::numeric_limits<double>::quiet_NaN();
    link_quality mean = d_total;
    mean.sum_rate *= share;
    for (const auto figure : per_user) {
        as_array(mean.*figure) *= share;
    }
    as_array(mean.layer_sgcs) /= as_array(d_total_present);
    return mean;
}

void link_meter::forget_beams()
{
    for (fed_back& slot : d_history) {
        std::fill(slot.rows.begin(), slot.rows.end(), sample());
    }
    d_slot = 0;
}

void link_meter::reset()
{
    d_scored = 0;
    d_total = zero_quality(d_users, d_directions.receivers());
    d_total_present = d_total.layer_sgcs;
}

} // namespace gr::tuckercb::kernel
