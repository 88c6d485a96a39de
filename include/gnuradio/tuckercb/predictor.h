// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/predictor.h>
#include <gnuradio/tuckercb/link_block.h>

namespace gr::tuckercb
{

/// `kernel::predictor` on a stream: a channel in, its forecast out. A `drop` tag makes it
/// forget.
class TUCKERCB_API predictor : virtual public link_block
{
public:
    using sptr = std::shared_ptr<predictor>;

    static sptr make(const kernel::layout& layout, int ahead = 1);

    /// `kernel::predictor::predict` outside a flowgraph, with the block's memory.
    virtual std::vector<std::size_t>
    predict(const gr_complex* channels, std::size_t slots, gr_complex* forecasts) = 0;

    virtual void restart() = 0;
    virtual int ahead() = 0;

    /// Another value makes it start afresh.
    virtual void set_ahead(int slots) = 0;

    virtual kernel::layout layout() = 0;
    virtual void serialize(kernel::archive& state) = 0;
};

} // namespace gr::tuckercb
