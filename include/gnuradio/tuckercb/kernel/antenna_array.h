// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/types.h>

#include <array>
#include <string>

namespace gr::tuckercb::kernel
{

/// A point in wavelengths, or a direction: x is broadside, y horizontal, z vertical.
using vector3 = std::array<double, 3>;

/// Where the antennas are, in the order in which a channel item lists them.
class TUCKERCB_API antenna_array
{
public:
    /// `ura:HxV`, the dual-polarized `ura:HxVx2`, `ula:N` (all at half a wavelength) or
    /// `ucca:RINGSxSPOKES`.
    explicit antenna_array(const std::string& description);

    /// Any layout. An empty `shape` means one mode that holds every antenna.
    explicit antenna_array(std::vector<vector3> positions,
                           tensor_shape shape = {},
                           int polarizations = 1);

    int antennas() const { return static_cast<int>(d_positions.size()); }
    const std::vector<vector3>& positions() const { return d_positions; }
    const tensor_shape& shape() const { return d_shape; }

    /// With 1, all antennas are vertical. With 2, the first half is slanted by +45
    /// degrees and the second by -45.
    int polarizations() const { return d_polarizations; }

    /// Whether all antennas share one x: a line or a panel that faces broadside.
    bool is_panel() const;

    /// exp(+2 pi j position . direction) for each antenna, as in TR 38.901 (7.5-22): the
    /// antenna that is nearer to the user is ahead in phase.
    std::vector<std::complex<double>> response(const vector3& direction) const;

private:
    std::vector<vector3> d_positions;
    tensor_shape d_shape;
    int d_polarizations = 1;
};

/// The unit vector at an azimuth and an elevation from broadside, in degrees.
TUCKERCB_API vector3 direction_from_broadside(double azimuth, double elevation);

} // namespace gr::tuckercb::kernel
