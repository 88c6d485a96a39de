// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel/angles.h"
#include "channel/draws.h"
#include "channel/urban.h"

#include <algorithm>

namespace gr::tuckercb::kernel
{
namespace
{

/// A place on the ground, in metres from the central site. Its cell faces along x.
using ground = std::complex<double>;

constexpr int site_count = 19;
constexpr double element_gain_db = 8.0;

/// Thermal noise in 20 MHz with a noise figure of 9 dB, in dBm: Table 7.8-1.
constexpr double noise_dbm = -174.0 + 73.0103 + 9.0;

/// From the nearest copy of a site to a place. The 19 sites tile the plane, so that each
/// has two full rings of neighbours.
ground from_site(int site, ground place, double spacing)
{
    const ground sixth(0.5, std::sqrt(0.75));
    const std::array<ground, 3> spokes{ 1.0, 2.0, 1.0 + sixth };
    ground position = site == 0 ? 0.0 : spacing * spokes[(site - 1) / 6];
    for (int turn = 0; turn < site % 6; ++turn) {
        position *= sixth;
    }
    ground nearest = place - position;
    ground tile = spacing * (3.0 + 2.0 * sixth);
    for (int turn = 0; turn < 6; ++turn, tile *= sixth) {
        if (std::norm(place - position - tile) < std::norm(nearest)) {
            nearest = place - position - tile;
        }
    }
    return nearest;
}

/// How much a high floor adds in UMa to the chances of a line of sight, and of a street
/// that is not the reflecting ground: C(d, h) in note 1 of Table 7.4.1-1.
double high_floor_term(double distance, double height)
{
    return distance <= 18.0 || height <= 13.0
               ? 0.0
               : std::pow((height - 13.0) / 10.0, 1.5) * 1.25 *
                     std::pow(distance / 100.0, 3) * std::exp(-distance / 150.0);
}

/// Table 7.4.2-1.
double los_probability(bool macro, const urban_user& user)
{
    const double outdoors = user.distance - user.indoor_distance;
    const double near = 18.0 / std::max(outdoors, 18.0);
    const double level = near + std::exp(-outdoors / (macro ? 63.0 : 36.0)) * (1 - near);
    return macro ? level * (1.0 + high_floor_term(outdoors, user.height)) : level;
}

/// Table 7.4.1-1, in dB.
double
path_loss_of(const channel_settings& settings, const urban_user& user, splitmix64& random)
{
    const bool macro = settings.channel == "uma";
    const double mast = urban_site_of(settings).height;
    double environment = 1.0;
    if (macro && !chance(random, 1 / (1 + high_floor_term(user.distance, user.height)))) {
        const auto choices = static_cast<std::uint64_t>((user.height - 10.5) / 3.0);
        environment = 12.0 + 3.0 * static_cast<double>(random() % choices);
    }
    const double breakpoint =
        4.0 * (mast - environment) * (user.height - environment) * settings.carrier / 3e8;
    const double d = std::log10(std::hypot(user.distance, mast - user.height));
    const double f = std::log10(settings.carrier / 1e9);
    // Past the breakpoint the slope is 40 dB a decade.
    const double past =
        std::max(0.0, d - std::log10(std::hypot(breakpoint, mast - user.height)));
    const double los = macro ? 28.0 + 22.0 * d + 20.0 * f + 18.0 * past
                             : 32.4 + 21.0 * d + 20.0 * f + 19.0 * past;
    const double nlos = macro ? 13.54 + 39.08 * d + 20.0 * f - 0.6 * (user.height - 1.5)
                              : 22.4 + 35.3 * d + 21.3 * f - 0.3 * (user.height - 1.5);
    return user.line_of_sight ? los : std::max(los, nlos);
}

/// Puts the user on a floor of a building of 4 to 8. Half of the buildings are of high
/// loss: Tables 7.2-1, 7.4.3-2 and 7.8-1.
void move_indoors(const channel_settings& settings, urban_user& user, splitmix64& random)
{
    const std::uint64_t floors = 4 + random() % 5;
    user.height += 3.0 * static_cast<double>(random() % floors);
    const double depth = uniform(random, 12.5);
    user.indoor_distance = 12.5 + std::min(depth, uniform(random, 12.5));

    const double f = settings.carrier / 1e9;
    const bool high_loss = chance(random, 0.5);
    const double coated = settings.model_release >= 19 ? 25.4 + 0.11 * f : 23.0 + 0.3 * f;
    const double glass = high_loss ? coated : 2.0 + 0.2 * f;
    const double glazed = high_loss ? 0.7 : 0.3;
    const double wall = 5.0 - db_of_ratio(glazed * ratio_of_db(-glass) +
                                          (1 - glazed) * ratio_of_db(-5 - 4 * f));
    user.penetration_loss =
        wall + 0.5 * user.indoor_distance + (high_loss ? 6.5 : 4.4) * normal(random);
}

/// A standard normal field whose correlation is exp(-distance), as clause 7.4.4 asks. It
/// is a sum of plane waves, so each user finds its value without knowing the others.
double field_at(splitmix64 random, ground place)
{
    constexpr int waves = 32;
    double sum = 0.0;
    for (int wave = 0; wave < waves; ++wave) {
        // The wavenumber exceeds k with probability 1 / sqrt(1 + k^2).
        const double tail = 0.5 - uniform(random, 0.5);
        const ground vector =
            std::polar(std::sqrt(1 / (tail * tail) - 1), two_pi * uniform(random, 0.5));
        sum += std::cos(vector.real() * place.real() + vector.imag() * place.imag() +
                        two_pi * uniform(random, 0.5));
    }
    return sum * std::sqrt(2.0 / waves);
}

/// One user's link to one site.
class site_link
{
public:
    /// Steps 2 and 3, and the shadowing. `user` has its floor and its building.
    site_link(const channel_settings& settings,
              std::uint64_t drop,
              int site,
              ground offset,
              urban_user user,
              splitmix64& random)
        : d_settings(settings), d_drop(drop), d_site(site), d_offset(offset),
          d_user(std::move(user))
    {
        d_user.distance = std::abs(offset);
        d_user.azimuth = std::arg(offset) / radians(1.0);
        d_user.line_of_sight =
            chance(random, los_probability(settings.channel == "uma", d_user));
        d_user.path_loss = path_loss_of(settings, d_user, random);
        d_column = urban_column_of(settings, d_user);
        d_user.shadowing = d_column.deviation[lsp::sf] * field(lsp::sf);
    }

