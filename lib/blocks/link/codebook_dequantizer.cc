// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/codebook_dequantizer.h>

#include "blocks/scheme_block.h"

#include <gnuradio/tuckercb/kernel/gnb.h>
#include <gnuradio/tuckercb/tags.h>

namespace gr::tuckercb
{
namespace
{

class codebook_dequantizer_impl : public codebook_dequantizer, public report_block
{
public:
    explicit codebook_dequantizer_impl(const kernel::scheme::sptr& scheme)
        : gr::sync_block("codebook_dequantizer",
                         report_port(*scheme),
                         channel_ports(1, 1, scheme->direction_length())),
          report_block(scheme), d_decoder(scheme)
    {
    }

private:
    using status = kernel::report_note::status;
    using outcome = kernel::csi_receiver::outcome;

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
            d_next = tag.value == tags::lost() ? status::lost : status::no_direction;
        } else if (tag.key == tags::drop()) {
            d_decoder.restart();
            d_is_unbroken = true;
        }
        return report_block::take_tag(tag);
    }

    void process(const slot_run& run) override
    {
        // Directions for one subband may be part of a slot, or a whole one.
        if (std::exchange(d_is_new, false) &&
            (scheme().receivers() > 1 || (!stream_layout() && scheme().subbands() > 1))) {
            send_tag(0, run.first, tags::layout(), to_pmt(scheme().direction_layout()));
        }
        auto* const directions = run.output<gr_complex>(0);
        const status first = std::exchange(d_next, status::sent);
        if (!in_step(run)) {
            d_decoder.miss(run.slots);
            std::fill_n(
                directions, run.slots * scheme().direction_length(), gr_complex());
            return;
        }
        const std::vector<std::uint32_t> stamps = stamps_of(run);
        std::uint64_t slot = run.first;
        for (const outcome found :
             d_decoder.receive(run.input<std::uint8_t>(0),
                               run.slots,
                               first,
                               stamps.empty() ? nullptr : stamps.data(),
                               directions)) {
            if (found == outcome::no_report) {
                count_bad_slot(slot, "the bytes are not a report of " + scheme().name());
            } else if (found == outcome::out_of_step && d_last != found) {
                count_bad_tag("the reports build on earlier ones that this block did not "
                              "get, and are not used until the user starts afresh; see "
                              "the quantizer's `refresh`");
            } else if (found == outcome::concealed &&
                       (slot > run.first || first != status::lost)) {
                add_item_tag(0, slot, tags::no_report(), tags::lost());
            } else if (found == outcome::not_due) {
                add_item_tag(0, slot, tags::no_report(), tags::not_due());
            }
            if (found != outcome::no_direction && found != outcome::not_due) {
                d_last = found;
            }
            ++slot;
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

    kernel::csi_receiver d_decoder;
    status d_next = status::sent; ///< What the next slot's `no_report` tag says.
    outcome d_last = outcome::decoded;
    bool d_is_new = true;
    bool d_is_unbroken = true; ///< Whether the stream has not restarted in this drop.
};

} // namespace

codebook_dequantizer::sptr codebook_dequantizer::make(kernel::scheme::sptr scheme)
{
    return gnuradio::make_block_sptr<codebook_dequantizer_impl>(
        required("codebook_dequantizer", std::move(scheme)));
}

} // namespace gr::tuckercb
