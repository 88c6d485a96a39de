// SPDX-License-Identifier: GPL-3.0-or-later
#include "path_search.h"

#include "portable_functions.h"
#include "random.h"

namespace gr::tuckercb::kernel
{

path_search::path_search(const path_grid& grid)
    : d_grid(grid), d_scrambler(grid.tensor().size())
{
    for (int axis = 0; axis < 3 && grid.most_paths() > 0; ++axis) {
        const int size = grid.sizes()[axis];
        const int places = d_places[axis] = size == 1 ? 1 : 2 * size;
        planar& rows = d_transforms[axis] = planar(places * size);
        for (int at = 0; at < rows.size(); ++at) {
            const int turns = at / size * (at % size) % places;
            rows.set(at, portable_phasor(-static_cast<double>(turns) / places));
        }
        rows = axis == 0 ? rows.transposed(places) : rows;
    }
    splitmix64 draw(1);
    for (int at = 0; at < d_scrambler.size(); ++at) {
        d_scrambler.set(at,
                        at < grid.tensor().ports()
                            ? portable_phasor(static_cast<double>(draw() % 64) / 64)
                            : d_scrambler[at - grid.tensor().ports()]);
    }
}

std::vector<double> path_search::power_map(const std::vector<planar>& slots) const
{
    const auto [across, upward, subbands] = d_grid.sizes();
    const int angles = d_places[0] * d_places[1];
    std::vector<double> map(static_cast<std::size_t>(angles) * d_places[2]);
    std::vector<sample> item(static_cast<std::size_t>(across) * upward *
                             d_grid.coordinates() * subbands);
    for (const planar& slot : slots) {
        d_grid.tensor().scatter(slot, 1.0, item.data()); // Without any padding.
        planar values(static_cast<int>(item.size()));
        for (int at = 0; at < values.size(); ++at) {
            values.set(at, item[at]);
        }
        values = times(values, d_transforms[0], across, d_places[0]);
        values = times(d_transforms[1], values, upward, d_places[0]);
        values = times(d_transforms[2], values, subbands, angles * d_grid.coordinates());
        for (int row = 0; row < values.size() / angles; ++row) {
            double* const sums =
                &map[static_cast<std::size_t>(row / d_grid.coordinates()) * angles];
            for (int angle = 0; angle < angles; ++angle) {
                sums[angle] += portable_power(values[row * angles + angle]);
            }
        }
    }
    return map;
}

double path_search::sharpness(const std::vector<planar>& slots) const
{
    std::vector<planar> scrambled;
    for (const planar& slot : slots) {
        scrambled.emplace_back(slot.size()).add_product(slot, d_scrambler);
    }
    const auto squares = [&](const std::vector<planar>& of) {
        const std::vector<double> map = power_map(of);
        return std::inner_product(map.begin(), map.end(), map.begin(), 0x1p-100);
    };
    return squares(slots) / squares(scrambled);
}

path_name path_search::strongest(const std::vector<planar>& slots,
                                 const path_basis& named,
                                 int usual) const
{
    std::vector<planar> rests;
    rests.reserve(slots.size());
    for (const planar& slot : slots) {
        rests.push_back(named.rest_of(slot));
    }
    const std::vector<double> map = power_map(rests);
    auto peak = static_cast<int>(std::max_element(map.begin(), map.end()) - map.begin());
    path_name best{ {}, usual };
    for (int axis = 0; axis < 3; peak /= d_places[axis++]) {
        best.place[axis] = peak % d_places[axis] * d_grid.places(axis) / d_places[axis];
    }
    // A path is judged by the part of it that is new.
    const auto power_of = [&](const path_name& name, int coordinates) {
        double power = 0.0;
        for (int which = 0; which < coordinates; ++which) {
            const planar vector = d_grid.vector_of(name, which);
            const double part = 1 + 0.1 - named.coordinates_of(vector).power();
            for (const planar& rest : rests) {
                power +=
                    portable_power(inner_product(vector, rest, 0, rest.size())) / part;
            }
        }
        return power;
    };
    double most = power_of(best, d_grid.coordinates());
    const auto improves = [&](const path_name& other, int coordinates) {
        const double power = power_of(other, coordinates);
        const bool is_better = power > most;
        if (is_better) {
            most = power;
            best = other;
        }
        return is_better;
    };
    for (int axis = 0; axis < 3; ++axis) {
        const int places = d_grid.places(axis);
        const auto moves = [&](int by) {
            path_name other = best;
            other.place[axis] = (other.place[axis] + places + by) % places;
            return places > 1 && improves(other, d_grid.coordinates());
        };
        for (const int way = moves(1) ? 1 : -1; moves(way);) {
        }
    }
    most = 1.4 * power_of(best, 1);
    for (int polarization = 0; polarization < d_grid.polarizations(); ++polarization) {
        improves({ best.place, polarization }, 1);
    }
    return best;
}

} // namespace gr::tuckercb::kernel
