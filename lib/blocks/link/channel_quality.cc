// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/channel_quality.h>

#include "blocks/slot_block.h"

#include <gnuradio/tuckercb/kernel/cqi.h>
#include <gnuradio/tuckercb/tags.h>

namespace gr::tuckercb
{
namespace
{

class channel_quality_impl : public channel_quality, public slot_block
{
public:
    channel_quality_impl(const kernel::layout& layout, const kernel::layout& directions)
        : gr::sync_block("channel_quality",
                         gr::io_signature::makev(
                             2,
                             2,
                             { item_size<gr_complex>(layout.item_length()),
                               item_size<gr_complex>(directions.item_length()) }),
                         gr::io_signature::make(1, 1, directions.receivers())),
          slot_block(layout), d_layout(layout), d_directions(directions),
          d_bytes(directions.receivers())
    {
    }

private:
    bool take_tag(const gr::tag_t& tag) override
    {
        d_is_lost |= tag.key == tags::no_report() &&
                     (tag.value == tags::lost() || tag.value == tags::not_due());
        return false;
    }

    // The CQI travels with a report. Without one, the scheduler keeps the last.
    void process(const slot_run& run) override
    {
        for (std::size_t slot = 0; slot < run.slots; ++slot) {
            if (!std::exchange(d_is_lost, false)) {
                measure(run, slot);
            }
            std::copy(d_bytes.begin(),
                      d_bytes.end(),
                      run.output<std::uint8_t>(0) + slot * d_bytes.size());
        }
    }

    void measure(const slot_run& run, std::size_t slot)
    {
        const gr_complex* const item = d_directions.item(run.input<gr_complex>(1), slot);
        for (int layer = 0; layer < d_directions.receivers(); ++layer) {
            const kernel::cqi quality =
                kernel::cqi::measure(d_layout,
                                     d_layout.item(run.input<gr_complex>(0), slot),
                                     d_directions.subband(item, 0, layer));
            d_bytes[layer] = quality.pack();
            if (layer == 0 && quality.is_clipped()) {
                count_bad_slot(
                    run.first + slot,
                    "the gain is clipped to the CQI's -30 to 16.5 dB; scale the "
                    "channels to a mean power of 1 for each antenna");
            }
        }
    }

    kernel::layout d_layout;
    kernel::layout d_directions;
    kernel::bytes d_bytes;
    bool d_is_lost = false;
};

} // namespace

channel_quality::sptr channel_quality::make(const kernel::layout& layout, int layers)
{
    return gnuradio::make_block_sptr<channel_quality_impl>(
        layout, layout.of_layers(layers, "channel_quality"));
}

} // namespace gr::tuckercb
