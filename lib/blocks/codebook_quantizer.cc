// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/codebook_quantizer.h>

#include "blocks/scheme_block.h"
#include "kernel/statistics/message.h"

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
    explicit codebook_quantizer_impl(const kernel::scheme::sptr& scheme)
        : gr::sync_block("codebook_quantizer",
                         channel_ports(1, 1, scheme->item_length()),
                         report_port(*scheme)),
          slot_block(layout_of(*scheme)), d_scheme(scheme), d_codebook(scheme)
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
                   : d_scheme->bits();
    }

private:
    bool take_tag(const gr::tag_t& tag) override
    {
        if (tag.key == tags::statistics()) {
            d_statistics.arrived();
            const kernel::bytes message = message_from(tag.value);
            d_codebook.update(message);
            d_new_epoch = kernel::epoch_of(message);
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
        const kernel::codebook& book = d_codebook.get();
        auto* const reports = run.output<std::uint8_t>(0);
        const std::vector<std::size_t> skipped =
            book.encode(run.input<gr_complex>(0), run.slots, reports);
        for (std::size_t slot = 0; slot < run.slots; ++slot) {
            if (!std::binary_search(skipped.begin(), skipped.end(), slot)) {
                d_bits += book.payload_bits(reports + slot * book.report_bytes());
                ++d_reports;
            }
        }
        for (const std::size_t slot : skipped) {
            add_item_tag(0, run.first + slot, tags::no_report(), pmt::PMT_T);
            count_bad_slot(run.first + slot,
                           "the channel is all zero or not finite, and gets no report");
        }
        if (d_statistics.overdue(run.slots - skipped.size(), patience())) {
            count_bad_tag(
                d_scheme->name() + " needs statistics, but " +
                std::to_string(patience()) +
                " slots came without a `statistics` tag, so its codebook is not "
                "rotated; put a Correlation Estimator and a Tucker Rotation "
                "before this block");
        }
    }

    kernel::scheme::sptr d_scheme;
    codebook_in_force d_codebook;
    awaited d_statistics;
    std::optional<std::uint32_t> d_new_epoch = 0; ///< Until the stream has been told.
    std::uint64_t d_bits = 0;
    std::uint64_t d_reports = 0;
};

} // namespace

codebook_quantizer::sptr codebook_quantizer::make(kernel::scheme::sptr scheme)
{
    return gnuradio::make_block_sptr<codebook_quantizer_impl>(
        required("codebook_quantizer", std::move(scheme)));
}

} // namespace gr::tuckercb
