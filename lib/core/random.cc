// SPDX-License-Identifier: GPL-3.0-or-later

#include "random.h"

#include <boost/math/distributions/normal.hpp>

#include <cmath>
#include <vector>

namespace gr::tuckercb::kernel
{
namespace
{

std::vector<float> make_quantiles()
{
    constexpr int count = 65536;
    constexpr double steps = 4096.0;
    const boost::math::normal normal;
    std::vector<float> table(count);
    for (int u = 0; u < count / 2; ++u) {
        const double exact = boost::math::quantile(normal, (u + 0.5) / count);
        table[u] = static_cast<float>(std::round(exact * steps) / steps);
        table[count - 1 - u] = -table[u];
    }
    return table;
}

const float* quantiles()
{
    static const std::vector<float> table = make_quantiles();
    return table.data();
}

} // namespace

portable_normal::portable_normal(splitmix64 words)
    : d_quantiles(quantiles()), d_words(words)
{
}

} // namespace gr::tuckercb::kernel
