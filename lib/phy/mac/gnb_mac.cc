// SPDX-License-Identifier: GPL-3.0-or-later
#include "gnb_mac.h"

#include <array>
#include <cmath>
#include <sstream>

namespace gr::tuckercb::kernel
{
namespace
{

struct outcome {
    const char* count;
    const char* warning;
};

/// In the order of `report_inbox::verdict`.
constexpr std::array<outcome, 8> report_outcomes{ {
    { "reports_accepted", nullptr },
    { "reports_corrupt",
      "a report is corrupt, or with adaptive modulation of another scheme" },
    { "reports_foreign",
      "a report is foreign: the two ends differ in scheme, subbands, users, modulation "
      "or release" },
    { "reports_repeated", "a report is repeated" },
    { "reports_reordered", "a report came after a later one" },
    { "reports_stale", "a report is of a frame that this run has not sent" },
    { "reports_without_statistics", "a report needs statistics that have not come yet" },
    { "reports_out_of_step",
      "a report builds on one that did not come, and is not used" },
} };

} // namespace

gnb_mac::gnb_mac(const waveform& format,
                 scheme::sptr feedback,
                 int max_age,
                 std::optional<double> min_sinr,
                 const air_clock& clock,
                 warner warn)
    : d_format(format), d_inbox("frame_scheduler", std::move(feedback), format, max_age),
      d_modem(format), d_adapter(format, min_sinr), d_first_clock(clock), d_clock(clock),
      d_warn(std::move(warn)),
      d_users(format.users,
              { { format.is_adaptive(),
                  format.is_adaptive() ? adaptive_queue_limit : queue_limit } }),
      d_timeout(std::max<std::uint64_t>(4 * static_cast<std::uint64_t>(max_age), 256))
{
    for (const outcome& one : report_outcomes) {
        d_counts[one.count] = 0;
    }
    for (const std::string name : { "sent", "repeated", "dropped", "refused" }) {
        d_counts["packets_" + name] = 0;
    }
    for (const mcs& one : mcs_table(format)) {
        d_capacities.push_back(
            packet_codec::capacity(format.carriers() * format.data_symbols, one));
    }
}

std::map<std::string, std::uint64_t> gnb_mac::counts() const
{
    auto all = d_counts;
    all["frames"] = d_slot;
    all["reports_lost"] = d_inbox.lost();
    return all;
}

void gnb_mac::restart()
{
    d_slot = 0;
    d_inbox.forget();
    d_adapter.restart();
    d_clock = d_first_clock;
    for (user_state& user : d_users) {
        user.payloads.acknowledge(std::numeric_limits<std::uint64_t>::max(), 0);
    }
}

void gnb_mac::take_report(const bytes& packet, double now)
{
    d_has_heard = true;
    const outcome& found =
        report_outcomes[static_cast<int>(d_inbox.take(packet, d_slot))];
    ++d_counts[found.count];
    if (found.warning != nullptr) {
        d_warn(found.warning);
    }
    const auto& status = d_inbox.last_status();
    if (!status) {
        return;
    }
    if (d_clock.hear(status->slot, now)) {
        d_warn("reports take longer than `latency`, and the radio ran dry; it is now "
               "doubled");
    }
    d_users[status->user].payloads.acknowledge(status->slot, status->acks);
    d_adapter.learn(status->user,
                    status->slot,
                    status->sinr + 0.5, // The wire rounds it down.
                    d_format.is_adaptive() ? std::optional(status->acks % 2 == 1)
                                           : std::nullopt);
}

void gnb_mac::take_payload(std::optional<std::uint64_t> user, bytes payload)
{
    if (!user || *user >= d_users.size() || payload.size() > largest_payload) {
        ++d_counts["packets_refused"];
        d_warn("a payload is refused: it must be a PDU of at most 16 MB, with a known "
               "`user`");
    } else if (!d_users[*user].payloads.offer(std::move(payload))) {
        ++d_counts["packets_dropped"];
        d_warn("a payload is dropped, because its user's queue is full");
    }
}

gnb_mac::frame gnb_mac::step(sample* const* symbols, bool is_idle)
{
    std::vector<const sample*> directions;
    std::vector<bool> has_backlog;
    for (int user = 0; user < d_format.users; ++user) {
        const auto* const known = is_idle ? nullptr : d_inbox.latest(user, d_slot);
        directions.push_back(known != nullptr ? known->directions.data() : nullptr);
        has_backlog.push_back(d_users[user].payloads.has_backlog());
    }
    const auto [mcs_indices, beams] = d_adapter.next(d_slot, directions, has_backlog);
    bytes finished(d_format.users);
    for (int user = 0; user < d_format.users; ++user) {
        finished[user] = serve(user, mcs_indices[user], symbols[user]);
        if (d_users[user].starved == d_timeout && d_has_heard) {
            explain_starving(user, directions[user] != nullptr);
        }
    }
    return { beams, d_inbox.next_request(d_slot++), finished };
}

int gnb_mac::serve(int user, std::optional<int> mcs_index, sample* symbols)
{
    user_state& own = d_users[user];
    const bool may_send = mcs_index.value_or(-1) >= 0;
    own.starved = may_send || !own.payloads.has_backlog() ? 0 : own.starved + 1;
    if (!mcs_index) {
        std::fill_n(symbols, d_format.precoded_symbols() * d_format.fft_size, sample());
        return 0;
    }
    const auto [made, finished, repeats] =
        may_send ? own.payloads.fill(d_capacities[*mcs_index], d_slot)
                 : arq_sender::filled();
    d_modem.modulate(made, std::max(*mcs_index, 0), user, d_slot, symbols);
    d_counts["packets_sent"] += finished;
    d_counts["packets_repeated"] += repeats ? 1 : 0;
    return finished;
}

void gnb_mac::explain_starving(int user, bool is_known)
{
    std::ostringstream words;
    words << "user " << user << " gets none of its payload: ";
    if (!is_known) {
        words << "no usable report comes from it; does it run, hear the station and "
                 "have that number?";
    } else if (const auto sinr = d_adapter.too_weak(user)) {
        words << "even alone its SINR is " << std::lround(*sinr)
              << " dB, and min_sinr is " << d_adapter.min_sinr()
              << "; look at the gains and for clipping";
    } else {
        words << "too few of its reports arrive to tell its SINR";
    }
    d_warn(words.str());
}

} // namespace gr::tuckercb::kernel
