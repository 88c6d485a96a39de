// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/codebook_quantizer.h>

#include "blocks/scheme_block.h"
#include "radio/user_request.h"

#include <gnuradio/tuckercb/radio_tags.h>
#include <gnuradio/tuckercb/tags.h>

#include <unistd.h>

#include <algorithm>
#include <numeric>

namespace gr::tuckercb
{
namespace
{

class codebook_quantizer_impl : public codebook_quantizer, public slot_block
{
public:
    codebook_quantizer_impl(const kernel::scheme::sptr& scheme,
                            const kernel::feedback_settings& settings)
        : gr::sync_block("codebook_quantizer",
                         channel_ports(1, 1, scheme->item_length()),
                         report_port(*scheme)),
          slot_block(scheme->layout()), d_scheme(scheme), d_encoder(scheme, settings),
          d_is_live(settings.history > 0)
    {
        if (scheme->statistics_numbers() == 0) {
            d_statistics.arrived();
        }
    }

    // A buffer is whole pages of whole items. Asking for that spares the user a warning
    // about a size that the scheme chose. With statistics it is also kept short, since it
    // holds the tags of all its slots.
    bool check_topology(int /*inputs*/, int /*outputs*/) override
    {
        constexpr int usual_bytes = 65536;
        constexpr int enough_slots = 1024;
        const int bytes = d_scheme->report_bytes();
        const int step = std::lcm(getpagesize(), bytes) / bytes;
        const int slots = (enough_slots + step - 1) / step * step;
        if (min_output_buffer(0) > 0 || max_output_buffer(0) > 0) {
            return true;
        }
        if (step * bytes > usual_bytes) {
            set_min_output_buffer(0, step);
        } else if (d_scheme->statistics_numbers() > 0 && slots * bytes < usual_bytes) {
            set_max_output_buffer(0, slots);
        }
        return true;
    }

    double mean_bits() override
    {
        const auto held = lock();
        return d_reports > 0
                   ? static_cast<double>(d_bits) / static_cast<double>(d_reports)
                   : d_scheme->payload_bits();
    }

private:
    // The reports that were on their way are lost.
    void begin_stream() override { d_encoder.restart(); }

    bool take_tag(const gr::tag_t& tag) override
    {
        if (tag.key == tags::statistics()) {
            d_statistics.arrived();
            d_encoder.set_statistics(message_from(tag.value));
            d_new_epoch = d_encoder.epoch();
        } else if (tag.key == tags::drop()) {
            d_encoder.restart();
        } else if (d_is_live && tag.key == tags::radio().slot) {
            const std::uint16_t frame = slot_from(tag.value);
            d_encoder.miss(
                static_cast<std::uint16_t>(frame - d_next_frame.value_or(frame)));
            d_next_frame = frame + 1;
        } else if (d_is_live && tag.key == tags::radio().request) {
            d_request = kernel::user_request::unpack(whole_number(tag.value).value_or(0));
        }
        // The station must learn nothing but what is sent.
        return tag.key != tags::correlation() && tag.key != tags::interval();
    }

    void process(const slot_run& run) override
    {
        if (const auto epoch = std::exchange(d_new_epoch, std::nullopt)) {
            send_tag(0,
                     run.first,
                     tags::scheme(),
                     to_pmt(report_origin{
                         d_scheme->fingerprint(), d_scheme->description(), *epoch }));
        }
        if (const auto request = std::exchange(d_request, std::nullopt)) {
            d_encoder.go_back(request->back);
        }
        const std::uint64_t before = d_reports;
        std::uint64_t slot = run.first;
        for (const kernel::report_note& note : d_encoder.encode(
                 run.input<gr_complex>(0), run.slots, run.output<std::uint8_t>(0))) {
            take_note(note, slot++);
        }
        if (d_statistics.overdue(d_reports - before, timeout())) {
            count_bad_tag(
                d_scheme->name() + " needs statistics, but " + std::to_string(timeout()) +
                " slots came without a `statistics` tag, so its codebook is not "
                "rotated; it needs a Tucker Rotation before it that gets a correlation");
        }
    }

    void take_note(const kernel::report_note& note, std::uint64_t slot)
    {
        using status = kernel::report_note::status;
        if (note.what == status::not_due) {
            return;
        }
        d_bits += note.bits;
        d_reports += note.bits > 0 ? 1 : 0;
        if (d_scheme->has_memory() && note.what != status::lost) {
            add_item_tag(0, slot, tags::stamp(), pmt::from_uint64(note.stamp));
        }
        if (note.what != status::sent) {
            add_item_tag(0,
                         slot,
                         tags::no_report(),
                         note.what == status::lost ? tags::lost() : pmt::PMT_T);
        }
        if (note.what == status::no_direction) {
            count_bad_slot(slot,
                           "the channel is all zero or not finite, and gets no report");
        }
    }

    kernel::scheme::sptr d_scheme;
    kernel::encoder d_encoder;
    bool d_is_live;
    std::optional<std::uint16_t> d_next_frame;
    std::optional<kernel::user_request> d_request;
    awaited d_statistics;
    std::optional<std::uint32_t> d_new_epoch = 0; ///< Until the stream has been told.
    std::uint64_t d_bits = 0;
    std::uint64_t d_reports = 0;
};

} // namespace

codebook_quantizer::sptr codebook_quantizer::make(kernel::scheme::sptr scheme)
{
    return make(std::move(scheme), {});
}

codebook_quantizer::sptr
codebook_quantizer::make(kernel::scheme::sptr scheme,
                         const kernel::feedback_settings& settings)
{
    return gnuradio::make_block_sptr<codebook_quantizer_impl>(
        required("codebook_quantizer", std::move(scheme)), settings);
}

} // namespace gr::tuckercb
