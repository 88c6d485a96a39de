// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/tuckercb/kernel/link_meter.h>

#include "kernel/algebra.h"
#include "kernel/checks.h"
#include "kernel/simd/overlap.h"

#include <array>

namespace gr::tuckercb::kernel
{
namespace
{

constexpr auto who = "link_meter";

} // namespace

link_meter::link_meter(int antennas, int users, double snr_db, int delay, int subbands)
    : d_layout(layout::flat(who, antennas, subbands)),
      d_users(in_range(who, "users", users, 1, max_users)),
      d_delay(in_range(who, "delay", delay, 0, 1 << 24))
{
    const std::size_t length = std::size_t{ 2 } * users * d_layout.item_length();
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
    const int subbands = d_layout.subbands();
    const auto stored = [&](int number) { return row(used, number, subband); };
    // Beams, then directions. One that is not finite counts as zero.
    std::array<double, 2 * max_users> powers{};
    bool sound = true;
    for (int item = 0; item < 2 * d_users; ++item) {
        powers[item] = power_of(stored(item), antennas);
        sound = sound && std::isfinite(powers[item]);
    }
    const auto served =
        std::count_if(powers.begin(), powers.begin() + d_users, [](double power) {
            return power > 0.0 && std::isfinite(power);
        });
    const double noise =
        std::max(1.0, static_cast<double>(served)) * std::pow(10.0, -d_snr_db / 10.0);
    Eigen::VectorXcd channel(antennas);
    const auto overlap_with = [&](int item) {
        return std::isfinite(powers[item])
                   ? std::norm(overlap(channel.data(),
                                       reinterpret_cast<const float*>(stored(item)),
                                       antennas))
                   : 0.0;
    };
    for (int user = 0; user < d_users; ++user) {
        const double power =
            power_of(d_layout.subband(channels[user], subband), antennas);
        if (!(power > 0.0 && std::isfinite(power))) {
            d_gap = true;
            continue;
        }
        parts_of(channel.data(), antennas) =
            parts_of(d_layout.subband(channels[user], subband), antennas).cast<double>();
        if (const double both = power * powers[d_users + user]; both > 0.0) {
            d_latest.sgcs[user] += overlap_with(d_users + user) / both / subbands;
        }
        channel = channel.conjugate(); // y = h^T x
        double interference = 0.0;
        for (int other = 0; other < d_users; ++other) {
            interference += other == user ? 0.0 : overlap_with(other);
        }
        const double sinr = overlap_with(user) / (interference + noise);
        d_latest.sinr[user] += sinr / subbands;
        const double rate = std::log2(1.0 + sinr) / subbands;
        d_latest.rates[user] += rate;
        d_latest.sum_rate += rate;
    }
    return sound;
}

const link_quality& link_meter::measure(const sample* const* channels,
                                        const sample* const* beams,
                                        const sample* const* directions)
{
    const int length = d_layout.item_length();
    fed_back& newest = history(d_slot);
    for (int user = 0; user < d_users; ++user) {
        std::copy_n(beams[user], length, row(newest, user));
        if (directions != nullptr) {
            std::copy_n(directions[user], length, row(newest, d_users + user));
        }
        d_latest.sinr[user] = d_latest.sgcs[user] = d_latest.rates[user] = 0.0;
    }
    fed_back& used = history(++d_slot); // The ring's next place holds its oldest slot.

    d_latest.sum_rate = 0.0;
    d_gap = false;
    bool sound = true;
    for (int subband = 0; subband < d_layout.subbands(); ++subband) {
        sound = measure_subband(channels, used, subband) && sound;
    }
    newest.is_gap = d_gap;
    if (!sound || d_gap) {
        ++d_bad;
    } else if (d_slot > static_cast<std::uint64_t>(d_delay) && !used.is_gap) {
        ++d_scored;
        d_total.sum_rate += d_latest.sum_rate;
        for (int user = 0; user < d_users; ++user) {
            d_total.sinr[user] += d_latest.sinr[user];
            d_total.sgcs[user] += d_latest.sgcs[user];
            d_total.rates[user] += d_latest.rates[user];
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
        mean.rates[user] *= share;
    }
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
    const std::vector<double> zeros(d_users);
    d_total = { 0.0, zeros, zeros, zeros };
}

} // namespace gr::tuckercb::kernel
