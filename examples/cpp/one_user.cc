// SPDX-License-Identifier: GPL-3.0-or-later
/// One user's link as a C++ flowgraph, with the exact correlation.

#include <gnuradio/blocks/head.h>
#include <gnuradio/top_block.h>
#include <gnuradio/tuckercb/channel_source.h>
#include <gnuradio/tuckercb/codebook_dequantizer.h>
#include <gnuradio/tuckercb/codebook_quantizer.h>
#include <gnuradio/tuckercb/link_meter.h>
#include <gnuradio/tuckercb/tucker_rotation.h>
#include <gnuradio/tuckercb/zf_precoder.h>

#include <iostream>

int main()
{
    using namespace gr::tuckercb;

    const kernel::antenna_array array("ura:8x8");
    const auto scheme = kernel::scheme::make("tdc", array.shape(), /*bits=*/16);
    const auto channel =
        gr::blocks::head::make(array.antennas() * sizeof(gr_complex), 1000);
    const auto direction = codebook_dequantizer::make(scheme);
    const auto meter = link_meter::make(array.antennas(), /*users=*/1, /*snr=*/10.0);
    const std::vector<gr::basic_block_sptr> chain{
        channel_source::make(array, {}, /*drop_slots=*/0, /*tag_correlation=*/true),
        channel,
        tucker_rotation::make(scheme),
        codebook_quantizer::make(scheme),
        direction,
        zf_precoder::make(array.antennas(), /*users=*/1),
    };

    const auto graph = gr::make_top_block("one_user");
    for (std::size_t i = 1; i < chain.size(); ++i) {
        graph->connect(chain[i - 1], 0, chain[i], 0);
    }
    graph->connect(channel, 0, meter, 0);
    graph->connect(chain.back(), 0, meter, 1);
    graph->connect(direction, 0, meter, 2);
    graph->run();
    std::cout << "SGCS " << meter->mean().sgcs[0] << '\n';
}
