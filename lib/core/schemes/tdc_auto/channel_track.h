// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "schemes/tdc_auto/coordinate.h"
#include "schemes/tdc_auto/path_basis.h"
#include "tracking/tucker_basis.h"

#include <optional>

namespace gr::tuckercb::kernel
{

struct named_path {
    path_name name;
    /// Without one it has the common spectrum.
    std::optional<doppler_spectrum> spectrum;
};

/// Applies a linear map to the values of so many states, and to each derivative.
template <typename Map, typename State>
void move_tucker_states(std::size_t count, const Map& map, const State& state_at)
{
    for (int k = 0; k < 3; ++k) {
        planar values(static_cast<int>(count));
        for (int at = 0; at < values.size(); ++at) {
            values.set(at, state_at(at)[k]);
        }
        values.flush();
        values = map(std::move(values));
        for (int at = 0; at < values.size(); ++at) {
            state_at(at)[k] = values[at];
        }
    }
}

/// The channel as the gNB knows it: a coordinate for each polarization of each named
/// path, and then one for each vector of a learnt Tucker basis, which holds what the
/// paths leave.
///
/// It follows from the reports alone, and is the same to the last bit on every machine.
class channel_track
{
public:
    /// Both must outlive it.
    channel_track(const path_grid& grid, const fading_models& models);

    const path_grid& grid() const { return *d_grid; }
    const fading_models& models() const { return *d_models; }
    const std::vector<named_path>& paths() const { return d_paths; }
    const path_basis& path_vectors() const { return d_vectors; }
    const tucker_basis& basis() const { return d_basis; }
    const doppler_spectrum& common_spectrum() const { return d_common; }
    const std::vector<tracked_coordinate>& coordinates() const { return d_coordinates; }
    const doppler_spectrum& spectrum_of(int coordinate) const;
    /// For `tracked_coordinate::aim`.
    double urgent_error() const { return d_urgent; }
    /// The reports so far.
    std::uint64_t age() const { return d_age; }

    /// What it expects of the coordinates so many steps from now.
    planar forecast(int ahead = 0) const;
    /// The channel that has these coordinates.
    planar values_of(const planar& coordinates) const;

    /// Tucker coordinates without their part along the paths.
    planar off_paths(const planar& tucker) const;

    void advance(int steps);

    /// Returns false, and adds nothing, if the paths so far nearly hold it.
    bool add_path(const path_name& name, double power);
    void remove_path(int path);
    /// A `path` of -1 sets the common spectrum.
    void set_spectrum(int path, const doppler_spectrum& spectrum);

    /// Prepares the next report, and returns the variance of each coordinate's number.
    std::vector<double> aim();

    /// Takes that report's numbers, and returns the values.
    planar take(const planar& changes, double step);

    /// If it is time to: renews the basis, and returns what turns the old Tucker
    /// coordinates into the new.
    std::optional<mode_transform> renew_basis();

    void serialize(archive& state)
    {
        state(d_paths, d_vectors, d_basis, d_common, d_coordinates, d_before);
        state(d_urgent, d_age);
    }

private:
    tracked_coordinate fresh_coordinate(double power) const;
    tracked_coordinate* tucker() { return &d_coordinates[d_vectors.size()]; }

    const path_grid* d_grid;
    const fading_models* d_models;
    std::vector<named_path> d_paths;
    path_basis d_vectors;
    tucker_basis d_basis;
    doppler_spectrum d_common;
    std::vector<tracked_coordinate> d_coordinates;
    /// Each Tucker coordinate's value a step before this report.
    std::vector<std::complex<double>> d_before;
    /// The powers that `aim` took the coordinates to have.
    std::vector<double> d_assumed;
    double d_urgent = 0x1p20;
    std::uint64_t d_age = 0;
};

} // namespace gr::tuckercb::kernel
