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
                         channel_ports(1, 1, scheme->direction_length())),
          report_reader(scheme), d_decoder(scheme), d_held(scheme->direction_length())
    {
    }

private:
    void take_statistics(const kernel::bytes& message, std::uint64_t /*slot*/) override
    {
        d_decoder.set_statistics(message);
    }

    void forget_statistics(std::uint64_t /*slot*/) override
    {
        d_decoder.forget_statistics();
    }

    void begin_stream() override { d_is_unbroken = d_is_new; }

    bool take_tag(const gr::tag_t& tag) override
    {
        if (tag.key == tags::layout() && scheme().receivers() > 1) {
            return false; // It is that of the channels.
        }
        if (tag.key == tags::no_report()) {
            d_missing = tag.value;
        } else if (tag.key == tags::drop()) {
            d_decoder.restart();
            d_is_unbroken = true;
            std::fill(d_held.begin(), d_held.end(), gr_complex());
        }
        return report_reader::take_tag(tag);
    }

    void process(const slot_run& run) override
    {
        // Directions for one subband may be part of a slot, or a whole one.
        if (std::exchange(d_is_new, false) &&
            (scheme().receivers() > 1 || (!stream_layout() && scheme().subbands() > 1))) {
            send_tag(0, run.first, tags::layout(), to_pmt(scheme().direction_layout()));
        }
        const std::size_t length = d_held.size();
        auto* const directions = run.output<gr_complex>(0);
        const pmt::pmt_t missing = std::exchange(d_missing, nullptr);
        if (!in_step(run)) {
            d_decoder.miss(run.slots);
            std::fill_n(directions, run.slots * length, gr_complex());
            return;
        }
        // With memory, a slot without a direction still has a report that the next builds
        // on.
        const bool is_lost = missing == tags::lost();
        const std::size_t first = is_lost || (missing && !scheme().has_memory()) ? 1 : 0;
        d_decoder.miss(first);
        if (is_lost) {
            d_has_lost = true;
            conceal(directions);
        }
        const std::vector<std::uint32_t> stamps = stamps_of(run);
        for (std::size_t slot = first; slot < run.slots;) {
            const std::size_t count = d_has_lost ? 1 : run.slots - slot;
            decode(run, slot, count, stamps.empty() ? nullptr : &stamps[slot]);
            slot += count;
        }
        if (missing && !is_lost) {
            std::fill_n(directions, length, gr_complex());
        }
        std::copy_n(directions + (run.slots - 1) * length, length, d_held.begin());
    }

    void conceal(gr_complex* direction) const
    {
        if (!d_decoder.conceal(direction)) {
            std::copy(d_held.begin(), d_held.end(), direction);
        }
    }

    void decode(const slot_run& run,
                std::size_t first,
                std::size_t count,
                const std::uint32_t* stamps)
    {
        using verdict = kernel::decoder::verdict;
        auto* const directions =
            scheme().direction_layout().item(run.output<gr_complex>(0), first);
        const std::vector<verdict> verdicts =
            d_decoder.decode(run.input<std::uint8_t>(0) + first * scheme().report_bytes(),
                             count,
                             directions,
                             stamps);
        for (std::size_t slot = 0; slot < count; ++slot) {
            const bool was_in_step =
                std::exchange(d_in_step, verdicts[slot] != verdict::out_of_step);
            d_has_lost = d_has_lost && !d_in_step;
            if (verdicts[slot] == verdict::no_report) {
                count_bad_slot(run.first + first + slot,
                               "the bytes are not a report of " + scheme().name());
            } else if (d_has_lost) {
                conceal(scheme().direction_layout().item(directions, slot));
            } else if (!d_in_step && was_in_step) {
                count_bad_tag("the reports build on earlier ones that this block did not "
                              "get, and are not used until the user starts afresh; see "
                              "the quantizer's `refresh`");
            }
        }
    }

    /// None where the decoder is to take the reports on trust.
    std::vector<std::uint32_t> stamps_of(const slot_run& run)
    {
        std::vector<std::uint32_t> given = stamps(run);
        if (scheme().has_memory() && !is_described() && d_is_unbroken) {
            warn(scheme().name() +
                 " has memory, but its reports come without `stamp` tags, so they are "
                 "taken as one unbroken sequence; a plain file keeps no tags, and the "
                 "Recording Sink does");
            given.clear();
        }
        return given;
    }

    kernel::decoder d_decoder;
    std::vector<gr_complex> d_held;
    pmt::pmt_t d_missing; ///< The value of the next slot's `no_report` tag.
    bool d_is_new = true;
    bool d_is_unbroken = true; ///< Whether the stream has not restarted in this drop.
    bool d_in_step = true;
    bool d_has_lost = false; ///< Whether no report was decoded since one was lost.
};

} // namespace

codebook_dequantizer::sptr codebook_dequantizer::make(kernel::scheme::sptr scheme)
{
    return gnuradio::make_block_sptr<codebook_dequantizer_impl>(
        required("codebook_dequantizer", std::move(scheme)));
}

} // namespace gr::tuckercb
