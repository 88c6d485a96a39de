// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/channel_estimator.h>

#include "blocks/slot_block.h"
#include "checks.h"
#include "radio/sounding.h"

#include <gnuradio/tuckercb/tags.h>

namespace gr::tuckercb
{
namespace
{

class channel_estimator_impl : public channel_estimator, public slot_block
{
public:
    explicit channel_estimator_impl(const kernel::waveform& format)
        : gr::sync_block("channel_estimator",
                         channel_ports(1, 1, format.frame_symbols() * format.fft_size),
                         gr::io_signature::makev(
                             1,
                             2,
                             { item_size<gr_complex>(format.antennas * format.subbands),
                               item_size<float>(1) })),
          d_format(format), d_sounding(format)
    {
    }

private:
    void process(const slot_run& run) override
    {
        if (std::exchange(d_is_new, false)) {
            send_tag(0,
                     run.first,
                     tags::layout(),
                     to_pmt(kernel::layout({ d_format.antennas }, d_format.subbands)));
        }
        const int size = d_format.antennas * d_format.subbands;
        for (std::size_t slot = 0; slot < run.slots; ++slot) {
            const auto* const frame = run.input<gr_complex>(0) +
                                      slot * d_format.frame_symbols() * d_format.fft_size;
            auto* const channel = run.output<gr_complex>(0) + slot * size;
            d_sounding.estimate(frame, channel);
            if (!kernel::has_direction(channel, size)) {
                count_bad_slot(run.first + slot, "the pilots are all zero or not finite");
            }
            if (auto* const noise = run.output<float>(1)) {
                noise[slot] = static_cast<float>(d_sounding.noise_power(frame));
            }
        }
    }

    kernel::waveform d_format;
    kernel::sounding d_sounding;
    bool d_is_new = true;
};

} // namespace

channel_estimator::sptr channel_estimator::make(const kernel::waveform& waveform)
{
    return gnuradio::make_block_sptr<channel_estimator_impl>(waveform);
}

} // namespace gr::tuckercb
