// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/types.h>

namespace gr::tuckercb::kernel
{

/// The most that count^2 x dimensions may be: one step of the search costs that much.
constexpr std::int64_t max_packing_cost = std::int64_t{ 1 } << 26;

/// `count` lines, one a row, whose largest overlap is as small as the search can make it.
/// One seed gives the same bits on every machine.
matrix grassmannian_packing(int count, int dimensions, std::uint64_t seed);

} // namespace gr::tuckercb::kernel
