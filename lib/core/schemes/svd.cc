// SPDX-License-Identifier: GPL-3.0-or-later
#include "algebra.h"
#include "checks.h"
#include "schemes/rotated_scheme.h"
#include "statistics/correlation.h"

#include <gnuradio/tuckercb/kernel/registry.h>

namespace gr::tuckercb::kernel
{
namespace
{

/// Rotation by the leading eigenvectors only.
class svd : public rotated_scheme
{
public:
    explicit svd(const scheme_settings& settings) : rotated_scheme(settings)
    {
        const std::int64_t rank = settings.whole_option("rank");
        d_rank = static_cast<int>(options().count("rank") > 0
                                      ? in_range(name(), "rank", rank, 1, item_length())
                                      : std::min<std::int64_t>(rank, item_length()));
        set_parts({ { item_length() }, { d_rank } });
    }

private:
    tucker_parts decompose(const matrix& correlation) const override
    {
        tucker_parts parts = tucker_decompose(correlation, { item_length() });
        parts.factors[0] = to_matrix(view(parts.factors[0]).leftCols(d_rank));
        parts.powers.resize(d_rank);
        parts.mismatch = relative_mismatch(
            view(correlation).squaredNorm(), parts.powers, parts.powers);
        return parts;
    }

    int d_rank;
};

const registered<svd>
    svd_entry("svd",
              "a codebook rotated by the leading eigenvectors",
              scheme_entry::narrow,
              { { "rank", 4 }, { "base", "random" }, { "search", "exact" } });

} // namespace
} // namespace gr::tuckercb::kernel
