// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/frame_scheduler.h>

#include "blocks/scheme_block.h"
#include "blocks/tag_values.h"
#include "kernel/checks.h"
#include "kernel/radio/payload_modem.h"
#include "kernel/radio/report_inbox.h"

#include <gnuradio/tuckercb/kernel/precoder.h>
#include <gnuradio/tuckercb/radio_tags.h>

#include <deque>

namespace gr::tuckercb
{
namespace
{

constexpr auto who = "frame_scheduler";

struct outcome {
    const char* count;
    const char* warning;
};

/// In the order of `report_inbox::verdict`.
constexpr std::array<outcome, 8> report_outcomes{ {
    { "reports_accepted", nullptr },
    { "reports_corrupt", "a report is corrupt" },
    { "reports_foreign",
      "a report is foreign: the two ends differ in scheme, subbands, users or release" },
    { "reports_repeated", "a report is repeated" },
    { "reports_reordered", "a report came after a later one" },
    { "reports_stale", "a report is older than max_age" },
    { "reports_without_statistics", "a report needs statistics that have not come yet" },
    { "reports_out_of_step",
      "a report builds on one that did not come; the user's next `refresh` mends that" },
} };
constexpr outcome packet_sent{ "packets_sent", nullptr };
constexpr outcome packet_dropped{
    "packets_dropped", "a payload is dropped, because its user's queue is full"
};
constexpr outcome packet_refused{ "packets_refused",
                                  "a payload is refused: it must be a PDU of at most the "
                                  "waveform's payload_bytes, with a known `user`" };

class frame_scheduler_impl : public frame_scheduler
{
public:
    frame_scheduler_impl(const kernel::waveform& format,
                         kernel::scheme::sptr scheme,
                         int max_age,
                         std::optional<double> min_sinr,
                         std::uint64_t frames)
        : gr::sync_block(who,
                         gr::io_signature::make(0, 0, 0),
                         channel_ports(format.users, format.users, format.fft_size)),
          d_format(format), d_inbox(who, std::move(scheme), format, max_age),
          d_modem(format), d_precoder(format.antennas, format.users, "zf", 0.0),
          d_min_sinr(kernel::in_range(
              who,
              "min_sinr (dB)",
              min_sinr.value_or(format.bits_per_symbol() == 2 ? 9.0 : 16.0),
              -200.0,
              200.0)),
          d_frames(frames), d_queues(format.users), d_served(format.users),
          d_patience(
              std::max(4 * static_cast<std::uint64_t>(max_age), frames_of_patience))
    {
        log_to(d_logger);
        set_output_multiple(format.precoded_symbols());
        message_port_register_out(tags::radio().frame);
        message_port_register_in(tags::radio().report);
        message_port_register_in(tags::radio().payload);
        set_msg_handler(tags::radio().report, [this](const pmt::pmt_t& pdu) {
            guarded([&] { take_report(pdu); });
        });
        set_msg_handler(tags::radio().payload, [this](const pmt::pmt_t& pdu) {
            guarded([&] { take_payload(pdu); });
        });
        for (const outcome& one : report_outcomes) {
            d_counts[one.count] = 0;
        }
        d_counts[packet_sent.count] = d_counts[packet_dropped.count] =
            d_counts[packet_refused.count] = 0;
    }

    std::map<std::string, std::uint64_t> counts() override
    {
        const gr::thread::scoped_lock held(d_setlock);
        auto all = d_counts;
        all["frames"] = d_slot;
        all["reports_lost"] = d_inbox.lost();
        return all;
    }

    // A flowgraph that starts again counts its frames from 0, as the sounding does.
    bool start() override
    {
        const gr::thread::scoped_lock held(d_setlock);
        d_slot = d_joined = 0;
        d_inbox.forget();
        return true;
    }

    // One frame a call, so that the reports which come meanwhile count for the next.
    int work(int /*items*/,
             gr_vector_const_void_star& /*inputs*/,
             gr_vector_void_star& outputs) override
    {
        const gr::thread::scoped_lock held(d_setlock);
        const bool is_over = error() || (d_frames > 0 && d_slot > d_frames);
        return !is_over && guarded([&] { make_frame(outputs); })
                   ? d_format.precoded_symbols()
                   : WORK_DONE;
    }

private:
    void make_frame(const gr_vector_void_star& outputs)
    {
        if (d_reports.overdue(1, d_patience)) {
            warn(std::to_string(d_patience) +
                 " frames went out and no report came, so no user is served; is the "
                 "`report` port connected, and does a user hear the station?");
        }
        const std::vector<const kernel::report_inbox::knowledge*> known = served_users();
        kernel::bytes packets(d_format.users);
        for (int user = 0; user < d_format.users; ++user) {
            std::optional<kernel::bytes> payload;
            // An SINR from before the latest user joined promises too much.
            if (known[user] != nullptr && known[user]->slot >= d_joined &&
                known[user]->sinr >= d_min_sinr && !d_queues[user].empty()) {
                payload = std::move(d_queues[user].front());
                d_queues[user].pop_front();
                packets[user] = 1;
                count(packet_sent);
            }
            d_modem.modulate(
                payload, user, d_slot, static_cast<gr_complex*>(outputs[user]));
        }
        const std::vector<gr_complex> weights = beams_for(known);
        const pmt::pmt_t beams = pmt::init_c32vector(weights.size(), weights);
        add_item_tag(0, nitems_written(0), tags::radio().beams, beams);
        const pmt::pmt_t facts =
            dictionary({ { tags::radio().slot, pmt::from_uint64(d_slot++) },
                         { tags::radio().packets, to_pmt(packets) } });
        message_port_pub(tags::radio().frame, pmt::cons(facts, beams));
    }

