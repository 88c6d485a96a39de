// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel_track.h"

#include "portable_functions.h"

namespace gr::tuckercb::kernel
{

channel_track::channel_track(const path_grid& grid, const fading_models& models)
    : d_grid(&grid), d_models(&models), d_basis(grid.tensor().modes()),
      d_before(grid.tensor().size())
{
    d_coordinates.assign(d_before.size(), fresh_coordinate(0.15 / grid.tensor().size()));
}

// In the first reports the UE cannot know the derivatives yet.
tracked_coordinate channel_track::fresh_coordinate(double power) const
{
    tracked_coordinate made;
    made.power = power;
    made.turn = portable_phasor(d_common.frequency());
    made.error = d_age < 2 ? matrix3{ { { 1, 0, 0 } } } : models()[d_common].power;
    return made;
}

const doppler_spectrum& channel_track::spectrum_of(int coordinate) const
{
    if (coordinate >= d_vectors.size()) {
        return d_common;
    }
    const auto& own = d_paths[coordinate / d_grid->coordinates()].spectrum;
    return own ? *own : d_common;
}

planar channel_track::forecast(int ahead) const
{
    planar coordinates(static_cast<int>(d_coordinates.size()));
    for (int at = 0; at < coordinates.size(); ++at) {
        const tracked_coordinate& one = d_coordinates[at];
        fading_state state = one.state;
        for (int step = 0; step < ahead; ++step) {
            state = models()[spectrum_of(at)].next(state, one.turn);
        }
        coordinates.set(at, ahead == 0 ? state[0] + one.floor : state[0]);
    }
    coordinates.flush();
    return coordinates;
}

// Along the paths' vectors, their coordinates replace what the Tucker ones give.
planar channel_track::values_of(const planar& coordinates) const
{
    const int paths = d_vectors.size();
    planar values =
        d_basis.values_of(coordinates.part(paths, coordinates.size() - paths));
    if (paths > 0) {
        planar missing = coordinates.part(0, paths);
        (missing -= d_vectors.coordinates_of(values)).flush();
        (values += d_vectors.values_of(missing)).flush();
    }
    return values;
}

void channel_track::advance(int steps)
{
    for (int at = 0; at < static_cast<int>(d_coordinates.size()); ++at) {
        const fading_model& model = models()[spectrum_of(at)];
        for (int step = 0; step < steps; ++step) {
            if (at >= d_vectors.size()) {
                d_before[at - d_vectors.size()] = d_coordinates[at].state[0];
            }
            d_coordinates[at].advance(model);
        }
    }
}

bool channel_track::add_path(const path_name& name, double power)
{
    const int first = d_vectors.size();
    std::vector<tracked_coordinate> added;
    for (int which = 0; which < d_grid->coordinates(); ++which) {
        planar vector = d_vectors.rest_of(d_grid->vector_of(name, which));
        if (vector.power() < 0x1p-5) {
            d_vectors.remove(first, which);
            return false;
        }
        vector = d_vectors.rest_of(vector); // Rounding must not add up over the paths.
        (vector *= 1 / std::sqrt(vector.power())).flush();
        d_vectors.add(vector);
        // It takes over what the Tucker coordinates held of it.
        added.push_back(fresh_coordinate(which == 0 ? power : power * 0.25));
        const planar shares = d_basis.coordinates_of(vector);
        for (int at = 0; at < shares.size(); ++at) {
            for (int k = 0; k < 3; ++k) {
                added.back().state[k] += portable_product(
                    std::conj(shares[at]), d_coordinates[first + at].state[k]);
            }
        }
    }
    d_coordinates.insert(d_coordinates.begin() + first, added.begin(), added.end());
    move_tucker_states(
        d_before.size(),
        [&](const planar& states) { return off_paths(states); },
        [&](int at) -> fading_state& { return tucker()[at].state; });
    d_paths.push_back({ name, {} });
    return true;
}

planar channel_track::off_paths(const planar& tucker) const
{
    return d_basis.coordinates_of(d_vectors.rest_of(d_basis.values_of(tucker)));
}

void channel_track::remove_path(int path)
{
    const int count = d_grid->coordinates();
    d_paths.erase(d_paths.begin() + path);
    d_vectors.remove(path * count, count);
    const auto first = d_coordinates.begin() + path * count;
    d_coordinates.erase(first, first + count);
}

void channel_track::set_spectrum(int path, const doppler_spectrum& spectrum)
{
    const std::complex<double> turn = portable_phasor(spectrum.frequency());
    for (int at = 0; at < static_cast<int>(d_coordinates.size()); ++at) {
        const doppler_spectrum& old = spectrum_of(at);
        const bool is_path = at < d_vectors.size();
        if (path < 0 ? &old == &d_common
                     : is_path && at / d_grid->coordinates() == path) {
            d_coordinates[at].change_spectrum(old, spectrum, models()[spectrum]);
            d_coordinates[at].turn = is_path ? turn : d_coordinates[at].turn;
        }
    }
    if (path < 0) {
        d_common = spectrum;
    } else {
        d_paths[path].spectrum = spectrum;
    }
}

// A Tucker coordinate borrows from those in its rows, and the even share lets new
// directions in. Beside paths, it is seldom worth a point.
std::vector<double> channel_track::aim()
{
    const int size = d_grid->tensor().size();
    std::vector<float> powers(size);
    double total = 0.0;
    for (int at = 0; at < size; ++at) {
        powers[at] = static_cast<float>(tucker()[at].power);
        total += tucker()[at].power;
    }
    const std::vector<float> shares = separable_shares(powers, d_grid->tensor().modes());
    d_assumed.clear();
    std::vector<double> variances;
    for (int at = 0; at < static_cast<int>(d_coordinates.size()); ++at) {
        tracked_coordinate& one = d_coordinates[at];
        one.aim(models()[spectrum_of(at)], d_urgent);
        const int place = at - d_vectors.size();
        d_assumed.push_back(place < 0 ? one.power
                                      : 0.77 * one.power +
                                            total * (0.2 * shares[place] + 0.03 / size));
        variances.push_back(one.spread * d_assumed.back() *
                            (place >= 0 && d_vectors.size() > 0 ? 0.5 : 1));
    }
    return variances;
}

planar channel_track::take(const planar& changes, double step)
{
    const std::complex<double> usual = portable_phasor(d_common.frequency());
    for (int at = 0; at < changes.size(); ++at) {
        tracked_coordinate& one = d_coordinates[at];
        const int place = at - d_vectors.size();
        one.take(models()[spectrum_of(at)],
                 changes[at],
                 step,
                 d_assumed[at],
                 place < 0 ? 0.1 : 0.05);
        if (place >= 0) {
            one.follow(d_before[place], usual);
        }
    }
    planar found = values_of(forecast());
    planar learnt = d_vectors.rest_of(found);
    (learnt += found) *= 0.5; // The paths count half.
    learnt.limit(4.0);
    d_basis.learn(learnt, 1 - 0x1p-5);
    d_urgent = models().steps() == 1 ? step * step : d_urgent;
    ++d_age;
    return found;
}

// The states turn with the basis, and all that is a power with the squares of the turn.
std::optional<mode_transform> channel_track::renew_basis()
{
    if (d_age > 16 && d_age % 8 != 0) {
        return std::nullopt;
    }
    const mode_transform turn = d_basis.renew();
    const mode_transform squares = turn.squared();
    const int size = d_grid->tensor().size();
    move_tucker_states(
        size, turn, [&](int at) -> fading_state& { return tucker()[at].state; });
    const auto moved = [&](const auto& value_of) {
        planar values(size);
        for (int at = 0; at < size; ++at) {
            values.set(at, value_of(tucker()[at]));
        }
        values.flush();
        return squares(std::move(values));
    };
    using one = const tracked_coordinate&;
    const auto weighted = [&](const auto& value_of) {
        return moved([&](one c) { return value_of(c) * (c.power * 0x1p16); });
    };
    const planar powers = weighted([](one c) { return std::complex(1.0, c.count); });
    const planar correlations = moved([](one c) { return c.correlation; });
    std::array<planar, 3> errors;
    for (int k = 0; k < 3; ++k) {
        errors[k] = weighted(
            [&](one c) { return std::complex(c.error[k][k], c.error[k][(k + 1) % 3]); });
    }
    const std::complex<double> usual = portable_phasor(d_common.frequency());
    for (int at = 0; at < size; ++at) {
        tracked_coordinate& c = tucker()[at];
        const double power = powers[at].real();
        c.power = power * 0x1p-16;
        c.count = powers[at].imag() / power;
        c.correlation = correlations[at];
        for (int k = 0; k < 3; ++k) {
            c.error[k][k] = errors[k][at].real() / power * (1 + 0x1p-12);
            c.error[k][(k + 1) % 3] = c.error[(k + 1) % 3][k] =
                errors[k][at].imag() / power;
        }
        c.follow(0.0, usual);
    }
    return turn;
}

} // namespace gr::tuckercb::kernel
