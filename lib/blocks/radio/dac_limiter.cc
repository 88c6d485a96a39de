// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/dac_limiter.h>

#include "blocks/radio/start_time.h"
#include "blocks/slot_block.h"
#include "radio/ofdm_modulator.h"
#include "simd/overlap.h"

namespace gr::tuckercb
{
namespace
{

class dac_limiter_impl : public dac_limiter, public slot_block
{
public:
    dac_limiter_impl(int antennas, std::optional<double> start_time)
        : gr::sync_block("dac_limiter",
                         channel_ports(antennas, antennas, 1),
                         channel_ports(antennas, antennas, 1)),
          d_start(name(), start_time)
    {
    }

private:
    void begin_stream() override
    {
        const std::optional<pmt::pmt_t> time = d_start.due(*this);
        for (int antenna = 0; time && antenna < output_signature()->max_streams();
             ++antenna) {
            add_item_tag(antenna, nitems_written(antenna), tags::radio().tx_time, *time);
        }
    }

    void process(const slot_run& run) override
    {
        for (std::size_t antenna = 0; antenna < run.outputs.size(); ++antenna) {
            const auto* const input = run.input<gr_complex>(antenna);
            auto* const output = run.output<gr_complex>(antenna);
            if (kernel::scale_within_unit_circle(input, 1.0F, run.slots, output)) {
                continue;
            }
            for (std::size_t i = 0; i < run.slots; ++i) {
                if (kernel::limit_to_full_scale(output + i, 1) > 0) {
                    count_bad_slot(run.first + i,
                                   "a sample is beyond full scale, and is limited");
                }
            }
        }
    }

    tuckercb::start_time d_start;
};

} // namespace

dac_limiter::sptr dac_limiter::make(int antennas, std::optional<double> start_time)
{
    return gnuradio::make_block_sptr<dac_limiter_impl>(
        kernel::in_range("dac_limiter", "antennas", antennas, 1, kernel::max_antennas),
        start_time);
}

} // namespace gr::tuckercb
