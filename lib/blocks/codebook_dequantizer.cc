// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/codebook_dequantizer.h>

#include "blocks/scheme_block.h"

#include <gnuradio/tuckercb/tags.h>

namespace gr::tuckercb
{
namespace
{

class codebook_dequantizer_impl : public codebook_dequantizer, public report_reader
{
public:
    explicit codebook_dequantizer_impl(const kernel::scheme::sptr& scheme)
        : gr::sync_block("codebook_dequantizer",
                         report_port(*scheme),
                         channel_ports(1, 1, scheme->item_length())),
          report_reader(scheme), d_codebook(scheme)
    {
    }

private:
    void take_statistics(const kernel::bytes& message, std::uint64_t /*slot*/) override
    {
        d_codebook.update(message);
    }

    void forget_statistics(std::uint64_t /*slot*/) override { d_codebook.forget(); }

    bool take_tag(const gr::tag_t& tag) override
    {
        d_first_is_missing = d_first_is_missing || tag.key == tags::no_report();
        return report_reader::take_tag(tag);
    }

    void process(const slot_run& run) override
    {
        // Directions for one subband may be part of a slot, or a whole one.
        if (std::exchange(d_is_new, false) && !stream_layout() &&
            scheme().subbands() > 1) {
            send_tag(0, run.first, tags::layout(), to_pmt(layout_of(scheme())));
        }
        std::size_t missing = std::exchange(d_first_is_missing, false) ? 1 : 0;
        if (!in_step(run)) {
            missing = run.slots;
        }
        const kernel::codebook& codebook = d_codebook.get();
        auto* const directions = std::fill_n(
            run.output<gr_complex>(0), missing * codebook.item_length(), gr_complex());
        const auto* const reports =
            run.input<std::uint8_t>(0) + missing * codebook.report_bytes();
        for (const std::size_t slot :
             codebook.decode(reports, run.slots - missing, directions)) {
            count_bad_slot(run.first + missing + slot,
                           "the bytes are not a report of this scheme");
        }
    }

    codebook_in_force d_codebook;
    bool d_is_new = true;
    bool d_first_is_missing = false;
};

} // namespace

codebook_dequantizer::sptr codebook_dequantizer::make(kernel::scheme::sptr scheme)
{
    return gnuradio::make_block_sptr<codebook_dequantizer_impl>(
        required("codebook_dequantizer", std::move(scheme)));
}

} // namespace gr::tuckercb
