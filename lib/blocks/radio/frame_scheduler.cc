// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/frame_scheduler.h>

#include "blocks/scheme_block.h"
#include "blocks/tag_values.h"
#include "kernel/checks.h"
#include "kernel/radio/air_clock.h"
#include "kernel/radio/payload_modem.h"
#include "kernel/radio/pieces.h"
#include "kernel/radio/report_inbox.h"
#include "kernel/station/link_adapter.h"

#include <gnuradio/tuckercb/radio_tags.h>

#include <chrono>
#include <thread>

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
constexpr outcome packet_sent{ "packets_sent", nullptr };
constexpr outcome packet_dropped{
    "packets_dropped", "a payload is dropped, because its user's queue is full"
};
constexpr outcome packet_repeated{ "packets_repeated", nullptr };
constexpr outcome packet_refused{
    "packets_refused",
    "a payload is refused: it must be a PDU of at most 16 MB, with a known `user`"
};

kernel::air_clock clock_for(const kernel::waveform& format, const station_timing& timing)
{
    kernel::in_range(
        who, "sample_rate (Hz)", timing.sample_rate.value_or(1e6), 1e3, 1e10);
    return { timing.sample_rate
                 ? std::optional(*timing.sample_rate / format.frame_samples())
                 : std::nullopt,
             kernel::in_range(who, "latency (seconds)", timing.latency, 0.0, 60.0) };
}

class frame_scheduler_impl : public frame_scheduler
{
public:
    frame_scheduler_impl(const kernel::waveform& format,
                         kernel::scheme::sptr scheme,
                         int max_age,
                         std::optional<double> min_sinr,
                         std::uint64_t frames,
                         const station_timing& timing)
        : gr::sync_block(who,
                         gr::io_signature::make(0, 0, 0),
                         channel_ports(format.users, format.users, format.fft_size)),
          d_format(format), d_inbox(who, std::move(scheme), format, max_age),
          d_modem(format), d_adapter(format, min_sinr),
          d_first_clock(clock_for(format, timing)), d_clock(d_first_clock),
          d_frames(frames),
          d_users(format.users,
                  { { format.is_adaptive(),
                      format.is_adaptive() ? adaptive_queue_limit : queue_limit } }),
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
        for (const outcome& one :
             { packet_sent, packet_repeated, packet_dropped, packet_refused }) {
            d_counts[one.count] = 0;
        }
        for (const kernel::mcs& rate : kernel::mcs_table(format)) {
            d_capacities.push_back(kernel::packet_codec::capacity(
                format.carriers() * format.data_symbols, rate));
        }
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
        d_slot = 0;
        d_inbox.forget();
        d_adapter.restart();
        d_clock = d_first_clock;
        d_started.reset();
        for (user_state& user : d_users) {
            user.payloads.settle(std::numeric_limits<std::uint64_t>::max(), 0);
        }
        return true;
    }

    // One frame a call, so that the reports which come meanwhile count for the next.
    int work(int /*items*/,
             gr_vector_const_void_star& /*inputs*/,
             gr_vector_void_star& outputs) override
    {
        gr::thread::scoped_lock held(d_setlock);
        if (error() || (d_frames > 0 && d_slot > d_frames)) {
            return WORK_DONE;
        }
        if (!d_clock.is_due(d_slot, now())) {
            held.unlock();
            std::this_thread::sleep_for(std::chrono::microseconds(250));
            return 0;
        }
        return guarded([&] { make_frame(outputs); }) ? d_format.precoded_symbols()
                                                     : WORK_DONE;
    }

