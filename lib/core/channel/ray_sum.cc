// SPDX-License-Identifier: GPL-3.0-or-later
#include "ray_sum.h"

#include "simd/mix.h"

namespace gr::tuckercb::kernel
{

ray_sum::ray_sum(const std::vector<cluster>& clusters)
    : d_antennas(clusters.front().responses.columns())
{
    for (const cluster& one : clusters) {
        d_starts.push_back(d_starts.back() + one.responses.rows());
        d_responses.insert(d_responses.end(),
                           one.responses.data(),
                           one.responses.data() + one.responses.size());
    }
    d_rows = row_pointers<const sample>(d_responses.data(), rays(), d_antennas);
}

void ray_sum::by_cluster(const sample* gains, sample* sums) const
{
    for (std::size_t number = 0; number + 1 < d_starts.size();
         ++number, sums += d_antennas) {
        const std::size_t first = d_starts[number];
        mix(gains + first,
            { &d_rows[first], d_starts[number + 1] - first },
            { &sums, 1 },
            { d_antennas });
    }
}

void ray_sum::in_total(const sample* gains, std::size_t slots, sample* sums) const
{
    mix(gains,
        { d_rows.data(), rays() },
        { row_pointers(sums, slots, d_antennas).data(), slots },
        { d_antennas });
}

} // namespace gr::tuckercb::kernel
