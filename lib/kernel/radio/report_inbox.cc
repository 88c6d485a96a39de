// SPDX-License-Identifier: GPL-3.0-or-later
#include "report_inbox.h"

#include "kernel/checks.h"

namespace gr::tuckercb::kernel
{

report_inbox::report_inbox(const std::string& who,
                           scheme::sptr feedback,
                           const waveform& format,
                           int max_age)
    : d_scheme(std::move(feedback)), d_reports(reports_per_frame(who, *d_scheme, format)),
      d_values(static_cast<std::size_t>(format.antennas) * format.subbands),
      d_max_age(in_range(who, "max_age (frames)", max_age, 1, 30000)),
      d_initial(d_scheme->initial_codebook()), d_users(format.users)
{
}

report_inbox::verdict report_inbox::take(const bytes& packet, std::uint64_t now)
{
    const auto unpacked = unpack_report(*d_scheme, packet);
    if (const auto* const fault = std::get_if<wire_fault>(&unpacked)) {
        return *fault == wire_fault::corrupt ? verdict::corrupt : verdict::foreign;
    }
    const auto& report = std::get<wire_report>(unpacked);
    if (report.user >= static_cast<int>(d_users.size()) ||
        report.reports.size() != d_reports * d_scheme->report_bytes()) {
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
    }
    user.last_heard = slot;
    return decode(report, slot, user);
}

report_inbox::verdict
report_inbox::decode(const wire_report& report, std::uint64_t slot, user_state& user)
{
    if (report.epoch != 0 && report.epoch != user.epoch) {
        if (epoch_of(report.statistics) != report.epoch) {
            return report.statistics.empty() ? verdict::unknown_statistics
                                             : verdict::corrupt;
        }
        try {
            user.book = d_scheme->codebook_from(report.statistics);
            user.epoch = report.epoch;
        } catch (const std::invalid_argument&) {
            return verdict::corrupt;
        }
    }
    std::vector<sample> directions(d_values);
    if (!(report.epoch == 0 ? d_initial : user.book)
             ->decode(report.reports.data(), d_reports, directions.data())
             .empty()) {
        return verdict::corrupt;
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