private:
    struct user_state {
        kernel::payload_splitter payloads;
        /// The frames for which its payload has waited.
        std::uint64_t starved = 0;
    };

    double now()
    {
        const auto time = std::chrono::steady_clock::now();
        d_started = d_started.value_or(time);
        return std::chrono::duration<double>(time - *d_started).count();
    }

    void make_frame(const gr_vector_void_star& outputs)
    {
        // The last frame carries nothing, and lets a receiver finish the one before.
        const bool is_last = d_frames > 0 && d_slot == d_frames;
        std::vector<const gr_complex*> directions;
        std::vector<bool> has_backlog;
        for (int user = 0; user < d_format.users; ++user) {
            const auto* const known = is_last ? nullptr : d_inbox.latest(user, d_slot);
            directions.push_back(known != nullptr ? known->directions.data() : nullptr);
            has_backlog.push_back(d_users[user].payloads.has_backlog());
        }
        const auto [rates, weights] = d_adapter.next(d_slot, directions, has_backlog);
        kernel::bytes finished(d_format.users);
        for (int user = 0; user < d_format.users; ++user) {
            auto* const symbols = static_cast<gr_complex*>(outputs[user]);
            finished[user] = serve(user, rates[user], symbols);
            if (d_users[user].starved == d_patience && d_reports.is_over()) {
                explain_starving(user, directions[user] != nullptr);
            }
        }
        explain_silence();

        const pmt::pmt_t beams = pmt::init_c32vector(weights.size(), weights);
        add_item_tag(0, nitems_written(0), tags::radio().beams, beams);
        if (const auto request = d_inbox.next_request(d_slot)) {
            add_item_tag(0,
                         nitems_written(0),
                         tags::radio().request,
                         pmt::from_long(request->packed()));
        }
        const pmt::pmt_t facts =
            dictionary({ { tags::radio().slot, pmt::from_uint64(d_slot++) },
                         { tags::radio().packets, to_pmt(finished) } });
        message_port_pub(tags::radio().frame, pmt::cons(facts, beams));
    }

    /// Returns how many payloads the frame finishes.
    int serve(int user, std::optional<int> rate, gr_complex* symbols)
    {
        user_state& own = d_users[user];
        const bool may_send = rate.value_or(-1) >= 0;
        own.starved = may_send || !own.payloads.has_backlog() ? 0 : own.starved + 1;
        if (!rate) {
            std::fill_n(
                symbols, d_format.precoded_symbols() * d_format.fft_size, gr_complex());
            return 0;
        }
        const auto [made, finished, repeats] =
            may_send ? own.payloads.fill(d_capacities[*rate], d_slot)
                     : kernel::payload_splitter::filled();
        d_modem.modulate(made, std::max(*rate, 0), user, d_slot, symbols);
        d_counts[packet_sent.count] += finished;
        d_counts[packet_repeated.count] += repeats ? 1 : 0;
        return finished;
    }

    void explain_silence()
    {
        if (d_reports.overdue(1, d_patience)) {
            warn(std::to_string(d_patience) +
                 " frames went out and no report came, so no user is served; is the "
                 "`report` port connected, and does a user hear the station?");
        }
        if (d_counts[report_outcomes.front().count] > 0 &&
            d_offers.overdue(1, d_patience)) {
            warn("users report, but nothing has come on the `payload` port, so their "
                 "packets are idle");
        }
    }

    void explain_starving(int user, bool is_known)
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
        warn_often(words.str());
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
        const auto& news = d_inbox.last_news();
        if (!news) {
            return;
        }
        if (d_clock.hear(news->slot, now())) {
            warn_often("reports take longer than `latency`, and the radio ran dry; it is "
                       "now doubled");
        }
        d_users[news->user].payloads.settle(news->slot, news->fates);
        d_adapter.learn(news->user,
                        news->slot,
                        news->sinr + 0.5, // The wire rounds it down.
                        d_format.is_adaptive() ? std::optional(news->fates % 2 == 1)
                                               : std::nullopt);
    }

    void take_payload(const pmt::pmt_t& pdu)
    {
        const gr::thread::scoped_lock held(d_setlock);
        d_offers.arrived();
        std::optional<kernel::bytes> payload = pdu_bytes(pdu);
        const std::optional<std::uint64_t> user =
            payload ? whole_number(pdu_field(pdu, tags::radio().user)) : std::nullopt;
        if (!user || *user >= d_users.size() ||
            payload->size() > kernel::largest_payload) {
            count(packet_refused);
        } else if (!d_users[*user].payloads.offer(std::move(*payload))) {
            count(packet_dropped);
        }
    }

    kernel::waveform d_format;
    kernel::report_inbox d_inbox;
    kernel::payload_modem d_modem;
    kernel::link_adapter d_adapter;
    kernel::air_clock d_first_clock;
    kernel::air_clock d_clock;
    std::optional<std::chrono::steady_clock::time_point> d_started;
    std::uint64_t d_frames;
    std::vector<user_state> d_users;
    std::vector<std::size_t> d_capacities;
    std::uint64_t d_patience;
    awaited d_reports;
    awaited d_offers;
    std::uint64_t d_slot = 0;
    std::map<std::string, std::uint64_t> d_counts;
};

} // namespace

frame_scheduler::sptr frame_scheduler::make(const kernel::waveform& waveform,
                                            kernel::scheme::sptr scheme,
                                            int max_age,
                                            std::optional<double> min_sinr,
                                            std::uint64_t frames,
                                            const station_timing& timing)
{
    return gnuradio::make_block_sptr<frame_scheduler_impl>(
        waveform, required(who, std::move(scheme)), max_age, min_sinr, frames, timing);
}

} // namespace gr::tuckercb
