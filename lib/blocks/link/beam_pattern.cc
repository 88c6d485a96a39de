// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/beam_pattern.h>

#include "blocks/slot_block.h"
#include "checks.h"

#include <gnuradio/tuckercb/kernel/beam_pattern.h>

namespace gr::tuckercb
{
namespace
{

class beam_pattern_impl : public beam_pattern, public slot_block
{
public:
    beam_pattern_impl(int antennas,
                      int points,
                      std::unique_ptr<kernel::beam_pattern> pattern)
        : gr::sync_block("beam_pattern",
                         channel_ports(1, 1, antennas),
                         gr::io_signature::make(1, 1, item_size<float>(points))),
          slot_block(kernel::layout({ antennas })), d_antennas(antennas),
          d_points(points), d_pattern(std::move(pattern))
    {
    }

private:
    bool take_tag(const gr::tag_t& tag) override { return !describes_stream(tag); }

    void process(const slot_run& run) override
    {
        for (std::size_t slot = 0; slot < run.slots; ++slot) {
            const auto* const channel = run.input<gr_complex>(0) + slot * d_antennas;
            d_pattern->gains(channel, run.output<float>(0) + slot * d_points);
            if (!kernel::is_finite(channel, d_antennas)) {
                count_bad_slot(run.first + slot, "the channel is not finite");
            }
        }
    }

    int d_antennas;
    int d_points;
    std::unique_ptr<kernel::beam_pattern> d_pattern;
};

} // namespace

beam_pattern::sptr beam_pattern::make(const kernel::antenna_array& array,
                                      const std::string& axis,
                                      int points)
{
    return gnuradio::make_block_sptr<beam_pattern_impl>(
        array.antennas(),
        points,
        std::make_unique<kernel::beam_pattern>(array, axis, points));
}

} // namespace gr::tuckercb
