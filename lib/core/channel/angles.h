// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <boost/math/constants/constants.hpp>

namespace gr::tuckercb::kernel
{

constexpr double two_pi = boost::math::double_constants::two_pi;

constexpr double radians(double degrees)
{
    return degrees * boost::math::double_constants::degree;
}

} // namespace gr::tuckercb::kernel
