// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "schemes/tdc_auto/path_basis.h"

namespace gr::tuckercb::kernel
{

/// Finds paths in a few slots.
class path_search
{
public:
    /// The grid must outlive it.
    explicit path_search(const path_grid& grid);

    /// The strongest path in what `named` leaves of the slots. Near ties go to the
    /// `usual` polarization.
    path_name
    strongest(const std::vector<planar>& slots, const path_basis& named, int usual) const;

    /// How much sharper the slots are over the angles than with each antenna at a random
    /// phase. Near 1, the array is not calibrated or is no panel, and paths mean nothing.
    double sharpness(const std::vector<planar>& slots) const;

private:
    /// The slots' power over a coarse grid.
    std::vector<double> power_map(const std::vector<planar>& slots) const;

    const path_grid& d_grid;
    std::array<int, 3> d_places{};
    std::array<planar, 3> d_transforms;
    planar d_scrambler;
};

} // namespace gr::tuckercb::kernel
