// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/kernel/link.h>

#include "checks.h"
#include "simd/mix.h"

#include <ctime>

namespace gr::tuckercb::kernel
{
namespace
{

double thread_seconds()
{
    timespec now{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

} // namespace

link::link(const scheme::sptr& feedback,
           int users,
           ue_settings settings,
           const std::vector<downlink_settings>& downlinks,
           int delay,
           std::uint64_t warm_up)
    : d_gnb(feedback, users, downlinks), d_cells(downlinks.size()), d_sent(users),
      d_delay(delay), d_warm_up(warm_up)
{
    d_ues.reserve(users);
    for (int user = 0; user < users; ++user) {
        settings.feedback.user = user;
        d_ues.emplace_back(feedback, settings);
    }
    for (std::size_t at = 0; at < downlinks.size(); ++at) {
        d_meters.emplace_back(feedback->layout(),
                              feedback->layers(),
                              d_gnb.users_of(at),
                              downlinks[at].snr,
                              delay);
        const std::vector<double>& snrs = downlinks[at].cell_snrs;
        if (snrs.empty()) {
            continue;
        }
        if (!settings.sends_cqi || static_cast<int>(snrs.size()) != d_gnb.users_of(at)) {
            refuse("link",
                   "a cell needs sends_cqi, and ",
                   counted(d_gnb.users_of(at), "SNR"));
        }
        d_cells[at].emplace(feedback->layout(),
                            feedback->layers(),
                            snrs,
                            downlinks[at].users,
                            downlinks[at].method);
    }
}

void link::remember_csi()
{
    known_csi& now = d_known.emplace_back(known_csi{ {}, d_gnb.cqi() });
    for (const sample* const item : d_gnb.directions()) {
        now.directions.insert(
            now.directions.end(), item, item + feedback().direction_length());
    }
    if (d_known.size() > d_delay + 1) {
        d_known.pop_front();
    }
}

link::slot_figures link::run(const sample* truth,
                             const sample* measured,
                             const sample* snapshots,
                             std::size_t slots)
{
    const std::size_t users = d_ues.size();
    const layout& items = feedback().layout();
    std::vector<std::vector<csi_report>> reports;
    for (std::size_t user = 0; user < users; ++user) {
        const double began = thread_seconds();
        reports.push_back(d_ues[user].step(
            items.item(measured, user * slots),
            slots,
            snapshots == nullptr ? nullptr : items.item(snapshots, user * slots)));
        d_sent[user].seconds += thread_seconds() - began;
    }
    const bool has_cells = std::any_of(
        d_cells.begin(), d_cells.end(), [](const auto& one) { return one.has_value(); });
    slot_figures figures;
    std::vector<const csi_report*> arrived(users);
    for (std::size_t slot = 0; slot < slots; ++slot, ++d_slot) {
        for (std::size_t user = 0; user < users; ++user) {
            const csi_report& report = *(arrived[user] = &reports[user][slot]);
            traffic& sent = d_sent[user];
            sent.reports += report.note.bits > 0 ? 1 : 0;
            sent.report_bits += report.note.bits;
            sent.updates += report.statistics.empty() ? 0 : 1;
            sent.statistics_bits += 8 * report.statistics.size();
            sent.clipped_cqi += report.cqi_is_clipped ? 1 : 0;
        }
        d_gnb.step(arrived, d_slot >= d_warm_up);
        if (has_cells && d_slot >= d_warm_up) {
            remember_csi();
        }
        score(row_pointers(items.item(truth, slot), users, slots * items.item_length()),
              arrived,
              figures);
    }
    return figures;
}

void link::score(const std::vector<const sample*>& channels,
                 const std::vector<const csi_report*>& reports,
                 slot_figures& figures)
{
    for (std::size_t at = 0; at < d_meters.size(); ++at) {
        link_meter& meter = d_meters[at];
        const std::uint64_t before = meter.scored_slots();
        const link_quality* const found = d_slot < d_warm_up
                                              ? nullptr
                                              : &meter.measure(channels.data(),
                                                               d_gnb.beams(at).data(),
                                                               d_gnb.directions().data());
        if (auto& own = d_cells[at]; own && meter.scored_slots() > before) {
            const known_csi& used = d_known.front();
            own->serve(channels.data(),
                       row_pointers(used.directions.data(),
                                    d_ues.size(),
                                    feedback().direction_length())
                           .data(),
                       used.cqi.data());
        }
        for (const auto& [row, figure] : { std::pair(&figures.sgcs, &link_quality::sgcs),
                                           { &figures.nmse, &link_quality::nmse },
                                           { &figures.rate, &link_quality::rates } }) {
            const std::size_t end = row->size() + d_ues.size();
            if (found != nullptr && meter.scored_slots() > before) {
                row->insert(row->end(), (found->*figure).begin(), (found->*figure).end());
            }
            row->resize(end, std::numeric_limits<float>::quiet_NaN());
        }
        for (const csi_report* const report : reports) {
            figures.bits.push_back(static_cast<float>(report->bits));
        }
    }
}

} // namespace gr::tuckercb::kernel
