// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "tracking/slot_tensor.h"

namespace gr::tuckercb::kernel
{

/// A path's place on the grid, and its polarization.
struct path_name {
    /// Horizontal, vertical and delay.
    std::array<int, 3> place{};
    int polarization = 0;
};

/// The paths that can be named for a layout.
class path_grid
{
public:
    explicit path_grid(const layout& items);

    const slot_tensor& tensor() const { return d_tensor; }
    /// The antennas across, those upward, and the subbands.
    const std::array<int, 3>& sizes() const { return d_sizes; }
    /// The places along one of these.
    int places(int axis) const;
    /// A path has a coordinate for each of the array's one or two polarizations.
    int coordinates() const { return d_coordinates; }
    int polarizations() const { return d_coordinates == 2 ? 6 : 1; }
    /// The paths that can be in use at once; 0 if the layout has no grid.
    int most_paths() const { return d_most_paths; }

    /// At unit norm. The first coordinate has the path's own polarization, and the second
    /// the opposite.
    planar vector_of(const path_name& name, int coordinate) const;

private:
    slot_tensor d_tensor;
    std::array<int, 3> d_sizes;
    int d_coordinates;
    int d_most_paths;
};

/// Orthonormal vectors, to which more can be added.
class path_basis
{
public:
    int size() const { return d_size; }

    planar coordinates_of(const planar& values) const;
    planar values_of(const planar& coordinates) const;

    /// What is orthogonal to all the vectors.
    planar rest_of(planar values) const;

    /// Adds a vector that is orthogonal to the others.
    void add(const planar& vector);
    void remove(int first, int count);

    void serialize(archive& state) { state(d_size, d_length, d_rows, d_columns); }

private:
    void set_rows(planar rows);

    int d_size = 0;
    int d_length = 0;
    planar d_rows;
    planar d_columns; ///< Conjugated.
};

} // namespace gr::tuckercb::kernel
