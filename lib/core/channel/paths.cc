// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel/paths.h"

#include "channel/angles.h"

#include <algorithm>

namespace gr::tuckercb::kernel
{

std::array<std::vector<double>, 4> coupled_offsets(splitmix64& random,
                                                   const std::vector<int>& pairs)
{
    constexpr std::array<double, rays_per_cluster / 2> sizes{
        0.0447, 0.1413, 0.2492, 0.3715, 0.5129, 0.6797, 0.8844, 1.1481, 1.5195, 2.1551
    };
    std::array<std::vector<double>, 4> angles;
    for (std::vector<double>& offsets : angles) {
        offsets.resize(2 * pairs.size());
        for (std::size_t ray = 0; ray < offsets.size(); ++ray) {
            offsets[ray] = (ray % 2 == 0 ? 1.0 : -1.0) * sizes[pairs[ray / 2]];
            std::swap(offsets[ray],
                      offsets[random() % (ray + 1)]); // std::shuffle is not portable.
        }
    }
    return angles;
}

double sector_gain(const vector3& toward)
{
    const auto loss = [](double angle) {
        return 12.0 * std::pow(angle / radians(65.0), 2);
    };
    const double total =
        loss(std::atan2(toward[1], toward[0])) + loss(std::asin(toward[2]));
    return ratio_of_db(-std::min(total, 30.0));
}

} // namespace gr::tuckercb::kernel
