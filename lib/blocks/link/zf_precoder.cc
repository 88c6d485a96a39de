// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/zf_precoder.h>

#include "blocks/slot_block.h"
#include "kernel/station/twin_finder.h"

#include <gnuradio/tuckercb/kernel/precoder.h>

namespace gr::tuckercb
{
namespace
{

class zf_precoder_impl : public zf_precoder, public slot_block
{
public:
    zf_precoder_impl(const kernel::layout& layout,
                     int users,
                     const kernel::precoder& precoder)
        : gr::sync_block("zf_precoder",
                         channel_ports(users, users, layout.item_length()),
                         channel_ports(users, users, layout.item_length())),
          slot_block(layout), d_layout(layout), d_precoder(precoder),
          d_twins(layout.item_length(), users), d_directions(users * layout.receivers()),
          d_beams(d_directions.size())
    {
    }

    double regularization() override
    {
        const auto held = lock();
        return d_precoder.regularization();
    }

    void set_regularization(double regularization) override
    {
        const auto held = lock();
        d_precoder.set_regularization(regularization);
    }

private:
    void process(const slot_run& run) override
    {
        for (std::size_t slot = 0; slot < run.slots; ++slot) {
            look_for_twins(run, slot);
            int not_finite = 0;
            for (int subband = 0; subband < d_layout.subbands(); ++subband) {
                const int layers = d_layout.receivers();
                for (int stream = 0; stream < static_cast<int>(d_beams.size());
                     ++stream) {
                    const auto place = [&](auto* items) {
                        return d_layout.subband(
                            d_layout.item(items, slot), subband, stream % layers);
                    };
                    d_directions[stream] = place(run.input<gr_complex>(stream / layers));
                    d_beams[stream] = place(run.output<gr_complex>(stream / layers));
                }
                not_finite += d_precoder.beams(d_directions.data(), d_beams.data());
            }
            if (not_finite > 0) {
                count_bad_slot(run.first + slot,
                               "a direction is not finite, and gets a zero beam");
            }
        }
    }

    void look_for_twins(const slot_run& run, std::size_t slot)
    {
        for (std::size_t user = 0; user < run.inputs.size(); ++user) {
            d_directions[user] = d_layout.item(run.input<gr_complex>(user), slot);
        }
        if (const auto twins = d_twins.find(d_directions.data())) {
            count_lasting_fault(
                "inputs " + std::to_string(twins->first) + " and " +
                std::to_string(twins->second) +
                " are identical, so no beam can tell the users apart; give "
                "each source its own `user`");
        }
    }

    kernel::layout d_layout;
    kernel::precoder d_precoder;
    kernel::twin_finder d_twins;
    std::vector<const gr_complex*> d_directions;
    std::vector<gr_complex*> d_beams;
};

} // namespace

zf_precoder::sptr zf_precoder::make(int antennas,
                                    int users,
                                    const std::string& method,
                                    double regularization,
                                    int subbands)
{
    return make(kernel::layout::flat("zf_precoder", antennas, subbands),
                users,
                method,
                regularization);
}

zf_precoder::sptr zf_precoder::make(const kernel::layout& layout,
                                    int users,
                                    const std::string& method,
                                    double regularization)
{
    return gnuradio::make_block_sptr<zf_precoder_impl>(
        layout,
        users,
        kernel::precoder(
            layout.antennas(), users, method, regularization, layout.receivers()));
}

} // namespace gr::tuckercb
