// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/correlation_estimator.h>

#include "blocks/slot_block.h"
#include "blocks/tag_values.h"

#include <gnuradio/tuckercb/tags.h>

namespace gr::tuckercb
{
namespace
{

class correlation_estimator_impl : public correlation_estimator, public slot_block
{
public:
    correlation_estimator_impl(const kernel::layout& layout,
                               const kernel::estimator_settings& settings,
                               int interval,
                               bool hold)
        : gr::sync_block("correlation_estimator",
                         channel_ports(1, 1, layout.item_length()),
                         channel_ports(1, 1, layout.item_length())),
          slot_block(layout), d_layout(layout),
          d_estimator(layout.antennas(), settings, interval, hold)
    {
    }

private:
    // Where the items are the subbands of a slot, the stream begins again at a whole
    // slot.
    void begin_stream() override
    {
        if (stream_layout() && d_layout.subbands() == 1) {
            d_estimator.round_down(stream_layout()->subbands());
        }
    }

    bool take_tag(const gr::tag_t& tag) override
    {
        if (tag.key == tags::drop() && d_estimator.restart()) {
            send_tag(0, tag.offset, tags::correlation(), to_pmt(d_estimator.current()));
        }
        return tag.key != tags::correlation() && tag.key != tags::interval();
    }

    void process(const slot_run& run) override
    {
        if (std::exchange(d_is_new, false)) {
            send_tag(
                0, run.first, tags::interval(), pmt::from_long(d_estimator.interval()));
        }
        const auto* channel = run.input<gr_complex>(0);
        const int length = d_layout.item_length();
        std::copy_n(channel, run.slots * length, run.output<gr_complex>(0));
        for (std::uint64_t slot = run.first; slot < run.first + run.slots;
             ++slot, channel += length) {
            if (d_estimator.begin_slot()) {
                send_tag(0, slot, tags::correlation(), to_pmt(d_estimator.current()));
            }
            if (!d_estimator.add(channel)) {
                count_bad_slot(slot,
                               "the channel is all zero or not finite, and is left out");
            }
        }
    }

    kernel::layout d_layout;
    kernel::periodic_estimator d_estimator;
    bool d_is_new = true;
};

} // namespace

correlation_estimator::sptr correlation_estimator::make(
    int antennas, const kernel::estimator_settings& settings, int interval, bool hold)
{
    return gnuradio::make_block_sptr<correlation_estimator_impl>(
        kernel::layout::flat("correlation_estimator", antennas, settings.subbands)
            .with_receivers(settings.receivers, "correlation_estimator"),
        settings,
        interval,
        hold);
}

} // namespace gr::tuckercb
