// SPDX-License-Identifier: GPL-3.0-or-later
#include "schemes/base_codebook.h"
#include "schemes/rotated_codebook.h"

#include <gnuradio/tuckercb/kernel/registry.h>

namespace gr::tuckercb::kernel
{
namespace
{

/// The base codebook, unrotated.
class rvq : public scheme
{
public:
    explicit rvq(const scheme_settings& settings)
        : scheme(settings), d_base(*this, item_length(), bits(), seed())
    {
    }

    codebook::sptr initial_codebook() const override
    {
        return plain_codebook(d_base.table(), bits());
    }

private:
    base_codebook d_base;
};

const registered<rvq> rvq_entry("rvq",
                                "the base codebook, unrotated",
                                scheme_entry::narrow,
                                { { "base", "random" } });

} // namespace
} // namespace gr::tuckercb::kernel
