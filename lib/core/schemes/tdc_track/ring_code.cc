// SPDX-License-Identifier: GPL-3.0-or-later
#include "ring_code.h"

#include "portable_functions.h"
#include "schemes/tdc_track/interval_coder.h"

#include <array>

namespace gr::tuckercb::kernel
{
namespace
{

constexpr std::uint32_t ring_total = 1U << 30U;

std::uint32_t evenly(int symbol) { return symbol; }

} // namespace

ring_model::ring_model(std::vector<float> spreads, double bits)
    : d_spreads(std::move(spreads))
{
    const float largest = *std::max_element(d_spreads.begin(), d_spreads.end());
    double low = 0x1p-16 / largest;
    double high = 0x1p14 / largest;
    for (int round = 0; round < 10; ++round) {
        const double gain = std::sqrt(low * high);
        const double cost = log_of_product(d_spreads.size(), [&](std::size_t i) {
            return 1.0 + 52 * gain * d_spreads[i];
        });
        (cost < bits ? low : high) = gain;
    }
    for (float& spread : d_spreads) {
        spread *= static_cast<float>(low);
    }
}

std::uint32_t ring_model::start(int coordinate, int ring) const
{
    constexpr int rings = ring_code::rings;
    if (ring == 0 || ring == rings) {
        return ring == 0 ? 0 : ring_total;
    }
    const double edge = ring - 0.7;
    const double spread = d_spreads[coordinate];
    const double tail = spread / (spread + edge * edge);
    // Each ring keeps a part of its own, so that any can be written.
    return ring_total - (rings - ring) -
           static_cast<std::uint32_t>(tail * (ring_total - rings));
}

double ring_model::cost(int coordinate, int ring) const
{
    const double part = start(coordinate, ring + 1) - start(coordinate, ring);
    return portable_log2(ring_total / part * (ring > 0 ? ring_code::spokes(ring) : 1));
}

double ring_model::zeros_cost() const
{
    return -log_of_product(d_spreads.size(), [&](std::size_t coordinate) {
        return start(static_cast<int>(coordinate), 1) * (1.0 / ring_total);
    });
}

ring_code::ring_code(std::vector<float> spreads,
                     double bits,
                     double held_back,
                     int level,
                     std::uint64_t key)
    : d_spreads(std::move(spreads)), d_bits(bits), d_held_back(held_back), d_level(level),
      d_key(key), d_level_starts{ 0 }
{
    for (int other = 0; other < levels; ++other) {
        constexpr std::array<std::uint32_t, far + 1> parts{ 3126, 626, 126, 26, 6, 1 };
        d_level_starts.push_back(d_level_starts.back() + parts.at(distance_of(other)));
    }
}

double ring_code::step(int level)
{
    const double root = std::sqrt(0.5);
    const std::array<double, 4> quarters{
        1.0, std::sqrt(root), root, root * std::sqrt(root)
    };
    return std::ldexp(quarters[level % 4], -level / 4);
}

const ring_model& ring_code::model_at(int level) const
{
    const int distance = distance_of(level);
    std::optional<ring_model>& model = d_models.at(distance);
    if (!model) {
        model.emplace(d_spreads, d_bits - d_held_back - 2.25 * distance);
    }
    return *model;
}

double ring_code::level_cost(int level) const
{
    return portable_log2(static_cast<double>(level_start(levels)) /
                         (level_start(level + 1) - level_start(level)));
}

void ring_code::write(const ring_report& report, interval_coder& writer) const
{
    writer.put(
        levels, [&](int level) { return level_start(level); }, report.level);
    const ring_model& model = model_at(report.level);
    auto point = report.points.begin();
    for (int at = 0; at < model.coordinates(); ++at) {
        const bool moves = point != report.points.end() && point->coordinate == at;
        writer.put(
            rings,
            [&](int ring) { return model.start(at, ring); },
            moves ? point->ring : 0);
        if (moves) {
            writer.put(spokes(point->ring), evenly, point->spoke);
            ++point;
        }
    }
}

ring_report ring_code::read(interval_coder& reader) const
{
    ring_report report{ reader.get(levels, [&](int level) { return level_start(level); }),
                        {} };
    const ring_model& model = model_at(report.level);
    for (int at = 0; at < model.coordinates(); ++at) {
        if (const int ring =
                reader.get(rings, [&](int one) { return model.start(at, one); })) {
            report.points.push_back({ at, ring, reader.get(spokes(ring), evenly) });
        }
    }
    return report;
}

planar ring_code::changes_of(const ring_report& report, int size) const
{
    planar changes(size);
    std::uint64_t path = d_key;
    for (const auto& [coordinate, ring, spoke] : report.points) {
        const std::uint64_t hash = hash_at(path, coordinate);
        changes.set(coordinate,
                    portable_phasor((spoke + turn_of(hash)) / spokes(ring)) *
                        (ring * step(report.level)));
        path = path_after(hash, ring, spoke);
    }
    return changes;
}

} // namespace gr::tuckercb::kernel
