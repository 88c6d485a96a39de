// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "coding/model_code.h"
#include "statistics/exact_format.h"

namespace gr::tuckercb::kernel
{

/// How a scheme's decompositions travel: exactly, or within its `statistics_bits`.
class parts_format
{
public:
    parts_format(const scheme& owner, std::vector<parts_layout> layouts);

    /// The real numbers that the decompositions are free to choose.
    int numbers() const;

    /// Each decomposition comes with its correlation, from which the powers are taken
    /// anew along the factors as they will be decoded.
    bytes pack(const std::vector<tucker_parts>& parts,
               const std::vector<matrix>& correlations) const;

    std::vector<tucker_parts> unpack(const bytes& payload) const;

private:
    std::vector<parts_layout> d_layouts;
    std::vector<model_shape> d_shapes;
    std::optional<std::size_t> d_budget;
};

} // namespace gr::tuckercb::kernel
