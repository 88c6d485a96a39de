// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/slot_block.h"

#include <gnuradio/tuckercb/kernel/scheme.h>

namespace gr::tuckercb
{

/// Returns the scheme, and refuses a null one.
kernel::scheme::sptr required(const std::string& who, kernel::scheme::sptr scheme);

gr::io_signature::sptr report_port(const kernel::scheme& scheme);

/// The codebook that the `statistics` tags of a stream have put in force.
class codebook_in_force
{
public:
    explicit codebook_in_force(kernel::scheme::sptr scheme) : d_scheme(std::move(scheme))
    {
    }

    /// Refuses a bad value, and then keeps the codebook that it has.
    void update(const pmt::pmt_t& statistics);

    const kernel::codebook& get();

private:
    kernel::scheme::sptr d_scheme;
    kernel::codebook::sptr d_codebook;
};

} // namespace gr::tuckercb
