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
    : d_antennas(antennas), d_subbands(subbands),
      d_users(in_range(who, "users", users, 1, max_users)),
      d_delay(in_range(who, "delay", delay, 0, 1 << 24))
{
    const double entries =
        2.0 * item_length_of(who, antennas, subbands) * users * (delay + 1);
    check_storage(who, "a delay of " + std::to_string(delay) + " slots", entries);
    set_snr(snr_db);
    d_history.resize(static_cast<std::size_t>(entries));
    d_gaps.resize(delay + 1);
    reset();
    d_latest = d_total;
}

void link_meter::set_snr(double snr_db)
{
    d_snr_db = in_range(who, "snr (dB)", snr_db, -300.0, 300.0);
}

bool link_meter::measure_subband(const sample* const* channels,
                                 const sample* fed_back,
                                 int subband)
{
    const int first = subband * d_antennas;
    const auto stored = [&](int item) {
        return fed_back + item * d_antennas * d_subbands + first;
    };
    // Beams, then directions. One that is not finite counts as zero.
    std::array<double, 2 * max_users> powers{};
    bool sound = true;
    for (int item = 0; item < 2 * d_users; ++item) {
        powers[item] = power_of(stored(item), d_antennas);
        sound = sound && std::isfinite(powers[item]);
    }
    const auto served =
        std::count_if(powers.begin(), powers.begin() + d_users, [](double power) {
            return power > 0.0 && std::isfinite(power);
        });
    const double noise =
        std::max(1.0, static_cast<double>(served)) * std::pow(10.0, -d_snr_db / 10.0);
    Eigen::VectorXcd channel(d_antennas);
    const auto overlap_with = [&](int item) {
        return std::isfinite(powers[item])
                   ? std::norm(overlap(channel.data(),
                                       reinterpret_cast<const float*>(stored(item)),
                                       d_antennas))
                   : 0.0;
    };
    for (int user = 0; user < d_users; ++user) {
        const double power = power_of(channels[user] + first, d_antennas);
        if (!(power > 0.0 && std::isfinite(power))) {
            d_gap = true;
            continue;
        }
        parts_of(channel.data(), d_antennas) =
            parts_of(channels[user] + first, d_antennas).cast<double>();
        if (const double both = power * powers[d_users + user]; both > 0.0) {
            d_latest.sgcs[user] += overlap_with(d_users + user) / both / d_subbands;
        }
        channel = channel.conjugate(); // y = h^T x
        double interference = 0.0;
        for (int other = 0; other < d_users; ++other) {
            interference += other == user ? 0.0 : overlap_with(other);
        }
        const double sinr = overlap_with(user) / (interference + noise);
        d_latest.sinr[user] += sinr / d_subbands;
        d_latest.sum_rate += std::log2(1.0 + sinr) / d_subbands;
    }
    return sound;
}

const link_quality& link_meter::measure(const sample* const* channels,
                                        const sample* const* beams,
                                        const sample* const* directions)
{
    const int length = d_antennas * d_subbands;
    const auto stored = [&](std::uint64_t slot, int item) {
        return &d_history[(slot % (d_delay + 1) * 2 * d_users + item) * length];
    };
    for (int user = 0; user < d_users; ++user) {
        std::copy_n(beams[user], length, stored(d_slot, user));
        if (directions != nullptr) {
            std::copy_n(directions[user], length, stored(d_slot, d_users + user));
        }
        d_latest.sinr[user] = d_latest.sgcs[user] = 0.0;
    }
    ++d_slot; // The ring's next place holds its oldest slot.

    d_latest.sum_rate = 0.0;
    d_gap = false;
    bool sound = true;
    for (int subband = 0; subband < d_subbands; ++subband) {
        sound = measure_subband(channels, stored(d_slot, 0), subband) && sound;
    }
    d_gaps[(d_slot - 1) % d_gaps.size()] = d_gap;
    if (!sound || d_gap) {
        ++d_bad;
    } else if (d_slot > static_cast<std::uint64_t>(d_delay) &&
               !d_gaps[d_slot % d_gaps.size()]) {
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

void link_meter::forget_beams()
{
    std::fill(d_history.begin(), d_history.end(), sample());
    d_slot = 0;
}

void link_meter::reset()
{
    d_scored = 0;
    d_total = { 0.0, std::vector<double>(d_users), std::vector<double>(d_users) };
}

} // namespace gr::tuckercb::kernel
