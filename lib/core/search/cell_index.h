// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "search/tiles.h"

namespace gr::tuckercb::kernel
{

/// The points that are to be sorted, feature by feature.
class sort_keys
{
public:
    static constexpr std::size_t features = 9;

    /// `count` is a multiple of `cell_size`.
    explicit sort_keys(std::size_t count) : d_count(count), d_keys(features * stride()) {}

    std::size_t count() const { return d_count; }
    std::int16_t* of(std::size_t feature) { return d_keys.data() + feature * stride(); }
    const std::int16_t* of(std::size_t feature) const
    {
        return d_keys.data() + feature * stride();
    }

private:
    /// Not a power of two, so that a point's features do not share a set of the cache.
    std::size_t stride() const { return d_count + cell_size; }

    std::size_t d_count;
    aligned_array<std::int16_t> d_keys;
};

/// An order of the points in which each run of `cell_size` lies close together. It only
/// decides a search's speed.
std::vector<std::uint32_t> sort_into_cells(const sort_keys& keys);

/// A box around each cell, by which a search skips the cell unread.
///
/// The *features* of a unit vector g are the real numbers in the leading 3 x 3 block of
/// g g^H. With a and b the powers of x and g in those three coordinates, they are scaled
/// so that their squared distance is D = (a^2 + b^2) / 2 - |x_3^H g_3|^2. Hence
///
///     |x^H g| <= sqrt((a^2 + b^2) / 2 - D) + sqrt((1 - a) (1 - b)),
///
/// and a cell whose box is far from the query's features holds no winner. Each 16 cells
/// make a group with a box of its own.
class cell_index
{
public:
    static constexpr std::size_t coordinates = 3;
    static constexpr std::size_t group_size = tiles::width;
    using point = std::array<float, sort_keys::features>;

    explicit cell_index(std::size_t cells);

    /// The features of a query's head, which is `head` coordinates long.
    static point features_of(const sample* conjugate, std::size_t head);

    /// The largest D at which |x^H g| can exceed `bar`, whatever b is. A `trust` below 1
    /// counts on the other coordinates to add only that share of their bound.
    static float reach(const point& query, float bar, double trust = 1.0);

    /// Writes the features of a tile of heads as the keys from `first` on.
    static void
    write_keys(const float* tile, std::size_t head, std::size_t first, sort_keys& keys);

    /// Fits a cell's box to its two tiles of heads.
    void enclose(std::size_t cell, const float* heads, std::size_t head);

    /// Writes the cells of the nearest group, the nearest first, and returns their
    /// number. `distances` gets each group's, with that one put out of reach.
    std::size_t start(const point& query, float* distances, std::uint32_t* cells) const;

    /// Lists the cells of the other groups whose squared distance is in [least, most).
    std::size_t select(const point& query,
                       const float* distances,
                       float least,
                       float most,
                       std::uint32_t* cells) const;

    /// The room that `distances` and `cells` need.
    std::size_t groups() const { return d_groups; }
    std::size_t cells() const { return d_groups * (group_size + 1); }

private:
    std::size_t d_groups;
    /// Tiles whose coordinates are the features: the lower edge + j the upper one.
    aligned_array<float> d_cell_edges;
    aligned_array<float> d_group_edges;
};

} // namespace gr::tuckercb::kernel
