// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/layout.h>
#include <gnuradio/tuckercb/link_block.h>

namespace gr::tuckercb
{

/// For each user, a direction in and a unit-norm beam out, as `kernel::precoder` defines.
class TUCKERCB_API zf_precoder : virtual public link_block
{
public:
    using sptr = std::shared_ptr<zf_precoder>;

    /// `method` is `zf`, `rzf` or `mf`. Only `rzf` uses `regularization`. Each subband
    /// of an item gets beams of its own, each of unit norm. The layout is that of the
    /// directions, and each layer is a stream of its own.
    static sptr make(const kernel::layout& layout,
                     int users,
                     const std::string& method = "zf",
                     double regularization = 0.01);
    static sptr make(int antennas,
                     int users,
                     const std::string& method = "zf",
                     double regularization = 0.01,
                     int subbands = 1);

    virtual double regularization() = 0;
    virtual void set_regularization(double regularization) = 0;
};

} // namespace gr::tuckercb
