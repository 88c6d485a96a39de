// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/codebook_quantizer.h>

#include "blocks/scheme_block.h"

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
          d_codebook(scheme), d_most_bits(scheme->bits())
    {
        // A buffer is whole pages of whole items. Asking for that spares the user a
        // warning about a size that the scheme chose.
        const int page = getpagesize();
        constexpr int usual_bytes = 65536;
        if (const int size = std::lcm(page, scheme->report_bytes()); size > usual_bytes) {
            set_min_output_buffer(0, size / scheme->report_bytes());
        }
    }

    double mean_bits() override
    {
        const auto held = lock();
        return d_reports > 0
                   ? static_cast<double>(d_bits) / static_cast<double>(d_reports)
                   : d_most_bits;
    }

private:
    bool take_tag(const gr::tag_t& tag) override
    {
        if (tag.key == tags::statistics()) {
            d_codebook.update(tag.value);
        }
        // The station must learn nothing but what is sent.
        return tag.key != tags::correlation();
    }

    void process(const slot_run& run) override
    {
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
    }

    codebook_in_force d_codebook;
    int d_most_bits;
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
