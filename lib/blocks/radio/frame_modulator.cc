// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/frame_modulator.h>

#include "blocks/radio/start_time.h"
#include "blocks/slot_block.h"
#include "radio/ofdm_modulator.h"

namespace gr::tuckercb
{
namespace
{

class frame_modulator_impl : public frame_modulator
{
public:
    frame_modulator_impl(const kernel::waveform& format, std::optional<double> seconds)
        : gr::block("frame_modulator",
                    channel_ports(format.users, format.users, format.fft_size),
                    channel_ports(format.antennas, format.antennas, 1)),
          d_format(format), d_modulator(format), d_start("base_station", seconds)
    {
        set_tag_propagation_policy(TPP_DONT);
        log_to(d_logger);
        set_output_multiple(format.frame_samples());
        set_relative_rate(format.frame_samples(), format.precoded_symbols());
    }

    std::uint64_t bad_slots() const override { return d_limited; }

    void forecast(int /*items*/, gr_vector_int& needed) override
    {
        std::fill(needed.begin(), needed.end(), d_format.precoded_symbols());
    }

    // One frame a call.
    int general_work(int /*room*/,
                     gr_vector_int& /*available*/,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        const bool is_made = guarded(
            [&] { make_frame(complex_inputs(inputs), complex_outputs(outputs)); });
        consume_each(d_format.precoded_symbols());
        return is_made ? d_format.frame_samples() : WORK_DONE;
    }

private:
    void make_frame(std::vector<const gr_complex*> users,
                    std::vector<gr_complex*> antennas)
    {
        const std::optional<pmt::pmt_t> time = d_start.due(*this);
        for (int antenna = 0; time && antenna < d_format.antennas; ++antenna) {
            add_item_tag(antenna, nitems_written(antenna), tags::radio().tx_time, *time);
        }
        const std::uint16_t request = take_tags();
        const std::uint64_t slot = nitems_written(0) / d_format.frame_samples();
        for (int symbol = 0; symbol < d_format.sounding_symbols(); ++symbol) {
            d_modulator.sound(symbol, slot, request, antennas);
        }
        d_modulator.send(users, d_format.precoded_symbols(), antennas);
        if (d_limited.exchange(d_modulator.limited()) < d_modulator.limited()) {
            warn_often("a frame has samples beyond full scale, which are limited");
        }
    }

    /// Sets the frame's beams, and returns its request.
    std::uint16_t take_tags()
    {
        std::uint16_t request = 0;
        std::vector<gr::tag_t> found;
        get_tags_in_window(found, 0, 0, d_format.precoded_symbols());
        for (const gr::tag_t& tag : found) {
            if (tag.key == tags::radio().beams) {
                std::size_t count = 0;
                const gr_complex* const beams = pmt::c32vector_elements(tag.value, count);
                d_modulator.set_beams(beams, count);
            } else if (tag.key == tags::radio().request) {
                request = whole_number(tag.value).value_or(0);
            }
        }
        return request;
    }

    kernel::waveform d_format;
    kernel::ofdm_modulator d_modulator;
    start_time d_start;
    std::atomic<std::uint64_t> d_limited = 0;
};

} // namespace

frame_modulator::sptr frame_modulator::make(const kernel::waveform& waveform,
                                            std::optional<double> start_time)
{
    return gnuradio::make_block_sptr<frame_modulator_impl>(waveform, start_time);
}

} // namespace gr::tuckercb
