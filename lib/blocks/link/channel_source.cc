// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/channel_source.h>

#include "blocks/slot_block.h"
#include "blocks/tag_values.h"
#include "checks.h"

#include <gnuradio/tuckercb/tags.h>

namespace gr::tuckercb
{
namespace
{

class channel_source_impl : public channel_source, public slot_block
{
public:
    channel_source_impl(const kernel::layout& layout,
                        const kernel::antenna_array& array,
                        const kernel::channel_settings& settings,
                        std::int64_t drop_slots,
                        bool tag_correlation,
                        std::uint64_t first_drop)
        : gr::sync_block("channel_source",
                         gr::io_signature::make(0, 0, 0),
                         channel_ports(1, 2, layout.item_length())),
          d_layout(layout), d_channel(array, settings, first_drop),
          d_drop_slots(kernel::in_range(
              name(), "drop_slots", drop_slots, 0, std::int64_t{ 1 } << 62)),
          d_tag_correlation(tag_correlation), d_next_drop(first_drop)
    {
    }

    kernel::channel_settings settings() override
    {
        const auto held = lock();
        return d_channel.settings();
    }

    std::optional<double> long_term_snr() override
    {
        const auto held = lock();
        return d_channel.long_term_snr();
    }

    void set_spread(double degrees) override
    {
        const auto held = lock();
        d_channel.set_spread(degrees);
        d_correlation_changed = true;
    }

    void set_doppler(std::optional<double> cycles_per_slot) override
    {
        const auto held = lock();
        d_channel.set_doppler(cycles_per_slot);
    }

    void set_speed(std::optional<double> km_per_hour) override
    {
        const auto held = lock();
        d_channel.set_speed(km_per_hour);
    }

    void set_estimation_snr(std::optional<double> decibels) override
    {
        const auto held = lock();
        d_channel.set_estimation_snr(decibels);
    }

private:
    void process(const slot_run& run) override
    {
        auto* const measured = run.output<gr_complex>(0);
        auto* const truth = run.outputs.size() > 1 ? run.output<gr_complex>(1) : measured;
        for (; d_described_ports < run.outputs.size(); ++d_described_ports) {
            send_tag(d_described_ports, run.first, tags::layout(), to_pmt(d_layout));
        }
        for (std::size_t slot = 0; slot < run.slots;) {
            if (d_slots == 0 || (d_drop_slots > 0 && d_slots % d_drop_slots == 0)) {
                send_tag(
                    0, run.first + slot, tags::drop(), pmt::from_uint64(d_next_drop));
                d_channel.start_drop(d_next_drop++);
                d_correlation_changed = true;
            }
            if (d_tag_correlation && std::exchange(d_correlation_changed, false)) {
                send_tag(0,
                         run.first + slot,
                         tags::correlation(),
                         to_pmt(d_channel.item_correlation()));
            }
            const auto left = static_cast<std::int64_t>(run.slots - slot);
            const std::int64_t count =
                d_drop_slots > 0 ? std::min(left, d_drop_slots - d_slots % d_drop_slots)
                                 : left;
            d_channel.next_slots(
                count, d_layout.item(truth, slot), d_layout.item(measured, slot));
            slot += count;
            d_slots += count;
        }
    }

    kernel::layout d_layout;
    kernel::cluster_channel d_channel;
    std::int64_t d_drop_slots;
    bool d_tag_correlation;
    std::uint64_t d_next_drop;
    unsigned d_described_ports = 0;
    std::int64_t d_slots = 0;
    bool d_correlation_changed = false;
};

} // namespace

channel_source::sptr channel_source::make(const kernel::antenna_array& array,
                                          const kernel::channel_settings& settings,
                                          std::int64_t drop_slots,
                                          bool tag_correlation,
                                          std::uint64_t first_drop)
{
    return gnuradio::make_block_sptr<channel_source_impl>(
        kernel::layout(
            array.shape(), settings.subbands, settings.receivers, "channel_source"),
        array,
        settings,
        drop_slots,
        tag_correlation,
        first_drop);
}

} // namespace gr::tuckercb
