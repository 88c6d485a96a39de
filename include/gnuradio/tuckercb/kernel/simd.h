// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/api.h>

#include <string>
#include <vector>

namespace gr::tuckercb::kernel
{

/// The instruction sets that the search can use on this CPU, widest first.
TUCKERCB_API std::vector<std::string> simd_targets();

/// The one in use: the widest, unless `set_simd_target` chose another.
TUCKERCB_API std::string simd_target();

/// For tests and benchmarks. It holds for the whole process; no search may be running.
TUCKERCB_API void set_simd_target(const std::string& name);

/// Runs the inner loop's arithmetic with no table behind it, which shows a core's peak.
/// Returns the products of 8-bit numbers that it summed.
TUCKERCB_API std::size_t spin_byte_products(std::size_t rounds);

} // namespace gr::tuckercb::kernel
