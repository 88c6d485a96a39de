// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/codebook_quantizer.h>

#include "blocks/scheme_block.h"

#include <gnuradio/tuckercb/tags.h>

namespace gr::tuckercb
{
namespace
{

class codebook_quantizer_impl : public codebook_quantizer, public slot_block
{
public:
    explicit codebook_quantizer_impl(const kernel::scheme::sptr& scheme)
        : gr::sync_block("codebook_quantizer",
                         channel_ports(1, 1, scheme->antennas()),
                         report_port(*scheme)),
          d_codebook(scheme)
    {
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
        for (const std::size_t slot : d_codebook.get().encode(
                 run.input<gr_complex>(0), run.slots, run.output<std::uint8_t>(0))) {
            add_item_tag(0, run.first + slot, tags::no_report(), pmt::PMT_T);
            count_bad_slot(run.first + slot,
                           "the channel is all zero or not finite, and gets no report");
        }
    }

    codebook_in_force d_codebook;
};

} // namespace

codebook_quantizer::sptr codebook_quantizer::make(kernel::scheme::sptr scheme)
{
    return gnuradio::make_block_sptr<codebook_quantizer_impl>(
        required("codebook_quantizer", std::move(scheme)));
}

} // namespace gr::tuckercb
