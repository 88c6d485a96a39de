// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/zf_precoder.h>

#include "blocks/slot_block.h"
#include "kernel/checks.h"
#include "kernel/precoding/twin_finder.h"

#include <gnuradio/tuckercb/kernel/precoder.h>

namespace gr::tuckercb
{
namespace
{

class zf_precoder_impl : public zf_precoder, public slot_block
{
public:
    zf_precoder_impl(int antennas,
                     int subbands,
                     int users,
                     const kernel::precoder& precoder)
        : gr::sync_block("zf_precoder",
                         channel_ports(users, users, antennas * subbands),
                         channel_ports(users, users, antennas * subbands)),
          slot_block(item_layout{ antennas, subbands }), d_antennas(antennas),
          d_subbands(subbands), d_precoder(precoder), d_twins(antennas * subbands, users),
          d_directions(users), d_beams(users)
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
            int not_finite = 0;
            for (int subband = 0; subband < d_subbands; ++subband) {
                const std::size_t first = (slot * d_subbands + subband) * d_antennas;
                for (std::size_t user = 0; user < d_beams.size(); ++user) {
                    d_directions[user] = run.input<gr_complex>(user) + first;
                    d_beams[user] = run.output<gr_complex>(user) + first;
                }
                if (subband == 0) {
                    look_for_twins();
                }
                not_finite += d_precoder.beams(d_directions.data(), d_beams.data());
            }
            if (not_finite > 0) {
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

    int d_antennas;
    int d_subbands;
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
    kernel::item_length_of("zf_precoder", antennas, subbands);
    return gnuradio::make_block_sptr<zf_precoder_impl>(
        antennas,
        subbands,
        users,
        kernel::precoder(antennas, users, method, regularization));
}

} // namespace gr::tuckercb
