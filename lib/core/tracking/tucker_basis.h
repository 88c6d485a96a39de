// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "tracking/slot_tensor.h"

namespace gr::tuckercb::kernel
{

/// Tucker factors that follow a stream of slots: for each mode, the eigenvectors of the
/// slots' correlation, strongest first. They start as the DFT.
class tucker_basis
{
public:
    explicit tucker_basis(const std::vector<tensor_mode>& modes);

    planar coordinates_of(const planar& values) const { return d_into(values); }
    planar values_of(const planar& coordinates) const { return d_back(coordinates); }

    /// Adds a slot to the correlations, after multiplying them by `forgetting`.
    void learn(const planar& values, double forgetting);

    /// As `mode_gram` gives it.
    const planar& correlation(std::size_t mode) const
    {
        return d_factors[mode].correlation;
    }

    /// Takes one step of orthogonal iteration, and returns what turns the old coordinates
    /// into the new.
    mode_transform renew();

    void serialize(archive& state);

private:
    struct factor {
        tensor_mode mode;
        planar vectors; ///< One in each row.
        planar correlation;
    };

    void make_transforms();

    std::vector<factor> d_factors;
    mode_transform d_into;
    mode_transform d_back;
};

} // namespace gr::tuckercb::kernel
