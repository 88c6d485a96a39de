// SPDX-License-Identifier: GPL-3.0-or-later
#include "link_adapter.h"

#include "checks.h"
#include "simd/mix.h"

#include <Eigen/Core>

#include <algorithm>
#include <cmath>

namespace gr::tuckercb::kernel
{
namespace
{

/// In frames: between probes, and until a measure is forgotten.
constexpr std::uint64_t probe_interval = 32;
constexpr std::uint64_t lifetime = 1024;

/// The outer loop's steps in dB, which balance at a BLER of 4%.
constexpr double step_down = 0.5;
constexpr double step_up = 0.02;

double decibels_of(double ratio) { return 10.0 * std::log10(ratio); }

bool is_past(std::optional<std::uint64_t> then, std::uint64_t frames, std::uint64_t now)
{
    return !then || now >= *then + frames;
}

} // namespace

void link_adapter::measure::add(double found, std::uint64_t now)
{
    const double weight = is_past(slot, probe_interval / 2, now) ? 1.0
                          : found > value                        ? 0.5
                                                                 : 0.2;
    value = weight == 1.0 ? found : value * std::pow(found / value, weight);
    slot = now;
}

bool link_adapter::measure::is_known(std::uint64_t now) const
{
    return !is_past(slot, lifetime, now);
}

link_adapter::link_adapter(const waveform& format, std::optional<double> min_sinr)
    : d_format(format), d_table(mcs_table(format)),
      d_relies_on_arq(format.is_adaptive() && !min_sinr),
      d_min_sinr(
          in_range("frame_scheduler",
                   "min_sinr (dB)",
                   min_sinr.value_or(format.is_adaptive() ? 2.0 : d_table[0].least_sinr),
                   -200.0,
                   200.0)),
      d_scheduler(layout({ format.antennas }, format.subbands),
                  format.users,
                  max_users,
                  50.0,
                  [this](int user, double sinr) {
                      const int rate = mcs_for(user, sinr);
                      // The slowest rate is also used below its own SINR, where much is
                      // lost.
                      const double short_by =
                          d_relies_on_arq ? d_table[0].least_sinr - decibels_of(sinr)
                                          : 0.0;
                      return rate < 0 ? 0.0
                                      : d_table[rate].efficiency() /
                                            (1.0 + std::max(0.0, short_by));
                  }),
      d_users(format.users)
{
}

void link_adapter::restart()
{
    d_users.assign(d_users.size(), {});
    d_scheduler.restart();
    d_joint_probe_at = 0;
}

int link_adapter::mcs_for(int user, double sinr) const
{
    const double found = decibels_of(sinr);
    int rate = static_cast<int>(d_table.size()) - 1;
    while (rate > 0 && found < d_table[rate].least_sinr + d_users[user].margin) {
        --rate;
    }
    return found >= d_min_sinr ? rate : -1;
}

std::optional<double> link_adapter::too_weak(int user) const
{
    const measure& alone = d_users[user].alone;
    return alone.slot && mcs_for(user, 1.0 / alone.value) < 0
               ? std::optional(-decibels_of(alone.value))
               : std::nullopt;
}

// What has not been measured counts as hopeless.
candidate
link_adapter::candidate_of(int user, const sample* directions, std::uint64_t slot) const
{
    const user_state& own = d_users[user];
    candidate result{ directions, 0.0, std::numeric_limits<double>::infinity() };
    if (own.alone.is_known(slot)) {
        result.snr = result.ceiling = 1.0 / own.alone.value;
    }
    if (own.together.is_known(slot)) {
        result.snr = std::max(result.snr, 1.0 / own.together.value);
        result.error = std::max(0.0, own.together.value - 1.0 / result.snr) / own.others;
    }
    return result;
}

// The user whose probe is most overdue. One that does not answer takes little from the
// rest.
std::optional<int> link_adapter::lone_probe(const std::vector<candidate>& users,
                                            std::uint64_t slot,
                                            bool is_idle) const
{
    std::optional<int> chosen;
    for (int user = 0; user < d_format.users; ++user) {
        const user_state& own = d_users[user];
        const std::uint64_t wait = users[user].snr > 0.0 ? probe_interval * d_format.users
                                   : own.unanswered_probes < 3 ? 8
                                                               : probe_interval;
        const bool is_due = !own.has_top_mcs && is_past(own.probed_alone, wait, slot);
        if (users[user].directions != nullptr && (is_idle || is_due) &&
            (!chosen || own.probed_alone < d_users[*chosen].probed_alone)) {
            chosen = user;
        }
    }
    return chosen;
}

// The choice if those who have not been beside others lately had no error.
std::vector<grant> link_adapter::joint_probe(const std::vector<candidate>& users,
                                             std::uint64_t slot) const
{
    std::vector<candidate> hoped = users;
    for (int user = 0; user < d_format.users; ++user) {
        const user_state& own = d_users[user];
        if (!own.together.is_known(slot) ||
            is_past(own.probed_together, probe_interval / 2, slot)) {
            hoped[user].error = 0.0;
            hoped[user].snr = users[user].snr > 0.0 ? users[user].snr : 1e4;
        }
    }
    std::vector<int> served;
    for (const grant& one : d_scheduler.choose(hoped)) {
        served.push_back(one.user);
    }
    return served.size() > 1 ? d_scheduler.predict(users, served) : std::vector<grant>();
}

std::vector<grant> link_adapter::grants_for(const std::vector<candidate>& users,
                                            const std::vector<bool>& has_backlog,
                                            std::uint64_t slot)
{
    if (const std::optional<int> user = lone_probe(users, slot, false)) {
        return d_scheduler.predict(users, { *user });
    }
    // With nothing to send, idle packets keep the measures fresh.
    std::vector<candidate> waiting = users;
    bool any_waits = false;
    for (int user = 0; user < d_format.users; ++user) {
        any_waits = any_waits || (has_backlog[user] && users[user].directions != nullptr);
        waiting[user].directions = has_backlog[user] ? users[user].directions : nullptr;
    }
    const std::vector<candidate>& pool = any_waits ? waiting : users;
    std::vector<grant> grants = d_scheduler.choose(pool);
    if (slot >= d_joint_probe_at) {
        std::vector<grant> probe = joint_probe(pool, slot);
        d_joint_probe_at = slot + (grants.empty() ? 3 : probe_interval);
        if (!probe.empty()) {
            return probe;
        }
    }
    const std::optional<int> user =
        grants.empty() ? lone_probe(users, slot, true) : std::nullopt;
    return user ? d_scheduler.predict(users, { *user }) : grants;
}

link_adapter::plan link_adapter::next(std::uint64_t slot,
                                      const std::vector<const sample*>& directions,
                                      const std::vector<bool>& has_backlog)
{
    std::vector<candidate> users;
    users.reserve(directions.size());
    for (int user = 0; user < d_format.users; ++user) {
        users.push_back(candidate_of(user, directions[user], slot));
    }
    const std::vector<grant> grants = grants_for(users, has_backlog, slot);
    d_scheduler.account(grants);

    plan result{ std::vector<std::optional<int>>(users.size()), {} };
    for (user_state& own : d_users) {
        own.has_top_mcs = false;
    }
    for (const grant& one : grants) {
        user_state& own = d_users[one.user];
        const int rate = mcs_for(one.user, one.sinr);
        const bool is_new = users[one.user].snr == 0.0;
        result.mcs_indices[one.user] = d_relies_on_arq && is_new ? 0 : rate;
        (grants.size() == 1 ? own.probed_alone : own.probed_together) = slot;
        own.unanswered_probes =
            is_new ? own.unanswered_probes + (grants.size() == 1 ? 1 : 0) : 0;
        own.has_top_mcs = rate + 1 == static_cast<int>(d_table.size());
        own.history.push_back({ slot, one, rate });
        if (own.history.size() > 4 * lifetime) {
            own.history.pop_front();
        }
    }

    const int antennas = d_format.antennas;
    Eigen::MatrixXcf by_user(antennas * d_format.subbands, d_format.users);
    d_scheduler.beams(
        users, grants, row_pointers(by_user.data(), users.size(), by_user.rows()).data());
    by_user /= std::sqrt(static_cast<float>(std::max<std::size_t>(1, grants.size())));
    for (int subband = 0; subband < d_format.subbands; ++subband) {
        for (int user = 0; user < d_format.users; ++user) {
            std::copy_n(&by_user(subband * antennas, user),
                        antennas,
                        std::back_inserter(result.beams));
        }
    }
    return result;
}

void link_adapter::learn(int user,
                         std::uint64_t slot,
                         double sinr,
                         std::optional<bool> arrived)
{
    user_state& own = d_users[user];
    int unanswered = 0;
    for (; !own.history.empty() && own.history.front().slot < slot; ++unanswered) {
        own.history.pop_front();
    }
    if (own.history.empty() || own.history.front().slot != slot) {
        return;
    }
    const auto [when, given, rate] = own.history.front();
    own.history.pop_front();
    // A report stands for the packets whose own reports were lost, too.
    const double weight = 1 + std::min(unanswered, 7);
    const double inverse = std::pow(10.0, -0.1 * sinr);
    if (given.others == 0.0) {
        own.alone.add(inverse, slot);
        if (is_past(own.together.slot, probe_interval / 2, slot)) {
            own.together.value = std::max(own.together.value, own.alone.value);
        }
    } else {
        own.together.add(std::max(given.own, 1e-9) * inverse, slot);
        own.others = given.others;
        own.alone.value = std::min(own.alone.value, inverse); // Alone is no worse.
    }
    // A failure that the margin has since allowed for does not count twice.
    if (arrived == false && rate > 0 && rate <= mcs_for(user, given.sinr)) {
        own.margin = std::min(own.margin + weight * step_down, 30.0);
    } else if (arrived == true) {
        own.margin = std::max(own.margin - weight * step_up,
                              own.has_top_mcs ? std::min(own.margin, 0.0) : -1.0);
    }
}

} // namespace gr::tuckercb::kernel
