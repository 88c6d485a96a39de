// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/statistics/exact_format.h"

#include <gnuradio/tuckercb/kernel/scheme.h>

namespace gr::tuckercb::kernel
{

/// How a scheme's decompositions travel.
class parts_format
{
public:
    parts_format(const scheme& /*owner*/, std::vector<parts_layout> layouts)
        : d_layouts(std::move(layouts))
    {
    }

    /// The real numbers that the decompositions are free to choose.
    int numbers() const
    {
        int count = 0;
        for (const parts_layout& layout : d_layouts) {
            count += layout.free_numbers();
        }
        return count;
    }

    bytes pack(const std::vector<tucker_parts>& parts,
               const std::vector<matrix>& /*correlations*/) const
    {
        return pack_exact(parts);
    }
    std::vector<tucker_parts> unpack(const bytes& payload) const
    {
        return unpack_exact(payload, d_layouts);
    }

private:
    std::vector<parts_layout> d_layouts;
};

} // namespace gr::tuckercb::kernel
