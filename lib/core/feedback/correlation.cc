// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/kernel/correlation.h>

#include "checks.h"
#include "statistics/correlation.h"
#include "statistics/spectrum.h"
#include "statistics/timing.h"

#include <algorithm>

namespace gr::tuckercb::kernel
{

namespace
{

matrix
checked_matrix(const std::string& who, const tensor_shape& shape, const matrix& given)
{
    const int length = layout::of_shape(who, shape).item_length();
    if (length > max_antennas) {
        refuse(who,
               "a correlation matrix may have ",
               max_antennas,
               " rows, but an item has ",
               length,
               " values; give snapshots instead");
    }
    if (given.rows() != given.columns() && given.columns() == length) {
        refuse(who,
               "the correlation is ",
               given.rows(),
               "x",
               given.columns(),
               ", but must be square; channels are given as snapshots");
    }
    auto [values, scale] = checked_correlation(who, given, shape);
    return scale > 0.0 ? std::move(values) : matrix::identity(length);
}

correlation_factor checked_rows(const std::string& who,
                                const tensor_shape& shape,
                                const correlation_factor& given,
                                bool aligned)
{
    const layout own = layout::of_shape(who, shape);
    if (given.antennas != own.antennas() ||
        (own.subbands() > 1 && given.subbands != own.subbands())) {
        refuse(who,
               "shape ",
               to_string(shape),
               " has ",
               own.description(),
               ", but the correlation has ",
               given.antennas,
               " in ",
               given.subbands);
    }
    if (given.rows.size() %
            layout::flat(who, given.antennas, given.subbands).item_length() !=
        0) {
        refuse(who, "the correlation's factor ends in the middle of a row");
    }
    const std::size_t count = given.rows.size() / own.item_length();
    bool any = false;
    for (std::size_t number = 0; number < count; ++number) {
        const sample* const row = own.item(given.rows.data(), number);
        if (!is_finite(row, own.item_length())) {
            refuse(who, "the correlation holds NaN or Inf");
        }
        any = any || has_direction(row, own.item_length());
    }
    if (!any || given.slopes.empty() || own.subbands() == 1 || aligned) {
        return { own.antennas(),
                 own.subbands(),
                 any ? given.rows : std::vector<sample>() };
    }
    if (given.slopes.size() != count ||
        !std::all_of(given.slopes.begin(), given.slopes.end(), [](float slope) {
            return std::isfinite(slope);
        })) {
        refuse(who, "the correlation's factor needs one finite slope for each row");
    }
    return { own.antennas(), own.subbands(), with_timing_offsets(given) };
}

} // namespace

correlation correlation::checked(const std::string& who,
                                 const tensor_shape& shape,
                                 bool aligned) const
{
    return visit(
        [&](const matrix& values) {
            return correlation(checked_matrix(who, shape, values));
        },
        [&](const correlation_factor& rows) {
            return correlation(checked_rows(who, shape, rows, aligned));
        });
}

std::vector<sample> correlation::snapshots() const
{
    const Eigen::MatrixXcf columns = visit(
        [](const matrix& values) -> Eigen::MatrixXcf {
            const double scale = std::sqrt(view(values).trace().real());
            return (scale * spectrum_of_correlation(values).factor).cast<sample>();
        },
        [](const correlation_factor& factor) -> Eigen::MatrixXcf {
            const int length = factor.item_length();
            return Eigen::Map<const Eigen::MatrixXcf>(
                factor.rows.data(),
                length,
                static_cast<Eigen::Index>(factor.rows.size()) / length);
        });
    const Eigen::VectorXcf scaled =
        std::sqrt(static_cast<float>(columns.cols())) * columns.reshaped();
    return { scaled.begin(), scaled.end() };
}

} // namespace gr::tuckercb::kernel
