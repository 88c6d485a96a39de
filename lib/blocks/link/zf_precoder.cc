// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/zf_precoder.h>

#include "blocks/slot_block.h"
#include "station/twin_finder.h"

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
          d_twins(layout.item_length(), users), d_directions(users), d_beams(users)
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
            for (std::size_t user = 0; user < run.inputs.size(); ++user) {
                d_directions[user] = d_layout.item(run.input<gr_complex>(user), slot);
                d_beams[user] = d_layout.item(run.output<gr_complex>(user), slot);
            }
            look_for_twins();
            if (d_precoder.beams(d_layout, d_directions.data(), d_beams.data()) > 0) {
                count_bad_slot(run.first + slot,
                               "a direction is not finite, and gets a zero beam");
            }
        }
    }

    void look_for_twins()
    {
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
