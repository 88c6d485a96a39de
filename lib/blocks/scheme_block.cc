// SPDX-License-Identifier: GPL-3.0-or-later
#include "scheme_block.h"

#include "blocks/tag_values.h"
#include "kernel/checks.h"

namespace gr::tuckercb
{

kernel::scheme::sptr required(const std::string& who, kernel::scheme::sptr scheme)
{
    if (!scheme) {
        kernel::refuse(who, "the scheme is missing");
    }
    return scheme;
}

gr::io_signature::sptr report_port(const kernel::scheme& scheme)
{
    return gr::io_signature::make(1, 1, scheme.report_bytes());
}

void codebook_in_force::update(const pmt::pmt_t& statistics)
{
    d_codebook = d_scheme->codebook_from(message_from(statistics));
}

const kernel::codebook& codebook_in_force::get()
{
    if (!d_codebook) {
        d_codebook = d_scheme->initial_codebook();
    }
    return *d_codebook;
}

} // namespace gr::tuckercb
