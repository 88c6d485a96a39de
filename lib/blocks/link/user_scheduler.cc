// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/user_scheduler.h>

#include "blocks/slot_block.h"
#include "checks.h"

#include <gnuradio/tuckercb/kernel/scheduler.h>

namespace gr::tuckercb
{
namespace
{

gr::io_signature::sptr directions_and_qualities(const kernel::layout& layout, int users)
{
    std::vector<int> sizes(users, item_size<gr_complex>(layout.item_length()));
    sizes.push_back(layout.receivers());
    return gr::io_signature::makev(2 * users, 2 * users, sizes);
}

class user_scheduler_impl : public user_scheduler, public slot_block
{
public:
    user_scheduler_impl(const kernel::layout& layout,
                        int users,
                        double snr,
                        kernel::scheduler picker)
        : gr::sync_block("user_scheduler",
                         directions_and_qualities(layout, users),
                         channel_ports(users, users, layout.item_length())),
          slot_block(layout), d_layout(layout), d_scheduler(std::move(picker))
    {
        user_scheduler_impl::set_snr(snr);
    }

    void set_snr(double decibels) override
    {
        const auto held = lock();
        d_snr = kernel::in_range(name(), "snr (dB)", decibels, -300.0, 300.0);
    }

private:
    void process(const slot_run& run) override
    {
        const std::size_t users = run.outputs.size();
        const int layers = d_layout.receivers();
        std::vector<const gr_complex*> directions(users);
        std::vector<gr_complex*> beams(users);
        kernel::bytes qualities(users * layers);
        for (std::size_t slot = 0; slot < run.slots; ++slot) {
            for (std::size_t user = 0; user < users; ++user) {
                directions[user] = d_layout.item(run.input<gr_complex>(user), slot);
                beams[user] = d_layout.item(run.output<gr_complex>(user), slot);
                std::copy_n(run.input<std::uint8_t>(users + user) + slot * layers,
                            layers,
                            &qualities[user * layers]);
            }
            d_scheduler.serve(directions.data(), qualities.data(), d_snr, beams.data());
        }
    }

    kernel::layout d_layout;
    kernel::scheduler d_scheduler;
    double d_snr = 0.0;
};

} // namespace

user_scheduler::sptr user_scheduler::make(
    const kernel::layout& layout, int users, double snr, int most_served, double memory)
{
    kernel::scheduler picker(layout, users, most_served, memory);
    return gnuradio::make_block_sptr<user_scheduler_impl>(
        layout, users, snr, std::move(picker));
}

} // namespace gr::tuckercb