    /// The power gain from one antenna of each of the site's cells.
    std::array<double, 3> gains() const
    {
        const double elevation = elevation_of(d_settings, d_user);
        const double shared = ratio_of_db(element_gain_db + d_user.shadowing -
                                          d_user.path_loss - d_user.penetration_loss) *
                              subarray_gain(d_settings, std::sin(radians(elevation)));
        const auto facing = [&](double bearing) {
            return shared * sector_gain(direction_from_broadside(d_user.azimuth - bearing,
                                                                 elevation));
        };
        return { facing(0.0), facing(120.0), facing(-120.0) };
    }

    /// Step 4. Each row of the Cholesky factor gives a parameter.
    urban_user with_spreads() const
    {
        std::array<lsp::values, lsp::count> root{};
        lsp::values fields{};
        lsp::values drawn = d_column.mean;
        const double* correlation = d_column.cross_correlation.data();
        for (std::size_t row = 0; row < lsp::count; ++row) {
            fields[row] = field(row);
            for (std::size_t column = 0; column <= row; ++column) {
                double rest = column < row ? *correlation++ : 1.0;
                for (std::size_t i = 0; i < column; ++i) {
                    rest -= root[row][i] * root[column][i];
                }
                root[row][column] =
                    column < row ? rest / root[column][column] : std::sqrt(rest);
                drawn[row] +=
                    d_column.deviation[row] * root[row][column] * fields[column];
            }
        }
        urban_user user = d_user;
        user.k_factor = propagation_of(user) == propagation::los
                            ? drawn[lsp::k]
                            : -std::numeric_limits<double>::infinity();
        user.delay_spread = std::pow(10.0, drawn[lsp::ds]);
        user.asd = std::min(std::pow(10.0, drawn[lsp::asd]), 104.0);
        user.asa = std::min(std::pow(10.0, drawn[lsp::asa]), 104.0);
        user.zsd = std::min(std::pow(10.0, drawn[lsp::zsd]), 52.0);
        user.zsa = std::min(std::pow(10.0, drawn[lsp::zsa]), 52.0);
        return user;
    }

private:
    /// Users share a field if they share the site, the floor and the kind of propagation.
    double field(std::size_t parameter) const
    {
        return field_at(splitmix64(d_settings.seed,
                                   { large_scale,
                                     d_drop,
                                     static_cast<std::uint64_t>(d_site),
                                     static_cast<std::uint64_t>(d_user.height),
                                     static_cast<std::uint64_t>(propagation_of(d_user)),
                                     parameter }),
                        d_offset / d_column.correlation_distance[parameter]);
    }

