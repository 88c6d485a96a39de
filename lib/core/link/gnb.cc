// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/kernel/gnb.h>

#include "checks.h"
#include "simd/mix.h"

namespace gr::tuckercb::kernel
{

csi_receiver::csi_receiver(scheme::sptr feedback)
    : decoder(std::move(feedback)), d_held(d_scheme->direction_length())
{
}

void csi_receiver::restart()
{
    decoder::restart();
    std::fill(d_held.begin(), d_held.end(), sample());
}

std::vector<csi_receiver::outcome> csi_receiver::receive(const std::uint8_t* reports,
                                                         std::size_t slots,
                                                         report_note::status first,
                                                         const std::uint32_t* stamps,
                                                         sample* directions)
{
    using status = report_note::status;
    const layout& items = d_scheme->direction_layout();
    std::vector<outcome> outcomes;
    const auto conceal_next = [&] {
        sample* const direction = items.item(directions, outcomes.size());
        if (!conceal(direction)) {
            std::copy(d_held.begin(), d_held.end(), direction);
        }
        d_serves_period = true;
        outcomes.push_back(outcome::concealed);
    };
    d_phase = first == status::lost || first == status::no_direction ? 0 : d_phase;
    // With memory, a slot without a direction still has a report that the next builds on.
    if (first == status::lost) {
        miss(1);
        d_has_lost = true;
        conceal_next();
    } else if (first == status::no_direction && !d_scheme->has_memory()) {
        miss(1);
        outcomes.emplace_back();
    }
    while (outcomes.size() < slots) {
        const std::size_t slot = outcomes.size();
        for (const verdict found : decode(reports + slot * d_scheme->report_bytes(),
                                          d_has_lost ? 1 : slots - slot,
                                          items.item(directions, slot),
                                          stamps == nullptr ? nullptr : stamps + slot)) {
            if (found == verdict::not_due) {
                outcomes.push_back(outcome::not_due);
                continue;
            }
            d_has_lost = d_has_lost && found == verdict::out_of_step;
            if (d_has_lost) {
                conceal_next();
            } else {
                outcomes.push_back(found == verdict::decoded     ? outcome::decoded
                                   : found == verdict::no_report ? outcome::no_report
                                                                 : outcome::out_of_step);
            }
        }
    }
    if (first == status::no_direction) {
        const std::size_t period = d_scheme->timing().period;
        std::fill_n(directions, std::min(slots, period) * d_held.size(), sample());
        d_serves_period = d_serves_period && slots > period;
        outcomes.front() = outcome::no_direction;
    }
    std::copy_n(items.item(directions, slots - 1), d_held.size(), d_held.begin());
    return outcomes;
}

csi_receiver::outcome csi_receiver::receive(const csi_report& report)
{
    if (report.payload.empty()) {
        if (d_phase > 0) {
            decode(bytes(d_scheme->report_bytes()).data(), 1, d_held.data());
        }
        return outcome::not_due;
    }
    if (static_cast<int>(report.payload.size()) != d_scheme->report_bytes()) {
        refuse(d_scheme->name(),
               "a report has ",
               counted(d_scheme->report_bytes(), "byte"),
               ", not ",
               report.payload.size());
    }
    std::vector<sample> direction(d_held.size());
    d_phase = 0;
    return receive(report.payload.data(),
                   1,
                   report.note.what,
                   d_scheme->has_memory() ? &report.note.stamp : nullptr,
                   direction.data())
        .front();
}

gnb::gnb(const scheme::sptr& feedback,
         int users,
         const std::vector<downlink_settings>& downlinks)
    : d_cqi(static_cast<std::size_t>(in_range("gnb", "users", users, 1, max_users)) *
            feedback->layers())
{
    for (int user = 0; user < users; ++user) {
        d_receivers.emplace_back(feedback);
    }
    const layout& items = feedback->direction_layout();
    for (const downlink_settings& one : downlinks) {
        downlink& made = d_downlinks.emplace_back();
        made.snr = in_range("gnb", "snr (dB)", one.snr, -300.0, 300.0);
        if (one.regularization && one.method == "rzf" &&
            (one.schedules || !one.cell_snrs.empty())) {
            refuse("gnb", "a scheduler regularizes by the CQI; give no regularization");
        }
        const int served =
            one.schedules ? users : in_range("gnb", "served users", one.users, 1, users);
        made.beams.resize(static_cast<std::size_t>(served) * items.item_length());
        if (!one.schedules) {
            const double shift = one.regularization.value_or(precoder::regularization_for(
                items.antennas(), served * items.receivers(), one.snr));
            made.precoder.emplace(
                items.antennas(), served, one.method, shift, items.receivers());
        }
        if (one.schedules || (one.method == "rzf" && !one.regularization)) {
            made.scheduler.emplace(items, served, one.users, 50.0, nullptr, one.method);
        }
    }
}

int gnb::users_of(std::size_t downlink) const
{
    return static_cast<int>(d_downlinks.at(downlink).beams.size()) /
           feedback().direction_length();
}

void gnb::step(const std::vector<const csi_report*>& reports, bool forms_beams)
{
    if (reports.size() != d_receivers.size()) {
        refuse("gnb", "there are ", users(), " users, but ", reports.size(), " reports");
    }
    const int layers = feedback().layers();
    for (int user = 0; user < users(); ++user) {
        const csi_report& report = *reports[user];
        if (!report.statistics.empty()) {
            d_receivers[user].set_statistics(report.statistics);
        }
        if (d_receivers[user].receive(report) == csi_receiver::outcome::decoded &&
            static_cast<int>(report.cqi.size()) == layers) {
            std::copy_n(report.cqi.begin(), layers, &d_cqi[user * layers]);
            d_has_cqi = true;
        }
    }
    for (std::size_t at = 0; forms_beams && at < d_downlinks.size(); ++at) {
        downlink& one = d_downlinks[at];
        const std::vector<sample*> places =
            row_pointers(one.beams.data(), users_of(at), feedback().direction_length());
        if (one.scheduler && one.precoder && d_has_cqi) {
            one.scheduler->serve_all(
                directions().data(), d_cqi.data(), one.snr, places.data());
        } else if (one.scheduler && !one.precoder) {
            one.scheduler->serve(
                directions().data(), d_cqi.data(), one.snr, places.data());
        } else if (one.precoder) {
            one.precoder->beams(
                feedback().direction_layout(), directions().data(), places.data());
        }
    }
}

std::vector<const sample*> gnb::directions() const
{
    std::vector<const sample*> items;
    for (const csi_receiver& one : d_receivers) {
        items.push_back(one.direction());
    }
    return items;
}

std::vector<const sample*> gnb::beams(std::size_t downlink) const
{
    return row_pointers(d_downlinks.at(downlink).beams.data(),
                        users_of(downlink),
                        feedback().direction_length());
}

} // namespace gr::tuckercb::kernel
