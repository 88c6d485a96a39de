// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/channel_quality.h>

#include "blocks/slot_block.h"
#include "kernel/layers/receiver.h"
#include "kernel/station/quality_byte.h"

namespace gr::tuckercb
{
namespace
{

class channel_quality_impl : public channel_quality, public slot_block
{
public:
    channel_quality_impl(const kernel::layout& layout, const kernel::layout& directions)
        : gr::sync_block("channel_quality",
                         gr::io_signature::makev(
                             2,
                             2,
                             { item_size<gr_complex>(layout.item_length()),
                               item_size<gr_complex>(directions.item_length()) }),
                         gr::io_signature::make(1, 1, directions.receivers())),
          slot_block(layout), d_layout(layout), d_directions(directions)
    {
    }

private:
    bool take_tag(const gr::tag_t& /*tag*/) override { return false; }

    void process(const slot_run& run) override
    {
        auto* bytes = run.output<std::uint8_t>(0);
        for (std::size_t slot = 0; slot < run.slots; ++slot) {
            for (int layer = 0; layer < d_directions.receivers(); ++layer) {
                *bytes++ = measure(d_layout.item(run.input<gr_complex>(0), slot),
                                   d_directions.item(run.input<gr_complex>(1), slot),
                                   layer)
                               .pack();
            }
        }
    }

    kernel::layer_quality
    measure(const gr_complex* channel, const gr_complex* direction, int layer) const
    {
        const int antennas = d_layout.antennas();
        double along = 0.0;
        double whole = 0.0;
        for (int subband = 0; subband < d_layout.subbands(); ++subband) {
            const Eigen::MatrixXcd columns =
                kernel::columns_of(d_layout, channel, subband);
            const Eigen::MatrixXcd weights = kernel::product(
                columns.adjoint(),
                kernel::widen(d_directions.subband(direction, subband, layer), antennas)
                    .normalized());
            along += weights.squaredNorm();
            whole += kernel::product(columns, weights.normalized()).squaredNorm();
        }
        return { along / antennas / d_layout.subbands(),
                 std::max(whole / along - 1.0, 1e-9) };
    }

    kernel::layout d_layout;
    kernel::layout d_directions;
};

} // namespace

channel_quality::sptr channel_quality::make(const kernel::layout& layout, int layers)
{
    return gnuradio::make_block_sptr<channel_quality_impl>(
        layout, layout.of_layers(layers, "channel_quality"));
}

} // namespace gr::tuckercb
