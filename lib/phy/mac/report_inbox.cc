// SPDX-License-Identifier: GPL-3.0-or-later
#include "report_inbox.h"

#include "checks.h"

namespace gr::tuckercb::kernel
{

report_inbox::report_inbox(const std::string& who,
                           scheme::sptr feedback,
                           const waveform& format,
                           int max_age)
    : d_max_age(in_range(who, "max_age (frames)", max_age, 1, 30000)),
      d_version(format.is_adaptive() ? 2 : 1)
{
    reports_per_frame(who, *feedback, format);
    d_scheme = per_subband(std::move(feedback), format.subbands);
    for (int user = 0; user < format.users; ++user) {
        d_users.push_back(fresh_user());
    }
}

report_inbox::user_state report_inbox::fresh_user() const
{
    return { decoder(d_scheme, wire_stamp_bits(d_version)) };
}

void report_inbox::forget()
{
    for (user_state& user : d_users) {
        user = fresh_user();
    }
}

report_inbox::verdict report_inbox::take(const bytes& packet, std::uint64_t now)
{
    d_status.reset();
    const auto unpacked = unpack_report(*d_scheme, packet);
    if (const auto* const fault = std::get_if<wire_fault>(&unpacked)) {
        return *fault == wire_fault::corrupt ? verdict::corrupt : verdict::foreign;
    }
    const auto& report = std::get<wire_report>(unpacked);
    if (report.version != d_version || report.user >= static_cast<int>(d_users.size()) ||
        report.reports.size() != static_cast<std::size_t>(d_scheme->report_bytes())) {
        return verdict::foreign;
    }
    // The wire holds the slot's low bits. One that has not been sent yet looks very old.
    const std::uint64_t period = std::uint64_t{ 1 } << wire_slot_bits(d_version);
    const std::uint64_t age = (now - 1 - report.slot) % period + 1;
    if (age > std::min(period / 2, now)) {
        return verdict::stale;
    }
    const std::uint64_t slot = now - age;
    user_state& user = d_users[report.user];
    // Frames of an earlier run, left in a radio's buffer, must not hide those of this
    // one.
    constexpr int most_reordered = 8;
    if (user.last_heard && slot < *user.last_heard && ++user.reordered > most_reordered) {
        user = fresh_user();
    }
    if (user.last_heard) {
        if (slot <= *user.last_heard) {
            return slot == *user.last_heard ? verdict::repeated : verdict::reordered;
        }
        d_lost += slot - *user.last_heard - 1;
        user.end.miss(slot - *user.last_heard - 1);
    }
    user.last_heard = slot;
    user.reordered = 0;
    d_status = { report.user, slot, report.sinr, report.acks };
    const verdict result = decode(report, slot, now, user);
    if (result == verdict::accepted) {
        user.last_decoded = slot;
        user.request.reset();
    } else if (user.request.value_or(report.request) == report.request) {
        user.request = (report.request + 1) % 4;
    }
    return result;
}

std::optional<user_request> report_inbox::next_request(std::uint64_t now)
{
    for (std::size_t turn = 0; turn < d_users.size() && d_version == 2; ++turn) {
        d_last_asked = (d_last_asked + 1) % d_users.size();
        if (const user_state& user = d_users[d_last_asked]; user.request) {
            const std::uint64_t back = now - user.last_decoded.value_or(now);
            return user_request{ static_cast<int>(d_last_asked),
                                 *user.request,
                                 back > user_request::farthest ? 0
                                                               : static_cast<int>(back) };
        }
    }
    return std::nullopt;
}

report_inbox::verdict report_inbox::decode(const wire_report& report,
                                           std::uint64_t slot,
                                           std::uint64_t now,
                                           user_state& user)
{
    if (!report.statistics.empty() && epoch_of(report.statistics) != user.end.epoch()) {
        try {
            user.end.set_statistics(report.statistics);
        } catch (const std::invalid_argument&) {
            user.end.miss(1);
            return verdict::corrupt;
        }
    }
    std::vector<sample> directions(d_scheme->item_length());
    switch (user.end.decode(report.reports.data(), 1, directions.data(), &report.stamp)
                .front()) {
    case decoder::verdict::no_report:
        return verdict::corrupt;
    case decoder::verdict::out_of_step:
        // The old direction serves for as long as the user says that it does.
        if (d_scheme->has_memory() && user.known) {
            user.known->heard_at = now;
        }
        return d_scheme->has_memory()      ? verdict::out_of_step
               : report.statistics.empty() ? verdict::unknown_statistics
                                           : verdict::corrupt;
    case decoder::verdict::decoded:
    case decoder::verdict::not_due:
        break;
    }
    user.known = { slot, now, std::move(directions) };
    return verdict::accepted;
}

const report_inbox::csi* report_inbox::latest(int user, std::uint64_t now) const
{
    const std::optional<csi>& known = d_users[user].known;
    return known && now - known->heard_at <= d_max_age ? &*known : nullptr;
}

} // namespace gr::tuckercb::kernel
