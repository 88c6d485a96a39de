// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/kernel/ue.h>

#include "checks.h"

#include <gnuradio/tuckercb/kernel/cqi.h>

#include <utility>

namespace gr::tuckercb::kernel
{
namespace
{

/// The encoder of a scheme with a period of its own takes every slot.
ue_settings settings_for(const scheme& feedback, ue_settings settings)
{
    in_range("ue", "period (slots)", settings.period, 1, 1 << 24);
    const report_timing& own = feedback.timing();
    if (!own.is_plain() && settings.period != 1 && settings.period != own.period) {
        refuse("ue",
               "period is ",
               settings.period,
               ", but this ",
               feedback.name(),
               " has a period of its own, ",
               own.period);
    }
    settings.period = own.is_plain() ? settings.period : 1;
    settings.feedback.first_slot = settings.first_report / settings.period / own.period;
    return settings;
}

} // namespace

ue::ue(const scheme::sptr& feedback, const ue_settings& settings)
    : d_settings(settings_for(*feedback, settings)),
      d_predictor(feedback->layout(), settings.ahead),
      d_encoder(feedback, d_settings.feedback)
{
    if (settings.estimates && feedback->statistics_numbers() > 0) {
        d_estimator.emplace(feedback->antennas(),
                            estimator_settings{ settings.window,
                                                settings.forgetting,
                                                0.0,
                                                feedback->subbands(),
                                                feedback->learns_from(),
                                                feedback->receivers() },
                            settings.interval,
                            settings.hold);
    }
    if (settings.sends_cqi) {
        d_own_receiver.emplace(feedback);
    }
}

void ue::set_correlation(const correlation& known)
{
    d_statistics = feedback().statistics(known).message;
}

// A gap that falls on a report would otherwise leave the whole period without a beam.
const sample* ue::channel_to_report(const sample* channel)
{
    if (d_settings.period == 1) {
        return channel;
    }
    if (d_last_channel.empty() || d_encoder.has_directions(channel)) {
        d_last_channel.assign(channel, channel + feedback().item_length());
    }
    return d_last_channel.data();
}

std::vector<csi_report>
ue::step(const sample* channels, std::size_t slots, const sample* snapshots)
{
    const layout& items = feedback().layout();
    std::vector<sample> forecasts;
    if (d_settings.ahead > 0) {
        forecasts.resize(slots * items.item_length());
        d_predictor.predict(channels, slots, forecasts.data());
        channels = forecasts.data();
    }
    std::vector<csi_report> reports(slots);
    d_waiting.clear(); // An earlier call may have thrown.
    d_places.clear();
    for (std::size_t slot = 0; slot < slots; ++slot, ++d_slot) {
        const bool sends = d_slot >= d_settings.first_report;
        if (d_estimator) {
            if (d_estimator->begin_slot() && sends) {
                set_correlation(d_estimator->current());
            }
            d_estimator->add(items.item(snapshots ? snapshots : channels, slot));
        }
        if (sends && !d_statistics.empty()) {
            encode_waiting();
            d_encoder.set_statistics(d_statistics);
            if (d_own_receiver) {
                d_own_receiver->set_statistics(d_statistics);
            }
            reports[slot].bits = 8 * static_cast<int>(d_statistics.size());
            reports[slot].statistics = std::exchange(d_statistics, {});
        }
        const sample* const channel = channel_to_report(items.item(channels, slot));
        if (sends && (d_slot - d_settings.first_report) % d_settings.period == 0) {
            d_waiting.insert(d_waiting.end(), channel, channel + items.item_length());
            d_places.push_back(&reports[slot]);
        }
        if (!feedback().timing().is_plain()) {
            d_encoder.observe(channel, sends ? 0 : 1);
            encode_waiting(); // The CQI needs this slot's forecast.
        }
    }
    encode_waiting();
    return reports;
}

void ue::encode_waiting()
{
    const std::size_t width = feedback().report_bytes();
    bytes payloads(d_places.size() * width);
    const std::vector<report_note> notes =
        d_encoder.encode(d_waiting.data(), d_places.size(), payloads.data());
    for (std::size_t at = 0; at < notes.size(); ++at) {
        if (notes[at].what == report_note::status::not_due) {
            continue;
        }
        csi_report& report = *d_places[at];
        report.payload.assign(&payloads[at * width], &payloads[at * width] + width);
        report.note = notes[at];
        report.bits += notes[at].bits + (notes[at].bits > 0 ? feedback().side_bits() : 0);
        if (!d_own_receiver) {
            continue;
        }
        d_own_receiver->receive(report);
        const sample* const channel = d_encoder.forecasts().empty()
                                          ? feedback().layout().item(d_waiting.data(), at)
                                          : d_encoder.forecasts().data();
        for (int layer = 0; layer < feedback().layers(); ++layer) {
            const cqi quality = cqi::measure(feedback().layout(),
                                             channel,
                                             feedback().direction_layout().subband(
                                                 d_own_receiver->direction(), 0, layer));
            report.cqi.push_back(quality.pack());
            report.cqi_is_clipped |= layer == 0 && quality.is_clipped();
            report.bits += 8;
        }
    }
    d_waiting.clear();
    d_places.clear();
}

} // namespace gr::tuckercb::kernel
