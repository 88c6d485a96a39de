// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/frame_extractor.h>

#include "blocks/buffers.h"
#include "blocks/slot_block.h"
#include "radio/frame_finder.h"

#include <gnuradio/tuckercb/radio_tags.h>

namespace gr::tuckercb
{
namespace
{

/// Of the tags that wait for a frame, only so many are kept.
constexpr std::size_t most_waiting_tags = 64;

class frame_extractor_impl : public frame_extractor
{
public:
    explicit frame_extractor_impl(const kernel::waveform& format)
        : gr::block("frame_extractor",
                    gr::io_signature::makev(
                        1, 3, { item_size<gr_complex>(1), item_size<float>(1), 1 }),
                    channel_ports(1, 1, format.fft_size)),
          d_format(format), d_finder(format)
    {
        set_tag_propagation_policy(TPP_DONT);
        log_to(d_logger);
        set_output_multiple(format.frame_symbols());
        set_relative_rate(1, format.fft_size + format.cyclic_prefix);
    }

    std::uint64_t frames() const override { return d_frames; }
    std::uint64_t false_alarms() const override { return d_false_alarms; }

    bool check_topology(int inputs, int /*outputs*/) override { return inputs != 2; }

    // The stream's offsets begin again. A synchronizer is made of blocks with history.
    bool start() override
    {
        d_finder.restart(0);
        d_waiting.clear();
        return guarded([&] { restore_history(*this); });
    }

    void forecast(int /*items*/, gr_vector_int& needed) override
    {
        std::fill(needed.begin(), needed.end(), 1);
    }

    // It takes half a frame at most before it looks again, so no whole frame is left
    // inside when the input ends.
    int general_work(int /*room*/,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        const int ready = std::min(*std::min_element(available.begin(), available.end()),
                                   d_format.frame_samples() / 2);
        int written = WORK_DONE;
        guarded([&] { written = extract(take_tags(ready), inputs, outputs); });
        return written;
    }

private:
    int extract(int count,
                const gr_vector_const_void_star& inputs,
                const gr_vector_void_star& outputs)
    {
        const auto* const samples = static_cast<const gr_complex*>(inputs[0]);
        if (inputs.size() == 1) {
            d_finder.push(samples, count);
        } else {
            d_finder.push(samples,
                          static_cast<const std::uint8_t*>(inputs[2]),
                          static_cast<const float*>(inputs[1]),
                          count);
        }
        consume_each(count);

        const auto frame = d_finder.pop(static_cast<gr_complex*>(outputs[0]));
        d_false_alarms = d_finder.false_alarms();
        if (!frame) {
            note_silence(count);
            return 0;
        }
        ++d_frames;
        d_silence = {};
        d_alarms_before = d_false_alarms;
        const auto tag = [&](const pmt::pmt_t& key, const pmt::pmt_t& value) {
            add_item_tag(0, nitems_written(0), key, value);
        };
        tag(tags::radio().slot, pmt::from_long(frame->slot));
        tag(tags::radio().frequency_offset, pmt::from_double(frame->frequency_offset));
        tag(tags::radio().clock_offset, pmt::from_double(frame->clock_offset));
        if (frame->clipping > 0.0) {
            tag(tags::radio().clipping, pmt::from_double(frame->clipping));
            warn_often("the receiver clips; lower its gain");
        }
        for (; !d_waiting.empty() && static_cast<std::int64_t>(d_waiting.front().offset) <
                                         frame->position + d_format.fft_size;
             d_waiting.pop_front()) {
            add_item_tag(0,
                         nitems_written(0),
                         d_waiting.front().key,
                         d_waiting.front().value,
                         d_waiting.front().srcid);
        }
        return d_format.frame_symbols();
    }

    void note_silence(int samples)
    {
        if (!d_silence.overdue(samples, timeout_frames * d_format.frame_samples())) {
            return;
        }
        warn_often(
            d_false_alarms - d_alarms_before > timeout_frames / 2
                ? "preambles come, but no sound header: the waveforms may differ, or the "
                  "carrier is off by more than 8 subcarriers"
                : "no frame comes: is the station on, at this frequency and sample rate, "
                  "and is the gain high enough?");
    }

    /// Returns how many of `count` samples come before the next gap.
    int take_tags(int count)
    {
        std::vector<gr::tag_t> found;
        get_tags_in_window(found, 0, 0, count, tags::radio().rx_time);
        for (const gr::tag_t& gap : found) {
            if (gap.offset == nitems_read(0)) {
                d_finder.restart(static_cast<std::int64_t>(gap.offset));
            } else {
                count = std::min(count, static_cast<int>(gap.offset - nitems_read(0)));
            }
        }
        get_tags_in_window(found, 0, 0, count);
        d_waiting.insert(d_waiting.end(), found.begin(), found.end());
        while (d_waiting.size() > most_waiting_tags) {
            d_waiting.pop_front();
        }
        return count;
    }

    kernel::waveform d_format;
    kernel::frame_finder d_finder;
    std::deque<gr::tag_t> d_waiting;
    awaited d_silence;
    std::uint64_t d_alarms_before = 0;
    std::atomic<std::uint64_t> d_frames = 0;
    std::atomic<std::uint64_t> d_false_alarms = 0;
};

} // namespace

frame_extractor::sptr frame_extractor::make(const kernel::waveform& waveform)
{
    return gnuradio::make_block_sptr<frame_extractor_impl>(waveform);
}

} // namespace gr::tuckercb
