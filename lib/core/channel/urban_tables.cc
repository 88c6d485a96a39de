// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel/urban_tables.h"

#include <algorithm>
#include <cmath>

namespace gr::tuckercb::kernel
{
namespace
{

/// Release 19 measured these anew: the means and deviations of DS, ASD, ASA and ZSA.
void revise(urban_column& column, const std::array<std::array<double, 2>, 4>& spreads)
{
    const std::array<std::size_t, 4> places{ lsp::ds, lsp::asd, lsp::asa, lsp::zsa };
    for (std::size_t i = 0; i < places.size(); ++i) {
        column.mean[places[i]] = spreads[i][0];
        column.deviation[places[i]] = spreads[i][1];
    }
}

// The columns are SF, K, DS, ASD, ASA, ZSD and ZSA. ZSD is filled in for each link.
// clang-format off
constexpr urban_column o2i_column{
    { 0, 0, -6.62, 1.25, 1.76, 0, 1.01 },
    { 7, 0,  0.32, 0.42, 0.16, 0, 0.43 },
    { 7, 1, 10, 11, 17, 25, 25 },
    {  0,
      -0.5, 0,
       0.2, 0,  0.4,
       0,   0,  0.4,  0,
       0,   0, -0.6, -0.2, 0,
       0,   0, -0.2,  0,   0.5, 0.5 },
    2.2, 9, 5, 4, 12, 1.146, 1.104, 11, 5, 8, 3 };

/// `f` is log10 of the carrier in GHz.
urban_column uma_column(propagation state, double f, bool revised)
{
    const double cluster_ds = std::max(0.25, 6.5622 - 3.4084 * f);
    urban_column column = o2i_column;
    if (state == propagation::los) {
        column = {
            { 0, 9,   -6.955 - 0.0963 * f, 1.06 + 0.1114 * f, 1.81, 0, 0.95 },
            { 4, 3.5,  0.66,               0.28,              0.20, 0, 0.16 },
            { 37, 12, 30, 18, 15, 15, 15 },
            {  0,
              -0.4, -0.4,
              -0.5,  0,    0.4,
              -0.5, -0.2,  0.8, 0,
               0,    0,   -0.2, 0.5, -0.3,
              -0.8,  0,    0,   0,    0.4, 0 },
            2.5, 8, 4, 3, 12, 1.146, 1.104, cluster_ds, revised ? 3.58 : 5, 11, 7 };
        if (revised) {
            revise(column, { { { -7.067 - 0.0794 * f, 0.57 + 0.026 * f }, { 0.92, 0.31 },
                               { 1.76, 0.19 }, { 0.96, 0.15 } } });
        }
    } else if (state == propagation::nlos) {
        column = {
            { 0, 0, -6.28 - 0.204 * f, 1.5 - 0.1144 * f, 2.08 - 0.27 * f, 0, 1.512 - 0.3236 * f },
            { 6, 0,  0.39,             0.28,             0.11,            0, 0.16 },
            { 50, 1, 40, 50, 50, 50, 50 },
            {  0,
              -0.4, 0,
              -0.6, 0,  0.4,
               0,   0,  0.6,  0.4,
               0,   0, -0.5,  0.5, 0,
              -0.4, 0,  0,   -0.1, 0, 0 },
            2.3, 7, 3, 3, 20, 1.289, 1.178, cluster_ds, revised ? 1.8 : 2, 15, 7 };
        if (revised) {
            revise(column, { { { -6.47 - 0.134 * f, 0.39 }, { 1.09, 0.44 },
                               { 2.04 - 0.25 * f, 0.17 - 0.03 * f },
                               { 1.445 - 0.2856 * f, 0.17 } } });
        }
    } else if (revised) {
        column.mean[lsp::asd] = 0.58;
        column.deviation[lsp::asd] = 0.7;
        column.cluster_asd = 1.8;
    }
    return column;
}

/// `f` is log10 of 1 plus the carrier in GHz.
urban_column umi_column(propagation state, double f, bool revised)
{
    urban_column column = o2i_column;
    if (state == propagation::los) {
        column = {
            { 0, 9, -7.14 - 0.24 * f, 1.21 - 0.05 * f, 1.73 - 0.08 * f,  0, 0.73 - 0.1 * f },
            { 4, 5,  0.38,            0.41,            0.28 + 0.014 * f, 0, 0.34 - 0.04 * f },
            { 10, 15, 7, 8, 8, 12, 12 },
            {  0.5,
              -0.4, -0.7,
              -0.5, -0.2, 0.5,
              -0.4, -0.3, 0.8, 0.4,
               0,    0,   0,   0.5, 0,
               0,    0,   0.2, 0.3, 0, 0 },
            3, 9, 3, 3, 12, 1.146, 1.104, 5, 3, 17, 7 };
        if (revised) {
            revise(column, { { { -7.28 - 0.18 * f, 0.39 },
                               { 1.21 - 0.05 * f, 0.29 + 0.08 * f },
                               { 1.66 - 0.07 * f, 0.26 + 0.021 * f },
                               { 0.81 - 0.11 * f, 0.29 - 0.03 * f } } });
        }
    } else if (state == propagation::nlos) {
        column = {
            { 0,    0, -6.83 - 0.24 * f, 1.53 - 0.23 * f, 1.81 - 0.08 * f, 0, 0.92 - 0.04 * f },
            { 7.82, 0,  0.28 + 0.16 * f, 0.33 + 0.11 * f, 0.3 + 0.05 * f,  0, 0.41 - 0.07 * f },
            { 13, 1, 10, 10, 9, 10, 10 },
            {  0,
              -0.7, 0,
               0,   0,  0,
              -0.4, 0,  0.4, 0,
               0,   0, -0.5, 0.5, 0,
               0,   0,  0,   0.5, 0.2, 0 },
            2.1, 8, 3, 3, 19, 1.273, 1.184, 11, 10, 22, 7 };
        if (revised) {
            revise(column, { { { -6.87 - 0.22 * f, 0.22 + 0.19 * f },
                               { 1.54 - 0.24 * f, 0.33 + 0.1 * f },
                               { 1.76 - 0.07 * f, 0.27 + 0.05 * f },
                               { 0.92 - 0.03 * f, 0.35 - 0.05 * f } } });
        }
    }
    return column;
}
// clang-format on

} // namespace

// Indoors too, ZSD and its offset are those of the link's outdoor part.
urban_column urban_column_of(const channel_settings& settings, const urban_user& user)
{
    const double gigahertz = settings.carrier / 1e9;
    const double kilometres = user.distance / 1e3;
    const bool revised = settings.model_release >= 19;
    const bool los = user.line_of_sight;
    if (settings.channel == "uma") {
        const double f = std::log10(std::max(gigahertz, 6.0));
        const double raised = user.height - 1.5;
        urban_column column = uma_column(propagation_of(user), f, revised);
        column.mean[lsp::zsd] =
            std::max(-0.5, (los ? 0.75 : 0.9) - 2.1 * kilometres - 0.01 * raised);
        column.deviation[lsp::zsd] = los ? 0.4 : 0.49;
        const double exponent =
            (0.208 * f - 0.782) * std::log10(std::max(25.0, user.distance)) + 2.03 -
            0.13 * f - 0.07 * raised;
        column.zod_offset = los ? 0.0 : 7.66 * f - 5.96 - std::pow(10.0, exponent);
        return column;
    }
    const double above = user.height - urban_site_of(settings).height;
    urban_column column = umi_column(
        propagation_of(user), std::log10(1.0 + std::max(gigahertz, 2.0)), revised);
    column.mean[lsp::zsd] =
        los ? std::max(-0.21, 0.83 - 14.8 * kilometres + 0.01 * std::abs(above))
            : std::max(-0.5, 0.2 - 3.1 * kilometres + 0.01 * std::max(above, 0.0));
    column.deviation[lsp::zsd] = 0.35;
    column.zod_offset =
        los ? 0.0
            : -std::pow(10.0, 3.3 - 1.5 * std::log10(std::max(10.0, user.distance)));
    return column;
}

} // namespace gr::tuckercb::kernel
