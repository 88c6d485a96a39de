// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/payload_decoder.h>

#include "blocks/slot_block.h"
#include "blocks/tag_values.h"
#include "checks.h"
#include "mac/ue_mac.h"
#include "radio/payload_modem.h"

#include <gnuradio/tuckercb/radio_tags.h>

namespace gr::tuckercb
{
namespace
{

class payload_decoder_impl : public payload_decoder, public slot_block
{
public:
    payload_decoder_impl(const kernel::waveform& format, int user)
        : gr::sync_block(
              "payload_decoder",
              channel_ports(1, 1, format.frame_symbols() * format.fft_size),
              gr::io_signature::makev(
                  1,
                  2,
                  { item_size<gr_complex>(format.frame_symbols() * format.fft_size),
                    item_size<gr_complex>(format.data_symbols * format.carriers()) })),
          d_values(static_cast<std::size_t>(format.frame_symbols()) * format.fft_size),
          d_user(kernel::in_range(name(), "user", user, 0, format.users - 1)),
          d_is_adaptive(format.is_adaptive()), d_rates(kernel::mcs_table(format)),
          d_sounding(format), d_modem(format),
          d_points(static_cast<std::size_t>(format.data_symbols) * format.carriers())
    {
        message_port_register_out(tags::radio().payload);
        message_port_register_out(tags::radio().quality);
    }

    std::uint64_t packets() const override { return d_packets; }

private:
    // The tag of a request may have been on its way.
    void begin_stream() override { d_mac.forget_request(); }

    bool take_tag(const gr::tag_t& tag) override
    {
        if (tag.key == tags::radio().slot) {
            d_numbers.arrived();
            d_mac.move_to(slot_from(tag.value));
        } else if (pmt::is_real(tag.value)) {
            for (const auto& [key, value] :
                 { std::pair(tags::radio().frequency_offset, &d_frequency_offset),
                   std::pair(tags::radio().clock_offset, &d_clock_offset),
                   std::pair(tags::radio().clipping, &d_clipping) }) {
                *value = tag.key == key ? pmt::to_double(tag.value) : *value;
            }
        }
        return tag.key != tags::radio().clock_offset && tag.key != tags::radio().clipping;
    }

    void process(const slot_run& run) override
    {
        const auto* const frames = run.input<gr_complex>(0);
        std::copy_n(frames, run.slots * d_values, run.output<gr_complex>(0));
        for (std::size_t frame = 0; frame < run.slots; ++frame) {
            take_frame(frames + frame * d_values, run.first + frame);
            if (auto* const points = run.output<gr_complex>(1)) {
                std::copy(
                    d_points.begin(), d_points.end(), points + frame * d_points.size());
            }
            if (d_numbers.overdue(1, timeout_frames)) {
                count_bad_tag(std::to_string(timeout_frames) +
                              " frames came without a `slot` tag, and none could be "
                              "decoded; the Frame Extractor gives that tag");
            }
        }
    }

    void take_frame(const gr_complex* frame, std::uint64_t item)
    {
        const tags::radio_keys& keys = tags::radio();
        if (!kernel::is_finite(frame, static_cast<int>(d_values))) {
            count_bad_slot(item, "the frame is not finite");
        }
        const std::uint16_t slot = d_mac.slot();
        const std::uint64_t abandoned = d_mac.abandoned();
        const auto [packet, rate, sinr] =
            d_modem.demodulate(frame, d_user, slot, d_clock_offset, d_points.data());
        const std::vector<kernel::bytes> payloads = d_mac.step(packet);
        add_item_tag(0, item, keys.sinr, pmt::from_double(sinr));
        if (d_is_adaptive) {
            answer(frame, item, slot);
        }
        const pmt::pmt_t metadata = dictionary(
            { { keys.user, pmt::from_long(d_user) },
              { keys.slot, pmt::from_long(slot) },
              { keys.sinr, pmt::from_double(sinr) },
              { keys.snr, pmt::from_double(d_sounding.snr(frame)) },
              { keys.efficiency,
                pmt::from_double(packet ? d_rates[rate].efficiency() : 0.0) },
              { keys.frequency_offset, pmt::from_double(d_frequency_offset) },
              { keys.clock_offset, pmt::from_double(d_clock_offset) },
              { keys.clipping, pmt::from_double(std::exchange(d_clipping, 0.0)) } });
        message_port_pub(keys.quality, metadata);
        if (!packet) {
            return;
        }
        d_numbers.arrived(); // Counting from 0 is right, then.
        for (const kernel::bytes& payload : payloads) {
            ++d_packets;
            message_port_pub(keys.payload, pmt::cons(metadata, to_pmt(payload)));
        }
        if (d_mac.abandoned() > abandoned) {
            warn_often("a payload is dropped, because a part of it did not arrive");
        }
    }

    /// Tags what the report of this frame is to say and do.
    void answer(const gr_complex* frame, std::uint64_t item, std::uint16_t slot)
    {
        add_item_tag(0, item, tags::radio().acks, pmt::from_long(d_mac.acks()));
        const auto request = d_sounding.request(frame, slot);
        if (request && request->user == d_user && d_mac.is_new(*request)) {
            add_item_tag(
                0, item, tags::radio().request, pmt::from_long(request->packed()));
        }
    }

    std::size_t d_values;
    int d_user;
    bool d_is_adaptive;
    std::vector<kernel::mcs> d_rates;
    kernel::sounding d_sounding;
    kernel::payload_modem d_modem;
    std::vector<gr_complex> d_points;
    kernel::ue_mac d_mac;
    double d_frequency_offset = 0.0;
    double d_clock_offset = 0.0;
    double d_clipping = 0.0;
    awaited d_numbers;
    std::atomic<std::uint64_t> d_packets = 0;
};

} // namespace

payload_decoder::sptr payload_decoder::make(const kernel::waveform& waveform, int user)
{
    return gnuradio::make_block_sptr<payload_decoder_impl>(waveform, user);
}

} // namespace gr::tuckercb
