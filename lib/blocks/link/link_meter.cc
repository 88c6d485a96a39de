// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/link_meter.h>

#include "blocks/slot_block.h"

#include <algorithm>
#include <cmath>

namespace gr::tuckercb
{
namespace
{

constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

float decibels(double sinr)
{
    return static_cast<float>(10.0 * std::log10(std::max(sinr, 1e-10)));
}

gr::io_signature::sptr meter_inputs(const kernel::layout& layout, int layers, int users)
{
    std::vector<int> sizes(users, item_size<gr_complex>(layout.item_length()));
    sizes.push_back(item_size<gr_complex>(layout.with_receivers(layers).item_length()));
    return gr::io_signature::makev(2 * users, 3 * users, sizes);
}

class link_meter_impl : public link_meter, public slot_block
{
public:
    link_meter_impl(const kernel::layout& layout,
                    int layers,
                    int users,
                    kernel::link_meter meter)
        : gr::sync_block("link_meter",
                         meter_inputs(layout, layers, users),
                         gr::io_signature::makev(
                             0, 4, { item_size<float>(1), item_size<float>(users) })),
          slot_block(layout, tag_route::mixed), d_length(layout.item_length()),
          d_beam_length(layout.with_receivers(layers).item_length()), d_users(users),
          d_meter(std::move(meter))
    {
    }

    bool check_topology(int inputs, int /*outputs*/) override
    {
        d_has_directions = inputs == 3 * d_users;
        if (!d_has_directions && inputs != 2 * d_users) {
            d_logger->error("{} inputs are connected, but {} users need {}, or {} with "
                            "their directions",
                            inputs,
                            d_users,
                            2 * d_users,
                            3 * d_users);
            return false;
        }
        return true;
    }

    double snr() override
    {
        const auto held = lock();
        return d_meter.snr();
    }

    void set_snr(double decibels) override
    {
        const auto held = lock();
        d_meter.set_snr(decibels);
    }

    kernel::link_quality mean() override
    {
        const auto held = lock();
        kernel::link_quality quality = d_meter.mean();
        if (!d_has_directions) {
            quality.sgcs = quality.captured = quality.ranks =
                std::vector(d_users, unknown);
        }
        return quality;
    }

    std::uint64_t scored_slots() override
    {
        const auto held = lock();
        return d_meter.scored_slots();
    }

    void reset() override
    {
        const auto held = lock();
        d_meter.reset();
    }

private:
    void begin_stream() override { d_meter.forget_beams(); }

    bool take_tag(const gr::tag_t& tag) override { return !describes_stream(tag); }

    void process(const slot_run& run) override
    {
        const std::size_t users = d_users;
        std::vector<const gr_complex*> items(run.inputs.size());
        for (std::size_t slot = 0; slot < run.slots; ++slot) {
            for (std::size_t port = 0; port < items.size(); ++port) {
                items[port] = run.input<gr_complex>(port) +
                              slot * (port < users ? d_length : d_beam_length);
            }
            if ((run.first + slot) % 256 == 0) {
                look_for_twins(items);
            }
            const std::uint64_t bad_before = d_meter.bad_slots();
            write(run,
                  slot,
                  d_meter.measure(items.data(),
                                  &items[users],
                                  d_has_directions ? &items[2 * users] : nullptr));
            if (d_meter.bad_slots() > bad_before) {
                count_bad_slot(run.first + slot,
                               "a channel is all zero or an input is not finite; the "
                               "means leave it out");
            }
        }
    }

    /// The precoder sees only directions, which users who stand still may well share.
    void look_for_twins(const std::vector<const gr_complex*>& channels)
    {
        for (int user = 1; user < d_users && d_length > 1; ++user) {
            for (int other = 0; other < user; ++other) {
                if (std::equal(
                        channels[user], channels[user] + d_length, channels[other]) &&
                    kernel::has_direction(channels[user], d_length)) {
                    warn("two users' channels are identical; give each source its own "
                         "`user`");
                    return;
                }
            }
        }
    }

    void write(const slot_run& run,
               std::size_t slot,
               const kernel::link_quality& quality) const
    {
        if (auto* const sum_rate = run.output<float>(0)) {
            sum_rate[slot] = static_cast<float>(quality.sum_rate);
        }
        if (auto* const sinr = run.output<float>(1)) {
            std::transform(quality.sinr.begin(),
                           quality.sinr.end(),
                           sinr + slot * d_users,
                           decibels);
        }
        for (const auto& [port, figure] :
             { std::pair(2, &quality.sgcs), { 3, &quality.captured } }) {
            if (auto* const values = run.output<float>(port)) {
                std::transform(figure->begin(),
                               figure->end(),
                               values + slot * d_users,
                               [&](double value) {
                                   return static_cast<float>(d_has_directions ? value
                                                                              : unknown);
                               });
            }
        }
    }

    int d_length;
    int d_beam_length;
    int d_users;
    kernel::link_meter d_meter;
    std::atomic<bool> d_has_directions = false;
};

} // namespace

link_meter::sptr link_meter::make(
    const kernel::layout& layout, int users, double snr, int delay, int layers)
{
    kernel::link_meter meter(layout, layers, users, snr, delay);
    return gnuradio::make_block_sptr<link_meter_impl>(
        layout, layers, users, std::move(meter));
}

link_meter::sptr
link_meter::make(int antennas, int users, double snr, int delay, int subbands)
{
    return make(
        kernel::layout::flat("link_meter", antennas, subbands), users, snr, delay);
}

} // namespace gr::tuckercb
