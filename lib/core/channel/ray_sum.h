// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "channel/rays.h"

namespace gr::tuckercb::kernel
{

/// Sums each cluster's rays, in single precision.
class ray_sum
{
public:
    ray_sum() = default;
    /// Given a phasor for each ray, it adds up the rays of each path with them. The
    /// paths then take the place of the rays.
    explicit ray_sum(const std::vector<cluster>& clusters,
                     const sample* phasors = nullptr);

    // A copy's rows would point into the original.
    ray_sum(ray_sum&&) = default;
    ray_sum& operator=(ray_sum&&) = default;

    std::size_t rays() const { return d_starts.back(); }

    /// Takes a gain for each ray in each slot, and writes for each slot the antennas of
    /// each cluster in turn.
    void by_cluster(const sample* gains, sample* sums, std::size_t slots = 1) const;

    /// Takes the gains of several slots, and writes each slot's sum over all clusters.
    void in_total(const sample* gains, std::size_t slots, sample* sums) const;

private:
    std::size_t d_antennas = 0;
    std::vector<std::size_t> d_starts{ 0 };
    std::vector<sample> d_responses;
    std::vector<const sample*> d_rows;
};

} // namespace gr::tuckercb::kernel
