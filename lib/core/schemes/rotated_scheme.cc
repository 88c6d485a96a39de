// SPDX-License-Identifier: GPL-3.0-or-later
#include "rotated_scheme.h"

#include "schemes/rotated_codebook.h"

namespace gr::tuckercb::kernel
{

rotated_scheme::rotated_scheme(const scheme_settings& settings)
    : scheme(settings), d_base(*this, item_length(), bits(), seed()),
      d_search(search_kind_of(*this))
{
}

void rotated_scheme::set_parts(const parts_layout& parts)
{
    d_format.emplace(*this, std::vector{ parts });
}

int rotated_scheme::statistics_numbers() const { return d_format->numbers(); }

codebook::sptr rotated_scheme::initial_codebook() const
{
    return plain_codebook(d_base.table(), bits(), d_search);
}

codebook::sptr rotated_scheme::rotate(tucker_parts rotation) const
{
    return rotated_codebook(d_base.table(), bits(), std::move(rotation), d_search);
}

statistics_update rotated_scheme::fit(const matrix& correlation) const
{
    const tucker_parts parts = decompose(correlation);
    return { d_format->pack({ parts }, { correlation }), parts.mismatch, parts.powers };
}

codebook::sptr rotated_scheme::build(const bytes& payload) const
{
    return rotate(d_format->unpack(payload).front());
}

} // namespace gr::tuckercb::kernel
