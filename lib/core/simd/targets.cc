// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/tuckercb/kernel/simd.h>

#include "checks.h"

#include <hwy/targets.h>

namespace gr::tuckercb::kernel
{
namespace
{

/// Read once, before any choice narrows what Highway reports.
const std::vector<std::int64_t>& available()
{
    static const std::vector<std::int64_t> targets = hwy::SupportedAndGeneratedTargets();
    return targets;
}

std::size_t chosen = 0;

} // namespace

std::vector<std::string> simd_targets()
{
    std::vector<std::string> names;
    for (const std::int64_t target : available()) {
        names.emplace_back(hwy::TargetName(target));
    }
    return names;
}

std::string simd_target() { return simd_targets()[chosen]; }

void set_simd_target(const std::string& name)
{
    chosen = one_of("set_simd_target", "the target", name, simd_targets());
    hwy::SetSupportedTargetsForTest(available()[chosen]);
}

} // namespace gr::tuckercb::kernel
