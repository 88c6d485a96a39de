// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/sample_channel.h>

#include "blocks/slot_block.h"

namespace gr::tuckercb
{
namespace
{

class sample_channel_impl : public sample_channel, public slot_block
{
public:
    sample_channel_impl(int antennas,
                        int users,
                        std::unique_ptr<kernel::sample_channel> channel)
        : gr::sync_block("sample_channel",
                         channel_ports(antennas, antennas, 1),
                         channel_ports(users, users, 1)),
          slot_block({}, tag_route::mixed), d_channel(std::move(channel))
    {
        set_history(d_channel->taps());
        for (int user = 0; user < users && d_channel->settings().faults.buffer > 0;
             ++user) {
            set_min_output_buffer(user, d_channel->settings().faults.buffer);
        }
    }

    kernel::matrix
    response(int user, std::uint64_t at, const std::vector<double>& frequencies) override
    {
        const auto held = lock();
        return d_channel->response(user, at, frequencies);
    }

    void set_snr(double decibels) override
    {
        const auto held = lock();
        d_channel->set_snr(decibels);
    }

    void set_doppler(double cycles_per_sample) override
    {
        const auto held = lock();
        d_channel->set_doppler(cycles_per_sample);
    }

    void set_frequency_offset(double cycles_per_sample) override
    {
        const auto held = lock();
        d_channel->set_frequency_offset(cycles_per_sample);
    }

private:
    void process(const slot_run& run) override
    {
        d_channel->process(complex_inputs(run.inputs).data(),
                           complex_outputs(run.outputs).data(),
                           run.slots);
    }

    std::unique_ptr<kernel::sample_channel> d_channel;
};

} // namespace

sample_channel::sptr sample_channel::make(const kernel::antenna_array& array,
                                          const kernel::sample_channel_settings& settings)
{
    return gnuradio::make_block_sptr<sample_channel_impl>(
        array.antennas(),
        settings.users,
        std::make_unique<kernel::sample_channel>(array, settings));
}

} // namespace gr::tuckercb
