// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/kernel/link_ends.h>

#include "checks.h"
#include "feedback/coder_in_step.h"
#include "random.h"
#include "statistics/message.h"

#include <gnuradio/tuckercb/kernel/archive.h>

#include <algorithm>

namespace gr::tuckercb::kernel
{

link_end::link_end(scheme::sptr feedback)
    : d_scheme(std::move(feedback)), d_coder(std::make_unique<coder_in_step>(*d_scheme))
{
}

// A coder without memory is made anew, and gets the statistics with its first slot.
link_end::link_end(const link_end& other)
    : d_scheme(other.d_scheme),
      d_coder(keeps_reports(*d_scheme) ? std::make_unique<coder_in_step>(*other.d_coder)
                                       : std::make_unique<coder_in_step>(*d_scheme)),
      d_statistics(other.d_statistics), d_epoch(other.d_epoch), d_slot(other.d_slot),
      d_phase(other.d_phase)
{
}

link_end::link_end(link_end&&) noexcept = default;
link_end& link_end::operator=(link_end&&) noexcept = default;
link_end::~link_end() = default;

void link_end::set_statistics(const bytes& message)
{
    if (message.empty() && d_scheme->statistics_numbers() == 0) {
        return;
    }
    bytes payload = open_statistics(d_scheme->fingerprint(), message);
    if (!d_scheme->has_memory()) { // The order cannot matter, so a fault shows at once.
        d_coder->prepare(payload, epoch_of(message), 0);
    }
    d_statistics = std::move(payload);
    d_epoch = epoch_of(message);
}

void link_end::forget_statistics()
{
    d_statistics.clear();
    d_epoch = 0;
}

void link_end::miss(std::uint64_t slots)
{
    const std::uint64_t period = d_scheme->timing().period;
    d_slot += (d_phase + slots + period - 1) / period - (d_phase > 0 ? 1 : 0);
    d_phase = static_cast<int>((d_phase + slots) % period);
}

void link_end::restart()
{
    d_phase = 0;
    if (keeps_reports(*d_scheme)) {
        d_coder = std::make_unique<coder_in_step>(*d_scheme);
    }
}

void link_end::serialize(archive& state)
{
    state(d_statistics, d_epoch, d_slot, d_phase);
    if (keeps_reports(*d_scheme)) {
        state(*d_coder);
    }
}

encoder::encoder(scheme::sptr feedback, const feedback_settings& settings)
    : link_end(std::move(feedback)), d_settings(settings),
      d_predictor(d_scheme->layout(), d_scheme->timing().horizons)
{
    constexpr auto who = "encoder";
    constexpr int most = std::numeric_limits<int>::max();
    in_range(who, "refresh", settings.refresh, 0, most);
    in_range(who, "history", settings.history, 0, 4096);
    in_range(who, "loss", settings.loss, 0.0, 1.0);
    in_range(who, "ack_delay", settings.ack_delay.value_or(0), 0, most);
    if (d_scheme->has_memory() && settings.loss > 0.0 && !settings.ack_delay &&
        settings.refresh == 0) {
        refuse(who,
               d_scheme->name(),
               " has memory, and would never recover from a lost report; give an "
               "ack_delay or a refresh");
    }
    d_slot = settings.first_slot;
    d_last_channel.assign(d_scheme->has_memory() ? d_scheme->coded_length() : 0, 1.0F);
}

encoder::encoder(const encoder& other)
    : link_end(other), d_settings(other.d_settings), d_predictor(other.d_predictor),
      d_forecasts(other.d_forecasts), d_last_channel(other.d_last_channel),
      d_before_loss(other.d_before_loss
                        ? std::make_unique<coder_in_step>(*other.d_before_loss)
                        : nullptr),
      d_loss_known_at(other.d_loss_known_at), d_history(other.d_history)
{
}

encoder::encoder(encoder&&) noexcept = default;
encoder::~encoder() = default;

void encoder::restart()
{
    restart_coder();
    d_predictor.restart();
    d_forecasts.clear();
}

void encoder::restart_coder()
{
    link_end::restart();
    d_before_loss.reset();
    d_history.clear();
}

void encoder::serialize(archive& state)
{
    if (d_before_loss || !d_history.empty()) {
        refuse("encoder", "it cannot be saved while it awaits an acknowledgement");
    }
    link_end::serialize(state);
    state(d_settings, d_predictor, d_forecasts, d_last_channel);
}

void encoder::go_back(std::uint64_t slots)
{
    while (!d_history.empty() && d_history.back().first + slots > d_slot) {
        d_history.pop_back();
    }
    if (!d_history.empty() && d_history.back().first + slots == d_slot) {
        d_coder = std::make_unique<coder_in_step>(*d_history.back().second);
    } else {
        restart_coder();
    }
}

bool encoder::is_lost(std::uint64_t slot) const
{
    constexpr std::uint64_t purpose = 0x6C6F7373;
    if (d_settings.loss == 0.0) {
        return false;
    }
    splitmix64 draw(d_settings.seed,
                    { purpose, static_cast<std::uint64_t>(d_settings.user), slot });
    return std::ldexp(static_cast<double>(draw() >> 11U), -53) < d_settings.loss;
}

bool encoder::has_directions(const sample* channel) const
{
    const layout& items = d_scheme->layout();
    const layout& part = d_scheme->part().layout();
    for (int subband = 0; subband < items.subbands(); subband += part.subbands()) {
        bool any = false; // A user may have a dead antenna.
        for (int receiver = 0; receiver < items.receivers(); ++receiver) {
            any = any || has_direction(items.subband(channel, subband, receiver),
                                       part.antennas() * part.subbands());
        }
        if (!any) {
            return false;
        }
    }
    return items.receivers() == 1 || is_finite(channel, items.item_length());
}

// Does what is due before the present slot, and tells for how many of `slots` nothing
// more is. The coder hears nothing of a loss until the acknowledgement is due.
std::size_t encoder::follow_feedback(std::size_t slots)
{
    if (const std::uint64_t period = d_settings.refresh; period > 0) {
        if (d_slot % period == 0) {
            restart_coder();
        }
        slots = std::min<std::uint64_t>(slots, period - d_slot % period);
    }
    slots = d_settings.history > 0 ? 1 : slots;
    if (!d_settings.ack_delay) {
        return slots;
    }
    if (d_before_loss && d_slot == d_loss_known_at) {
        d_coder = std::move(d_before_loss);
    }
    if (!d_before_loss && is_lost(d_slot)) {
        d_before_loss = std::make_unique<coder_in_step>(*d_coder);
        d_loss_known_at = d_slot + 1 + *d_settings.ack_delay;
    }
    if (d_before_loss) {
        return std::min<std::uint64_t>(slots, d_loss_known_at - d_slot);
    }
    std::size_t count = 1;
    while (count < slots && !is_lost(d_slot + count)) {
        ++count;
    }
    return count;
}

void encoder::encode_run(const sample* channels,
                         std::size_t slots,
                         std::uint8_t* reports,
                         report_note* notes)
{
    d_coder->prepare(d_statistics, d_epoch, d_coder->gap_before(d_slot));
    d_coder->get().encode(channels, slots, reports);
    for (std::size_t slot = 0; slot < slots;
         ++slot, reports += d_scheme->report_bytes()) {
        notes[slot].stamp = d_coder->record(reports, d_slot + slot);
        notes[slot].bits = d_coder->get().payload_bits(reports);
    }
    if (d_settings.history > 0 && d_scheme->has_memory()) {
        d_history.emplace_back(d_slot, std::make_shared<coder_in_step>(*d_coder));
        while (d_history.front().first + d_settings.history <= d_slot) {
            d_history.pop_front();
        }
    }
}

// A gap that falls on a report would leave the whole period without a beam, so there the
// last forecasts stand.
void encoder::observe(const sample* channels, std::size_t slots)
{
    const report_timing& timing = d_scheme->timing();
    for (std::size_t slot = 0; slot < slots && !timing.is_plain(); ++slot) {
        const sample* const channel = d_scheme->layout().item(channels, slot);
        std::vector<sample> made(d_scheme->coded_length());
        d_predictor.predict(channel, 1, made.data());
        if (timing.period == 1 || d_forecasts.empty() || has_directions(channel)) {
            d_forecasts = std::move(made);
        }
    }
}

std::vector<report_note>
encoder::encode(const sample* channels, std::size_t slots, std::uint8_t* reports)
{
    if (d_scheme->timing().is_plain()) {
        return encode_due(channels, slots, reports);
    }
    const std::size_t width = d_scheme->report_bytes();
    std::fill_n(reports, slots * width, 0);
    std::vector<report_note> notes(slots, { report_note::status::not_due });
    for (std::size_t slot = 0; slot < slots; ++slot) {
        observe(d_scheme->layout().item(channels, slot), 1);
        if (d_phase == 0) {
            notes[slot] = encode_due(d_forecasts.data(), 1, reports + slot * width)[0];
        }
        d_phase = (d_phase + 1) % d_scheme->timing().period;
    }
    return notes;
}

// With several horizons, it gets one slot at a time.
std::vector<report_note>
encoder::encode_due(const sample* channels, std::size_t slots, std::uint8_t* reports)
{
    using status = report_note::status;
    const layout& items = d_scheme->layout();
    const std::size_t width = d_scheme->report_bytes();
    const bool remembers = d_scheme->has_memory();
    std::fill_n(reports, slots * width, 0);
    std::vector<report_note> notes(slots);
    for (std::size_t first = 0; first < slots;) {
        const std::size_t limit =
            first + (remembers ? follow_feedback(slots - first) : slots - first);
        std::size_t end = first;
        while (end < limit && has_directions(items.item(channels, end))) {
            ++end;
        }
        if (end > first) {
            encode_run(items.item(channels, first),
                       end - first,
                       reports + first * width,
                       &notes[first]);
            std::copy_n(items.item(channels, end - 1),
                        d_last_channel.size(),
                        d_last_channel.begin());
        } else {
            if (remembers) {
                encode_run(
                    d_last_channel.data(), 1, reports + first * width, &notes[first]);
            }
            notes[first] = { status::no_direction, notes[first].stamp, 0 };
            ++end;
        }
        for (; first < end; ++first, ++d_slot) {
            if (is_lost(d_slot)) {
                notes[first].what = status::lost;
                std::fill_n(reports + first * width, width, 0);
            }
        }
    }
    return notes;
}

} // namespace gr::tuckercb::kernel
