// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/beamformer.h>

#include "blocks/slot_block.h"
#include "checks.h"

#include <gnuradio/tuckercb/kernel/beamformer.h>
#include <gnuradio/tuckercb/radio_tags.h>

namespace gr::tuckercb
{
namespace
{

class beamformer_impl : public beamformer, public slot_block
{
public:
    beamformer_impl(int antennas, int users, int bins, kernel::beamformer weights)
        : gr::sync_block("beamformer",
                         channel_ports(users, users, bins),
                         channel_ports(antennas, antennas, bins)),
          slot_block({}, tag_route::mixed), d_kernel(std::move(weights))
    {
    }

    void set_beams(const std::vector<gr_complex>& beams) override
    {
        const auto held = lock();
        d_kernel.set_beams(beams.data(), beams.size());
        d_beams.arrived();
    }

private:
    bool take_tag(const gr::tag_t& tag) override
    {
        if (tag.key != tags::radio().beams) {
            return true;
        }
        d_beams.arrived();
        if (!pmt::is_c32vector(tag.value)) {
            kernel::refuse("beams", "the value must be a c32vector");
        }
        std::size_t count = 0;
        const gr_complex* const beams = pmt::c32vector_elements(tag.value, count);
        d_kernel.set_beams(beams, count);
        return false;
    }

    void process(const slot_run& run) override
    {
        if (d_beams.overdue(run.slots, timeout())) {
            count_bad_tag(std::to_string(timeout()) +
                          " symbols came without a `beams` tag or a call of set_beams()");
        }
        d_kernel.process(complex_inputs(run.inputs).data(),
                         complex_outputs(run.outputs).data(),
                         run.slots);
    }

    kernel::beamformer d_kernel;
    awaited d_beams;
};

} // namespace

beamformer::sptr
beamformer::make(int antennas, int users, const std::vector<int>& bin_subbands)
{
    return gnuradio::make_block_sptr<beamformer_impl>(
        antennas,
        users,
        static_cast<int>(bin_subbands.size()),
        kernel::beamformer(antennas, users, bin_subbands));
}

} // namespace gr::tuckercb
