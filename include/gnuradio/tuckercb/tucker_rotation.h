// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/scheme.h>
#include <gnuradio/tuckercb/link_block.h>

namespace gr::tuckercb
{

/// Passes channels through, and turns each `correlation` tag into a `statistics` tag.
///
/// The optional outputs repeat the latest update in every slot: output 1 is its relative
/// mismatch, and output 2 its powers in dB below the strongest, strongest first.
class TUCKERCB_API tucker_rotation : virtual public link_block
{
public:
    using sptr = std::shared_ptr<tucker_rotation>;

    static sptr make(kernel::scheme::sptr scheme);

    /// An update takes effect `lag` slots after its correlation. Meanwhile another thread
    /// builds it, and the codebook for a quantizer that has the same scheme object. If
    /// that takes longer, the stream waits, so the bytes do not depend on the machine.
    static sptr make(kernel::scheme::sptr scheme, int lag);

    /// |R - R_hat| / |R| of the latest update; 0 before the first.
    virtual double mismatch() = 0;

    /// The `statistics` tags so far, and the bits in all of them.
    virtual std::uint64_t updates() = 0;
    virtual std::uint64_t bits_sent() = 0;
};

} // namespace gr::tuckercb
