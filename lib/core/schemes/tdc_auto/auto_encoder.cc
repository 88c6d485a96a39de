// SPDX-License-Identifier: GPL-3.0-or-later
#include "auto_encoder.h"

#include "portable_functions.h"

namespace gr::tuckercb::kernel
{

auto_encoder::auto_encoder(const path_grid& grid, const path_search& search)
    : d_search(&search), d_normalizer(grid.tensor()), d_known(grid.tensor().size())
{
}

void auto_encoder::serialize(archive& state)
{
    state(d_normalizer, d_jumps, d_slots, d_known, d_series, d_update, d_sent);
    state(d_water, d_sharpness, d_looks);
}

// What lies below the water is taken for noise, or it would pass for fast changes.
void auto_encoder::known_coordinate::see(std::optional<std::complex<double>> value,
                                         const channel_track& track,
                                         int coordinate,
                                         double water)
{
    const doppler_spectrum& spectrum = track.spectrum_of(coordinate);
    filter.advance(track.models()[spectrum], track.coordinates()[coordinate].turn);
    std::copy_backward(steps.begin(),
                       steps.begin() + track.models().steps() - 1,
                       steps.begin() + track.models().steps());
    steps[0] = 0.0;
    if (value) {
        count = std::min(count + 1, 32);
        power += (portable_power(*value) - power) / count;
        const double floor = spectrum.floor_power();
        const double noise =
            floor + 0.001 + std::min(0.25, 0.1 * water / (power + 0x1p-40));
        steps[0] = filter.see(*value, noise) * (floor / noise);
    }
    steps[0] += filter.state[0];
}

fading_series auto_encoder::series_along(const planar& vector) const
{
    fading_series series;
    for (const std::optional<planar>& slot : d_slots) {
        series.emplace_back();
        if (slot) {
            series.back() = inner_product(vector, *slot, 0, vector.size());
        }
    }
    return series;
}

// The gNB's forecast alone would feed its errors back into the slots. But a pull toward
// it spares bits.
planar auto_encoder::own_forecast(const channel_track& track) const
{
    planar coordinates = track.forecast();
    coordinates *= 0.3;
    for (int at = 0; at < coordinates.size(); ++at) {
        const fading_state next = track.models()[track.spectrum_of(at)].next(
            d_known[at].filter.state, track.coordinates()[at].turn);
        coordinates.set(at, coordinates[at] + 0.7 * next[0]);
    }
    coordinates.flush();
    return track.values_of(coordinates);
}

bool auto_encoder::see(const sample* items, int length, const channel_track& track)
{
    std::vector<planar> steps =
        d_normalizer(items, length, track, [&] { return own_forecast(track); });
    const path_grid& grid = track.grid();
    const path_basis& paths = track.path_vectors();
    if (d_slots.empty() && grid.most_paths() > 0) {
        const int delay = d_search->strongest({ steps.front() }, paths, 0).place[2];
        d_normalizer.shift(-static_cast<double>(delay) / grid.places(2), steps);
    }
    bool has_jumped = false;
    for (int step = 0; step < static_cast<int>(steps.size()); ++step) {
        const planar& slot = steps[step];
        const planar along = paths.coordinates_of(slot);
        const planar rest = track.basis().coordinates_of(paths.rest_of(slot));
        planar values(along.size() + rest.size());
        for (int at = 0; at < values.size(); ++at) {
            values.set(at, at < along.size() ? along[at] : rest[at - along.size()]);
            d_known[at].see(values[at], track, at, d_water);
        }
        remember(slot, along);
        if (step == 0) {
            const planar expected = track.forecast();
            std::vector<float> powers;
            for (const tracked_coordinate& one : track.coordinates()) {
                powers.push_back(static_cast<float>(one.power));
            }
            const double match =
                portable_power(inner_product(values, expected, 0, values.size())) /
                (values.power() * expected.power() + 0x1p-100);
            has_jumped = d_jumps.has_jumped(values, match, powers);
        }
    }
    d_looks.fits = d_looks.searches = 0;
    --d_looks.wait;
    return !has_jumped;
}

void auto_encoder::remember(const std::optional<planar>& slot, const planar& along_paths)
{
    d_slots.push_front(slot);
    d_slots.resize(std::min<std::size_t>(d_slots.size(), 64));
    for (int at = 0; at < static_cast<int>(d_series.size()); ++at) {
        d_series[at].push_front(slot ? std::optional(along_paths[at]) : std::nullopt);
        d_series[at].resize(d_slots.size());
    }
}

void auto_encoder::skip(int steps, const channel_track& track)
{
    for (; steps > 0 && !d_slots.empty(); --steps) {
        for (int at = 0; at < static_cast<int>(d_known.size()); ++at) {
            d_known[at].see({}, track, at, d_water);
        }
        remember({}, planar());
    }
}

void auto_encoder::move_states(const std::function<planar(planar)>& move)
{
    move_tucker_states(
        d_known.size() - d_series.size(), move, [&](int at) -> fading_state& {
            return d_known[d_series.size() + at].filter.state;
        });
}

void auto_encoder::turn(const mode_transform& by)
{
    move_states(std::cref(by));
    planar powers(static_cast<int>(d_known.size() - d_series.size()));
    for (int at = 0; at < powers.size(); ++at) {
        powers.set(at, d_known[d_series.size() + at].power);
    }
    powers = by.squared()(std::move(powers));
    for (int at = 0; at < powers.size(); ++at) {
        d_known[d_series.size() + at].power = powers[at].real();
    }
}

// Once an update is out, the paths that it made or changed are filtered anew.
void auto_encoder::follow_updates(const channel_track& track)
{
    if (d_update.empty() || d_sent < d_update.size()) {
        return;
    }
    const int each = track.grid().coordinates();
    if (const std::optional<int> replaced = report_code::replaced_by(d_update)) {
        d_series.erase(d_series.begin() + *replaced * each,
                       d_series.begin() + (*replaced + 1) * each);
        d_known.erase(d_known.begin() + *replaced * each,
                      d_known.begin() + (*replaced + 1) * each);
    }
    const auto old = static_cast<int>(d_series.size());
    for (int at = 0; at < track.path_vectors().size(); ++at) {
        if (at >= old) {
            planar one(track.path_vectors().size());
            one.set(at, 1.0);
            d_series.push_back(series_along(track.path_vectors().values_of(one)));
            d_known.emplace(d_known.begin() + at);
        } else if (d_update[0] != report_code::spectrum ||
                   (d_update[1] > 0 ? d_update[1] - 1 != at / each
                                    : track.paths()[at / each].spectrum.has_value())) {
            continue;
        }
        d_known[at] = {};
        std::for_each(d_series[at].rbegin(), d_series[at].rend(), [&](const auto& value) {
            d_known[at].see(value, track, at, d_water);
        });
    }
    if (track.path_vectors().size() > old) {
        move_states([&](const planar& states) { return track.off_paths(states); });
    }
    d_update.clear();
    d_sent = 0;
}

// Each weighs the errors to come by how they go together with the present one. Weighed by
// what a number would add to them, they would fit better now, but the loop would swing.
planar auto_encoder::wanted(const channel_track& track, int coordinates) const
{
    planar numbers(coordinates);
    for (int at = 0; at < coordinates; ++at) {
        const fading_model& model = track.models()[track.spectrum_of(at)];
        tracked_coordinate one = track.coordinates()[at];
        const known_coordinate& known = d_known[at];
        if (!one.aim(model, track.urgent_error())) {
            numbers.set(at, known.steps[0] - one.state[0]);
            continue;
        }
        vector3 shared{};
        for (int k = 0; k < 3; ++k) {
            shared[k] = one.error[k][0] + model.floor_cross[k];
        }
        const double floor = model.floor_cross[0] + model.floor_noise;
        const double of_gain = dot3(shared, times3(model.weights, one.gain)) +
                               floor * (one.gain[0] + one.floor_gain) +
                               shared[0] * one.floor_gain;
        fading_state response{ shared[0], shared[1], shared[2] };
        int age = track.models().steps() - 1;
        std::complex<double> sum =
            (known.steps[age] - one.state[0]) * (shared[0] + floor);
        double weight = 1.0;
        while (age-- > 0) {
            weight *= model.discount;
            response = model.next(response, one.turn);
            one.state = model.next(one.state, one.turn);
            sum += weight * portable_product(std::conj(response[0]),
                                             known.steps[age] - one.state[0]);
        }
        fading_state later = times3(model.weights, response);
        later[0] -= response[0];
        for (int k = 0; k < 3; ++k) {
            sum += weight * portable_product(std::conj(later[k]),
                                             known.filter.state[k] - one.state[k]);
        }
        numbers.set(at, sum / std::max(of_gain, 0x1p-60));
    }
    return numbers;
}

ring_report auto_encoder::search(const ring_code& code, const channel_track& track)
{
    ring_report found =
        search_rings(code, wanted(track, static_cast<int>(d_known.size())));
    const double step = ring_code::step(found.level);
    d_water += (water_share * step * step - d_water) /
               std::min<double>(static_cast<double>(track.age()) + 1, 8);
    return found;
}

} // namespace gr::tuckercb::kernel
