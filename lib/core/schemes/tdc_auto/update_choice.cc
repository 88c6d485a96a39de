// SPDX-License-Identifier: GPL-3.0-or-later
/// Which updates of the model the UE finds worth their bits.

#include "portable_functions.h"
#include "schemes/tdc_auto/auto_encoder.h"

namespace gr::tuckercb::kernel
{

int auto_encoder::next_digit(const channel_track& track, double room, int bits)
{
    follow_updates(track);
    if (d_update.empty()) {
        d_update = choose_update(track, room, bits);
    }
    return d_update[d_sent++];
}

model_update
auto_encoder::choose_update(const channel_track& track, double room, int bits)
{
    model_update update;
    if (d_looks.fits == 0) {
        ++d_looks.fits;
        update = common_update(track);
    }
    // Updates leave about half of a report to the numbers, and the first report less.
    const bool has_room = room > (track.age() == 0 ? std::min(26 + 0.2 * bits, bits - 1.0)
                                                   : bits * 0.5 - 8);
    while (has_room && update.empty() && d_looks.fits++ <= 2 + bits / 128) {
        update = path_spectrum_update(track);
    }
    if (has_room && update.empty() && d_looks.wait <= 0) {
        update = path_update(track, room);
        if (update.empty() && track.age() > 8) {
            d_looks.wait = d_looks.pause = std::min<int>(2 * d_looks.pause + 1, 7);
        } else {
            d_looks.pause = 0;
        }
    }
    return update.empty() ? model_update{ report_code::none } : update;
}

// It is fitted to the first paths that have it, and the strongest Tucker coordinates.
model_update auto_encoder::common_update(const channel_track& track)
{
    if (d_slots.size() < 2 ||
        (track.age() > 8 && track.age() % (track.age() > 64 ? 8 : 4) != 0)) {
        return {};
    }
    const doppler_spectrum& common = track.common_spectrum();
    std::vector<fading_series> series;
    std::vector<double> powers;
    for (int at = 0; at < static_cast<int>(d_known.size()); ++at) {
        const bool has_it = &track.spectrum_of(at) == &common;
        powers.push_back(has_it ? d_known[at].power : -1.0);
    }
    std::vector<int> strongest = strongest_first(powers);
    strongest.resize(std::min<std::size_t>(strongest.size(), 8));
    const int paths = track.path_vectors().size();
    for (const int at : strongest) {
        if (at < paths) {
            series.push_back(d_series[at]);
            continue;
        }
        planar one(track.grid().tensor().size());
        one.set(at - paths, 1.0);
        series.push_back(
            series_along(track.path_vectors().rest_of(track.basis().values_of(one))));
        // Such a coordinate has a centre of its own.
        const double own =
            portable_turns(track.coordinates()[at].turn) - common.frequency();
        const std::complex<double> turn = portable_phasor(own);
        std::complex<double> factor = 1.0;
        for (auto& value : series.back()) {
            value = value ? std::optional(portable_product(*value, factor)) : value;
            factor = portable_product(factor, turn);
        }
    }
    const spectrum_fit fit(track.models(), series, common, d_water / 2);
    const double scope = 1 + 8 / static_cast<double>(d_slots.size());
    return fit.saving * scope > 20 ? report_code::spectrum_update(-1, fit.spectrum)
                                   : model_update();
}

model_update auto_encoder::path_spectrum_update(const channel_track& track)
{
    if (d_slots.size() < 6 || track.paths().empty()) {
        return {};
    }
    const int path = d_looks.next_fit =
        (d_looks.next_fit + 1) % static_cast<int>(track.paths().size());
    const int each = track.grid().coordinates();
    const spectrum_fit fit(
        track.models(),
        { d_series.begin() + path * each, d_series.begin() + (path + 1) * each },
        track.spectrum_of(path * each),
        d_water / 2);
    const double scope = 1 + 8 / static_cast<double>(d_slots.size());
    return fit.saving * scope > 35 ? report_code::spectrum_update(path, fit.spectrum)
                                   : model_update();
}

model_update auto_encoder::path_update(const channel_track& track, double room)
{
    const path_grid& grid = track.grid();
    if (grid.most_paths() == 0) {
        return {};
    }
    const auto gap = static_cast<std::size_t>(
        std::clamp(1.5 / track.common_spectrum().cutoff(),
                   1.0,
                   std::max(1.0, static_cast<double>(d_slots.size()) / 8)));
    std::vector<planar> slots;
    for (std::size_t age = 0; age < d_slots.size() && slots.size() < 8; age += gap) {
        if (d_slots[age]) {
            slots.push_back(*d_slots[age]);
        }
    }
    if (d_looks.searches++ == 0 && track.age() < 256) {
        d_sharpness += (d_search->sharpness(slots) - d_sharpness) /
                       std::min<double>(static_cast<double>(track.age()) + 1, 4);
    }
    if (d_sharpness < 1.4) {
        return {};
    }
    const path_name name = d_search->strongest(
        slots,
        track.path_vectors(),
        track.paths().empty() ? 0 : track.paths().front().name.polarization);
    std::array<double, 2> powers{};
    for (int which = 0; which < grid.coordinates(); ++which) {
        const planar vector = track.path_vectors().rest_of(grid.vector_of(name, which));
        if (vector.power() < 0.05) {
            return {};
        }
        powers[which] = recent_power(series_along(vector)) / vector.power();
    }
    const double power = powers[0] + powers[1];

    // A name pays back over time, but while the track is young its numbers come first.
    const planar numbers = wanted(track, track.path_vectors().size());
    std::vector<double> errors(numbers.size());
    for (int at = 0; at < numbers.size(); ++at) {
        errors[at] = portable_power(numbers[at]);
    }
    const double step =
        ring_code::step(report_code::level_for(errors, std::max(room - 14, 6.0)));
    const double water =
        std::max(step * step, track.age() > 4 ? d_water / water_share : 0.0);
    const double price = 0.09 + 1.5 / (1 + static_cast<double>(track.age()) / 8);
    if (power * track.models()[track.common_spectrum()].weights[0][0] < price * water) {
        return {};
    }
    std::optional<int> replaced;
    if (static_cast<int>(track.paths().size()) == grid.most_paths()) {
        std::vector<double> held(track.paths().size());
        for (std::size_t at = 0; at < d_series.size(); ++at) {
            held[at / grid.coordinates()] += recent_power(d_series[at]);
        }
        replaced = strongest_first(held).back();
        if (power < 3 * held[*replaced]) {
            return {};
        }
    }
    return report_code::path_update(name, powers[0], replaced);
}

} // namespace gr::tuckercb::kernel