    const channel_settings& d_settings;
    std::uint64_t d_drop;
    int d_site;
    ground d_offset;
    urban_user d_user;
    urban_column d_column{};
};

/// Drops a user, who is kept only if no cell is stronger than the central one. A lone
/// cell keeps those to whom its site is the nearest.
std::optional<urban_user>
try_place(const channel_settings& settings, std::uint64_t drop, splitmix64& random)
{
    const urban_site sites = urban_site_of(settings);
    // Uniform over the cell's third of the circle around the tile. The site's other two
    // cells are stronger in the rest.
    const double radius =
        sites.spacing * std::sqrt(site_count / 3.0 * (0.5 + uniform(random, 0.5)));
    const ground place = std::polar(radius, radians(uniform(random, sector_edge)));
    urban_user user{};
    user.height = 1.5;
    user.indoor = chance(random, settings.indoor);
    if (user.indoor) {
        move_indoors(settings, user, random);
    }

    std::array<std::pair<ground, int>, site_count> offsets;
    for (int site = 0; site < site_count; ++site) {
        offsets[site] = { from_site(site, place, sites.spacing), site };
    }
    if (offsets[0].first != place) {
        return {}; // It is in another tile.
    }
    // The nearest sites are the likeliest to end the try.
    std::stable_sort(offsets.begin(), offsets.end(), [](const auto& a, const auto& b) {
        return std::norm(a.first) < std::norm(b.first);
    });
    const bool alone = settings.cells == 1;
    if (std::abs(offsets[0].first) - user.indoor_distance < sites.least_distance ||
        (alone && offsets[0].second != 0)) {
        return {};
    }

    const site_link serving(settings, drop, 0, place, user, random);
    const auto [own, left, right] = serving.gains();
    double others = alone ? 0.0 : left + right;
    for (const auto& [offset, site] : offsets) {
        if (site == 0 || alone) {
            continue;
        }
        for (const double gain :
             site_link(settings, drop, site, offset, user, random).gains()) {
            if (gain > own) {
                return {};
            }
            others += gain;
        }
    }
    user = serving.with_spreads();
    user.coupling_gain = db_of_ratio(own);
    user.sir = db_of_ratio(own / others);
    return user;
}

} // namespace

urban_user
draw_urban_user(const channel_settings& settings, int polarizations, std::uint64_t drop)
{
    splitmix64 random(settings.seed,
                      { placement, static_cast<std::uint64_t>(settings.user), drop });
    std::optional<urban_user> user;
    while (!user) {
        user = try_place(settings, drop, random);
    }
    // An antenna of the user takes half of the power of a slanted one.
    const double snr = urban_site_of(settings).power + user->coupling_gain - noise_dbm -
                       db_of_ratio(polarizations);
    user->sinr = -db_of_ratio(ratio_of_db(-user->sir) + ratio_of_db(-snr));
    user->rays = draw_urban_rays(settings, *user, random);
    return *user;
}

} // namespace gr::tuckercb::kernel
