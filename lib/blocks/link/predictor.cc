// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/predictor.h>

#include "blocks/slot_block.h"

#include <gnuradio/tuckercb/tags.h>

namespace gr::tuckercb
{
namespace
{

class predictor_impl : public predictor, public slot_block
{
public:
    predictor_impl(const kernel::layout& layout, int ahead)
        : gr::sync_block("predictor",
                         channel_ports(1, 1, layout.item_length()),
                         channel_ports(1, 1, layout.item_length())),
          slot_block(layout), d_predictor(layout, ahead)
    {
    }

    std::vector<std::size_t>
    predict(const gr_complex* channels, std::size_t slots, gr_complex* forecasts) override
    {
        const auto held = lock();
        return d_predictor.predict(channels, slots, forecasts);
    }

    void restart() override
    {
        const auto held = lock();
        d_predictor.restart();
    }

    int ahead() override
    {
        const auto held = lock();
        return d_predictor.ahead();
    }

    void set_ahead(int slots) override
    {
        const auto held = lock();
        if (slots != d_predictor.ahead()) {
            d_predictor = kernel::predictor(d_predictor.layout(), slots);
        }
    }

    kernel::layout layout() override
    {
        const auto held = lock();
        return d_predictor.layout();
    }

    void serialize(kernel::archive& state) override
    {
        const auto held = lock();
        d_predictor.serialize(state);
    }

private:
    bool take_tag(const gr::tag_t& tag) override
    {
        if (tag.key == tags::drop()) {
            d_predictor.restart();
        }
        return true;
    }

    void process(const slot_run& run) override
    {
        for (const std::size_t slot : d_predictor.predict(
                 run.input<gr_complex>(0), run.slots, run.output<gr_complex>(0))) {
            count_bad_slot(run.first + slot,
                           "the channel is all zero or not finite, and is passed on");
        }
    }

    kernel::predictor d_predictor;
};

} // namespace

predictor::sptr predictor::make(const kernel::layout& layout, int ahead)
{
    return gnuradio::make_block_sptr<predictor_impl>(layout, ahead);
}

} // namespace gr::tuckercb
