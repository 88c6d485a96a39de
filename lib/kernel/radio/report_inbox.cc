// SPDX-License-Identifier: GPL-3.0-or-later
#include "report_inbox.h"

#include "kernel/checks.h"

namespace gr::tuckercb::kernel
{

report_inbox::report_inbox(const std::string& who,
                           scheme::sptr feedback,
                           const waveform& format,
                           int max_age)
    : d_max_age(in_range(who, "max_age (frames)", max_age, 1, 30000))
{
    reports_per_frame(who, *feedback, format);
    d_scheme = per_subband(std::move(feedback), format.subbands);
    for (int user = 0; user < format.users; ++user) {
        d_users.push_back({ d_scheme->decoder() });
    }
}

void report_inbox::forget()
{
    for (user_state& user : d_users) {
        user = { d_scheme->decoder() };
    }
}

report_inbox::verdict report_inbox::take(const bytes& packet, std::uint64_t now)
{
    const auto unpacked = unpack_report(*d_scheme, packet);
    if (const auto* const fault = std::get_if<wire_fault>(&unpacked)) {
        return *fault == wire_fault::corrupt ? verdict::corrupt : verdict::foreign;
    }
    const auto& report = std::get<wire_report>(unpacked);
    if (report.user >= static_cast<int>(d_users.size()) ||
        report.reports.size() != static_cast<std::size_t>(d_scheme->report_bytes())) {
        return verdict::foreign;
    }
    // The wire holds 16 bits of the slot. One that has not been sent yet looks very old.
    const std::uint64_t age = static_cast<std::uint16_t>(now - 1 - report.slot) + 1;
    if (age > std::min(d_max_age, now)) {
        return verdict::stale;
    }
    const std::uint64_t slot = now - age;
    user_state& user = d_users[report.user];
    if (user.last_heard) {
        if (slot <= *user.last_heard) {
            return slot == *user.last_heard ? verdict::repeated : verdict::reordered;
        }
        d_lost += slot - *user.last_heard - 1;
        user.end.miss(slot - *user.last_heard - 1);
    }
    user.last_heard = slot;
    return decode(report, slot, user);
}

report_inbox::verdict
report_inbox::decode(const wire_report& report, std::uint64_t slot, user_state& user)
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
        if (d_scheme->has_memory() &&
            user.known) { // The user still tells how its beams do.
            user.known->slot = slot;
            user.known->sinr = report.sinr;
        }
        return d_scheme->has_memory()      ? verdict::out_of_step
               : report.statistics.empty() ? verdict::unknown_statistics
                                           : verdict::corrupt;
    case decoder::verdict::decoded:
        break;
    }
    user.known = { slot, report.sinr, std::move(directions) };
    return verdict::accepted;
}

const report_inbox::knowledge* report_inbox::latest(int user, std::uint64_t now) const
{
    const std::optional<knowledge>& known = d_users[user].known;
    return known && now - known->slot <= d_max_age ? &*known : nullptr;
}

} // namespace gr::tuckercb::kernel
