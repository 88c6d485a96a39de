// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/frame_scheduler.h>

#include "blocks/scheme_block.h"
#include "blocks/tag_values.h"
#include "checks.h"
#include "mac/gnb_mac.h"

#include <gnuradio/tuckercb/radio_tags.h>

#include <chrono>
#include <thread>

namespace gr::tuckercb
{
namespace
{

constexpr auto who = "frame_scheduler";

static_assert(frame_scheduler::queue_limit == kernel::gnb_mac::queue_limit &&
              frame_scheduler::adaptive_queue_limit ==
                  kernel::gnb_mac::adaptive_queue_limit);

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
          d_format(format), d_frames(frames),
          d_mac(format,
                std::move(scheme),
                max_age,
                min_sinr,
                clock_for(format, timing),
                [this](const std::string& warning) { warn_often(warning); })
    {
        log_to(d_logger);
        set_output_multiple(format.precoded_symbols());
        message_port_register_out(tags::radio().frame);
        message_port_register_in(tags::radio().report);
        message_port_register_in(tags::radio().payload);
        set_msg_handler(tags::radio().report, [this](const pmt::pmt_t& pdu) {
            const gr::thread::scoped_lock held(d_setlock);
            d_reports.arrived();
            guarded([&] {
                d_mac.take_report(pdu_bytes(pdu).value_or(kernel::bytes()), now());
            });
        });
        set_msg_handler(tags::radio().payload, [this](const pmt::pmt_t& pdu) {
            const gr::thread::scoped_lock held(d_setlock);
            d_offers.arrived();
            guarded([&] {
                std::optional<kernel::bytes> payload = pdu_bytes(pdu);
                const auto user = payload
                                      ? whole_number(pdu_field(pdu, tags::radio().user))
                                      : std::nullopt;
                d_mac.take_payload(user, std::move(payload).value_or(kernel::bytes()));
            });
        });
    }

    std::map<std::string, std::uint64_t> counts() override
    {
        const gr::thread::scoped_lock held(d_setlock);
        return d_mac.counts();
    }

    bool start() override
    {
        const gr::thread::scoped_lock held(d_setlock);
        d_mac.restart();
        d_started.reset();
        return true;
    }

    // One frame a call, so that the reports which come meanwhile count for the next.
    int work(int /*items*/,
             gr_vector_const_void_star& /*inputs*/,
             gr_vector_void_star& outputs) override
    {
        gr::thread::scoped_lock held(d_setlock);
        if (error() || (d_frames > 0 && d_mac.slot() > d_frames)) {
            return WORK_DONE;
        }
        if (!d_mac.is_due(now())) {
            held.unlock();
            std::this_thread::sleep_for(std::chrono::microseconds(250));
            return 0;
        }
        return guarded([&] { make_frame(outputs); }) ? d_format.precoded_symbols()
                                                     : WORK_DONE;
    }

private:
    double now()
    {
        const auto time = std::chrono::steady_clock::now();
        d_started = d_started.value_or(time);
        return std::chrono::duration<double>(time - *d_started).count();
    }

    void make_frame(const gr_vector_void_star& outputs)
    {
        const std::uint64_t slot = d_mac.slot();
        // The last frame carries nothing, and lets a receiver finish the one before.
        const auto [weights, request, finished] =
            d_mac.step(complex_outputs(outputs).data(), d_frames > 0 && slot == d_frames);
        explain_silence();

        const tags::radio_keys& keys = tags::radio();
        const pmt::pmt_t beams = pmt::init_c32vector(weights.size(), weights);
        add_item_tag(0, nitems_written(0), keys.beams, beams);
        if (request) {
            add_item_tag(
                0, nitems_written(0), keys.request, pmt::from_long(request->packed()));
        }
        const pmt::pmt_t metadata = dictionary({ { keys.slot, pmt::from_uint64(slot) },
                                                 { keys.packets, to_pmt(finished) } });
        message_port_pub(keys.frame, pmt::cons(metadata, beams));
    }

    void explain_silence()
    {
        if (d_reports.overdue(1, d_mac.timeout())) {
            warn(std::to_string(d_mac.timeout()) +
                 " frames went out and no report came, so no user is served; is the "
                 "`report` port connected, and does a user hear the station?");
        }
        if (!d_offers.is_over() && d_mac.counts()["reports_accepted"] > 0 &&
            d_offers.overdue(1, d_mac.timeout())) {
            warn("users report, but nothing has come on the `payload` port, so their "
                 "packets are idle");
        }
    }

    kernel::waveform d_format;
    std::uint64_t d_frames;
    kernel::gnb_mac d_mac;
    std::optional<std::chrono::steady_clock::time_point> d_started;
    awaited d_reports;
    awaited d_offers;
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
