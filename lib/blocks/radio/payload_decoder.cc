// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/payload_decoder.h>

#include "blocks/slot_block.h"
#include "blocks/tag_values.h"
#include "kernel/checks.h"
#include "kernel/radio/payload_modem.h"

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
          d_modem(format),
          d_points(static_cast<std::size_t>(format.data_symbols) * format.carriers())
    {
        message_port_register_out(tags::radio().payload);
        message_port_register_out(tags::radio().quality);
    }

    std::uint64_t packets() const override { return d_packets; }

private:
    bool take_tag(const gr::tag_t& tag) override
    {
        if (tag.key == tags::radio().slot) {
            d_numbers.arrived();
            d_slot = slot_from(tag.value);
        }
        return true;
    }

    void process(const slot_run& run) override
    {
        const auto* const frames = run.input<gr_complex>(0);
        std::copy_n(frames, run.slots * d_values, run.output<gr_complex>(0));
        for (std::size_t frame = 0; frame < run.slots; ++frame, ++d_slot) {
            if (!kernel::is_finite(frames + frame * d_values,
                                   static_cast<int>(d_values))) {
                count_bad_slot(run.first + frame, "the frame is not finite");
            }
            const auto [packet, sinr] = d_modem.demodulate(
                frames + frame * d_values, d_user, d_slot, d_points.data());
            if (auto* const points = run.output<gr_complex>(1)) {
                std::copy(
                    d_points.begin(), d_points.end(), points + frame * d_points.size());
            }
            add_item_tag(
                0, run.first + frame, tags::radio().sinr, pmt::from_double(sinr));
            const pmt::pmt_t facts =
                dictionary({ { tags::radio().user, pmt::from_long(d_user) },
                             { tags::radio().slot, pmt::from_long(d_slot) },
                             { tags::radio().sinr, pmt::from_double(sinr) } });
            message_port_pub(tags::radio().quality, facts);
            if (packet.payload) {
                d_numbers.arrived(); // Counting from 0 is right, then.
                ++d_packets;
                message_port_pub(tags::radio().payload,
                                 pmt::cons(facts, to_pmt(*packet.payload)));
            }
            if (d_numbers.overdue(1, frames_of_patience)) {
                count_bad_tag(std::to_string(frames_of_patience) +
                              " frames came without a `slot` tag, and none could be "
                              "decoded; the Frame Extractor gives that tag");
            }
        }
    }

    std::size_t d_values;
    int d_user;
    kernel::payload_modem d_modem;
    std::vector<gr_complex> d_points;
    std::uint16_t d_slot = 0;
    awaited d_numbers;
    std::atomic<std::uint64_t> d_packets = 0;
};

} // namespace

payload_decoder::sptr payload_decoder::make(const kernel::waveform& waveform, int user)
{
    return gnuradio::make_block_sptr<payload_decoder_impl>(waveform, user);
}

} // namespace gr::tuckercb
