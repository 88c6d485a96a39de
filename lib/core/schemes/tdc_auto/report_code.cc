// SPDX-License-Identifier: GPL-3.0-or-later
#include "report_code.h"

#include "portable_functions.h"

namespace gr::tuckercb::kernel
{
namespace
{

constexpr int power_digits = 16;
constexpr int finest_level = 52;

/// Counts for a digit that lies near one of `usual`, on a circle of `size`. A share of
/// them is even, so that no digit costs much more than the logarithm of the size.
std::vector<std::uint32_t> counts_near(const std::vector<int>& usual, int size, int reach)
{
    std::vector<std::uint32_t> counts(size);
    for (int digit = 0; digit < size; ++digit) {
        for (const int centre : usual) {
            const int apart =
                std::min(std::abs(digit - centre), size - std::abs(digit - centre));
            counts[digit] += 4096 * reach / (reach + 4 * apart * apart);
        }
    }
    const std::uint32_t even =
        std::accumulate(counts.begin(), counts.end(), 0U) / (6 * size) + 1;
    for (std::uint32_t& count : counts) {
        count += even;
    }
    return counts;
}

/// The ring model's spread for a variance in squared steps. A number far below a step is
/// hardly ever worth a point.
double ring_spread(double variance)
{
    return 0.5 * variance * (variance + 0.004) / (variance + 1);
}

double held_back_of(double bits) { return 1 + 16 / bits; }

} // namespace

model_update
report_code::path_update(const path_name& name, double power, std::optional<int> replaced)
{
    const double digit = std::floor(0.5 - portable_log2(power + 0x1p-20));
    model_update update{ path,
                         name.place[0],
                         name.place[1],
                         name.place[2],
                         name.polarization,
                         std::clamp(static_cast<int>(digit), 0, power_digits - 1) };
    if (replaced) {
        update.push_back(*replaced);
    }
    return update;
}

std::optional<int> report_code::replaced_by(const model_update& update)
{
    return update.size() > 6 ? std::optional(update[6]) : std::nullopt;
}

model_update report_code::spectrum_update(int path, const doppler_spectrum& spectrum)
{
    return { kind::spectrum, path + 1, spectrum.width, spectrum.floor, spectrum.centre };
}

std::vector<std::uint32_t> report_code::path_counts(const channel_track& track) const
{
    const path_grid& grid = track.grid();
    const int field = static_cast<int>(d_digits.size()) - 1;
    std::vector<int> usual;
    for (const named_path& one : track.paths()) {
        usual.push_back(field < 3 ? one.name.place[field] : one.name.polarization);
    }
    if (field == 2 && usual.empty()) { // The UE is free to put its first path there.
        return counts_near({ 0 }, grid.places(field), 1);
    }
    if (field < 3) {
        return counts_near(usual, grid.places(field), std::array{ 24, 8, 32 }.at(field));
    }
    if (field == 3) {
        return counts_near(usual, grid.polarizations(), 1);
    }
    if (field == 4) {
        return counts_near({ d_power }, power_digits, 4);
    }
    const bool is_full = static_cast<int>(usual.size()) == grid.most_paths();
    std::vector<std::uint32_t> replaced(field == 5 && is_full ? usual.size() : 0, 1);
    return replaced;
}

std::vector<std::uint32_t> report_code::next_counts(const channel_track& track) const
{
    if (d_digits.empty()) {
        const std::uint32_t least =
            (d_kinds[none] + d_kinds[path] + d_kinds[spectrum]) / 48;
        return { d_kinds[none] + 4 * least,
                 track.grid().most_paths() > 0 ? d_kinds[path] + least : 0,
                 d_kinds[spectrum] + least };
    }
    if (d_digits[0] != spectrum) {
        return d_digits[0] == path ? path_counts(track) : std::vector<std::uint32_t>();
    }
    if (d_digits.size() == 1) {
        std::vector<std::uint32_t> counts(track.paths().size() + 1, 4);
        counts[0] += track.paths().size();
        return counts;
    }
    const doppler_spectrum& old =
        d_digits[1] == 0
            ? track.common_spectrum()
            : track.spectrum_of((d_digits[1] - 1) * track.grid().coordinates());
    switch (d_digits.size()) {
    case 2:
        return counts_near({ old.width }, doppler_spectrum::widths, 32);
    case 3:
        return counts_near({ old.floor }, doppler_spectrum::floors, 1);
    case 4:
        return counts_near({ old.centre }, doppler_spectrum::centres, 128);
    default:
        return {};
    }
}

void report_code::carry_out(channel_track& track)
{
    const model_update& digits = d_digits;
    if (digits[0] == path) {
        if (const std::optional<int> replaced = replaced_by(digits)) {
            track.remove_path(*replaced);
        }
        d_power = digits[5];
        track.add_path({ { digits[1], digits[2], digits[3] }, digits[4] },
                       std::ldexp(1.0, -d_power));
    } else if (digits[0] == spectrum) {
        track.set_spectrum(digits[1] - 1, { digits[4], digits[2], digits[3] });
    }
    for (std::uint32_t& count : d_kinds) {
        count -= count / 8;
    }
    d_kinds[digits[0]] += 128;
}

int report_code::level_for(const std::vector<double>& variances, double bits)
{
    int level = 0;
    for (int leap = 32; leap > 0; leap /= 2) {
        const double step = ring_code::step(level + leap);
        const double gain = 1 / (step * step);
        const double cost = log_of_product(variances.size(), [&](std::size_t at) {
            return 1 + 32 * ring_spread(gain * variances[at]);
        });
        level +=
            level + leap <= finest_level && cost < bits - held_back_of(bits) ? leap : 0;
    }
    return level;
}

std::optional<ring_code> report_code::begin(channel_track& track,
                                            const digit_source& digit)
{
    double room = d_bits;
    for (bool goes_on = true; goes_on;) {
        const std::vector<std::uint32_t> counts = next_counts(track);
        if (counts.empty()) {
            goes_on = d_digits[0] != none;
            carry_out(track);
            d_digits.clear();
            continue;
        }
        parts starts{ 0 };
        std::uint32_t least = ~0U;
        for (const std::uint32_t count : counts) {
            starts.push_back(starts.back() + count);
            least = count > 0 ? std::min(least, count) : least;
        }
        const auto cost = [&](double count) {
            return portable_log2(starts.back() / count) + 0x1p-20;
        };
        if ((goes_on = cost(least) + 0x1p-10 <= room)) {
            d_digits.push_back(digit(starts, room));
            room -= cost(counts[d_digits.back()]);
        }
    }
    std::vector<double> variances = track.aim();
    const std::uint64_t key = d_keys();
    if (room < 6) {
        return std::nullopt;
    }
    for (double& variance : variances) {
        variance *= d_excess;
    }
    const int level = level_for(variances, room);
    const double step = ring_code::step(level);
    std::vector<float> spreads;
    spreads.reserve(variances.size());
    for (const double variance : variances) {
        spreads.push_back(
            static_cast<float>(ring_spread(variance / (step * step)) + 0x1p-40));
    }
    return ring_code(std::move(spreads), room, held_back_of(room), level, key);
}

planar report_code::end(channel_track& track,
                        const std::optional<ring_code>& code,
                        const ring_report& rings)
{
    const auto size = static_cast<int>(track.coordinates().size());
    if (!code) { // Zeros tell nothing where the step is that large.
        return track.take(planar(size), 1024.0);
    }
    const double step = ring_code::step(rings.level);
    d_excess = std::clamp(
        d_excess * std::sqrt(step / ring_code::step(code->last_level())), 0x1p-6, 0x1p6);
    return track.take(code->changes_of(rings, size), step);
}

} // namespace gr::tuckercb::kernel