    void count(const outcome& event)
    {
        ++d_counts[event.count];
        if (event.warning != nullptr) {
            warn_often(event.warning);
        }
    }

    void take_report(const pmt::pmt_t& pdu)
    {
        const gr::thread::scoped_lock held(d_setlock);
        d_reports.arrived();
        count(report_outcomes[static_cast<std::size_t>(
            d_inbox.take(pdu_bytes(pdu).value_or(kernel::bytes()), d_slot))]);
    }

    void take_payload(const pmt::pmt_t& pdu)
    {
        const gr::thread::scoped_lock held(d_setlock);
        std::optional<kernel::bytes> payload = pdu_bytes(pdu);
        const std::optional<std::uint64_t> user =
            payload ? whole_number(pdu_field(pdu, tags::radio().user)) : std::nullopt;
        if (!user || *user >= d_queues.size() ||
            static_cast<int>(payload->size()) > d_format.payload_bytes()) {
            count(packet_refused);
        } else if (d_queues[*user].size() == queue_limit) {
            count(packet_dropped);
        } else {
            d_queues[*user].push_back(std::move(*payload));
        }
    }

    std::vector<const kernel::report_inbox::knowledge*> served_users()
    {
        // The last frame carries nothing, and lets a receiver finish the one before.
        const bool is_last = d_frames > 0 && d_slot == d_frames;
        std::vector<const kernel::report_inbox::knowledge*> known(d_format.users);
        for (int user = 0; user < d_format.users; ++user) {
            known[user] = is_last ? nullptr : d_inbox.latest(user, d_slot);
            if (known[user] != nullptr && !d_served[user]) {
                d_joined = d_slot;
            }
            d_served[user] = known[user] != nullptr;
        }
        return known;
    }

    /// The users that are served share the power equally.
    std::vector<gr_complex>
    beams_for(const std::vector<const kernel::report_inbox::knowledge*>& known) const
    {
        const std::size_t antennas = d_format.antennas;
        const std::vector<gr_complex> nothing(antennas);
        std::vector<gr_complex> beams(d_format.subbands * known.size() * antennas);
        std::vector<const gr_complex*> directions(known.size());
        std::vector<gr_complex*> places(known.size());
        for (int subband = 0; subband < d_format.subbands; ++subband) {
            for (std::size_t user = 0; user < known.size(); ++user) {
                directions[user] = known[user] != nullptr
                                       ? &known[user]->directions[subband * antennas]
                                       : nothing.data();
                places[user] = &beams[(subband * known.size() + user) * antennas];
            }
            d_precoder.beams(directions.data(), places.data());
        }
        const auto served =
            static_cast<float>(std::count(d_served.begin(), d_served.end(), true));
        for (gr_complex& weight : beams) {
            weight /= std::sqrt(std::max(served, 1.0F));
        }
        return beams;
    }

    kernel::waveform d_format;
    kernel::report_inbox d_inbox;
    kernel::payload_modem d_modem;
    kernel::precoder d_precoder;
    double d_min_sinr;
    std::uint64_t d_frames;
    std::vector<std::deque<kernel::bytes>> d_queues;
    std::vector<bool> d_served;
    std::uint64_t d_patience;
    awaited d_reports;
    std::uint64_t d_slot = 0;
    std::uint64_t d_joined = 0;
    std::map<std::string, std::uint64_t> d_counts;
};

} // namespace

frame_scheduler::sptr frame_scheduler::make(const kernel::waveform& waveform,
                                            kernel::scheme::sptr scheme,
                                            int max_age,
                                            std::optional<double> min_sinr,
                                            std::uint64_t frames)
{
    return gnuradio::make_block_sptr<frame_scheduler_impl>(
        waveform, required(who, std::move(scheme)), max_age, min_sinr, frames);
}

} // namespace gr::tuckercb
