// SPDX-License-Identifier: GPL-3.0-or-later
#include "ray_sum.h"

#include "portable.h"
#include "simd/mix.h"

#include <algorithm>

namespace gr::tuckercb::kernel
{

ray_sum::ray_sum(const std::vector<cluster>& clusters, const sample* phasors)
    : d_antennas(clusters.front().responses.columns())
{
    d_responses.reserve(clusters.size() * clusters.back().responses.size());
    for (const cluster& one : clusters) {
        const std::size_t merged = phasors != nullptr ? one.rays_per_path : 1;
        const std::size_t first = d_starts.back();
        d_starts.push_back(first + one.responses.rows() / merged);
        d_responses.resize(rays() * d_antennas);
        if (phasors == nullptr) {
            std::copy_n(one.responses.data(),
                        one.responses.size(),
                        &d_responses[first * d_antennas]);
            continue;
        }
        for (int ray = 0; ray < one.responses.rows(); ++ray, ++phasors) {
            sample* const sum = &d_responses[(first + ray / merged) * d_antennas];
            const std::complex<double>* const response = &one.responses(ray, 0);
            const std::complex<double> phasor = *phasors;
            for (std::size_t antenna = 0; antenna < d_antennas; ++antenna) {
                sum[antenna] += sample(portable_product(phasor, response[antenna]));
            }
        }
    }
    d_rows = row_pointers<const sample>(d_responses.data(), rays(), d_antennas);
}

void ray_sum::by_cluster(const sample* gains, sample* sums, std::size_t slots) const
{
    const std::size_t clusters = d_starts.size() - 1;
    const std::vector<sample*> outputs = row_pointers(sums, slots, clusters * d_antennas);
    std::vector<sample> own;
    for (std::size_t number = 0; number < clusters; ++number) {
        const std::size_t first = d_starts[number];
        const std::size_t count = d_starts[number + 1] - first;
        own.resize(slots * count);
        for (std::size_t slot = 0; slot < slots; ++slot) {
            std::copy_n(gains + slot * rays() + first, count, &own[slot * count]);
        }
        mix(own.data(),
            { &d_rows[first], count },
            { outputs.data(), slots, number * d_antennas },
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
