// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "random.h"
#include "tracking/planar.h"

#include <array>
#include <optional>

namespace gr::tuckercb::kernel
{

class interval_coder;

/// A coordinate's change that is not zero: a point on one of the rings around zero.
struct ring_point {
    int coordinate;
    int ring;
    int spoke;
};

/// What a report says.
struct ring_report {
    /// Names the distance between the rings.
    int level;
    /// In the order of their coordinates.
    std::vector<ring_point> points;
};

/// How likely each coordinate's rings are.
class ring_model
{
public:
    /// Scales the spreads so that a typical report just takes the `bits`.
    ring_model(std::vector<float> spreads, double bits);

    int coordinates() const { return static_cast<int>(d_spreads.size()); }

    /// Where a ring's part begins.
    std::uint32_t start(int coordinate, int ring) const;

    /// In bits, with that of the spoke.
    double cost(int coordinate, int ring) const;
    /// Of ring 0 in every coordinate.
    double zeros_cost() const;

private:
    /// In squared steps.
    std::vector<float> d_spreads;
};

/// The code of one report. Rings are turned by a hash of the points before them, which
/// makes it a tree code: a search finds closer points than rounding would.
class ring_code
{
public:
    static constexpr int levels = 64;
    static constexpr int rings = 1024;

    /// `spreads` are the coordinates' expected squared changes, at any scale. `level` is
    /// the likeliest. A typical report leaves `held_back` of the `bits` unused.
    ring_code(std::vector<float> spreads,
              double bits,
              double held_back,
              int level,
              std::uint64_t key);

    double bits() const { return d_bits; }
    int last_level() const { return d_level; }
    std::uint64_t key() const { return d_key; }

    static double step(int level);
    /// Ring r has a radius of r steps, and so many points.
    static int spokes(int ring) { return 4 * ring - 1; }

    /// The hash for a coordinate's rings, after points whose hash is `path`.
    static std::uint64_t hash_at(std::uint64_t path, int coordinate)
    {
        return splitmix64(path + coordinate)();
    }
    /// By how much of a spoke those rings are turned.
    static double turn_of(std::uint64_t hash)
    {
        return static_cast<double>(static_cast<std::int64_t>(hash >> 48U)) * 0x1p-16;
    }
    static std::uint64_t path_after(std::uint64_t hash, int ring, int spoke)
    {
        return hash ^ (static_cast<std::uint64_t>(ring * 8192 + spoke) << 32U);
    }

    /// In bits.
    double level_cost(int level) const;

    /// A level that costs more leaves the rings fewer bits.
    const ring_model& model_at(int level) const;

    /// `report` must cost less than the bits.
    void write(const ring_report& report, interval_coder& writer) const;
    ring_report read(interval_coder& reader) const;

    planar changes_of(const ring_report& report, int size) const;

private:
    /// Where a symbol's part begins.
    std::uint32_t level_start(int level) const { return d_level_starts[level]; }
    int distance_of(int level) const { return std::min(std::abs(level - d_level), far); }

    static constexpr int far = 5;

    std::vector<float> d_spreads;
    mutable std::array<std::optional<ring_model>, far + 1> d_models;
    double d_bits;
    double d_held_back;
    int d_level;
    std::uint64_t d_key;
    std::vector<std::uint32_t> d_level_starts;
};

/// The report whose changes come nearest to `wanted`.
ring_report search_rings(const ring_code& code, const planar& wanted);

} // namespace gr::tuckercb::kernel
