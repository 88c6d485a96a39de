// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/algebra.h"
#include "kernel/checks.h"
#include "kernel/schemes/options.h"
#include "kernel/schemes/rotated_scheme.h"
#include "kernel/statistics/correlation.h"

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
        const std::int64_t rank = integer_option(*this, "rank");
        d_rank = static_cast<int>(options().count("rank") > 0
                                      ? in_range(name(), "rank", rank, 1, item_length())
                                      : std::min<std::int64_t>(rank, item_length()));
        set_layout({ { item_length() }, { d_rank } });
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

} // namespace

scheme::sptr make_svd(const scheme_settings& settings)
{
    return std::make_shared<svd>(settings);
}

} // namespace gr::tuckercb::kernel
