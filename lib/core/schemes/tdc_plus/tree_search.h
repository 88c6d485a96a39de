// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// The M-algorithm on a tree code of real numbers. docs/tdc-plus-format.md defines it.

#include <array>
#include <cstdint>
#include <vector>

namespace gr::tuckercb::kernel::tree
{

/// The paths that are kept at each depth.
constexpr int width = 16;

/// One real number of the codeword: a digit of `bits` chooses among values around zero.
struct step {
    int bits;
    float scale;
};

/// The constants of the format: `advance` and `value` use them, and so does the search.
constexpr std::uint32_t first_multiplier = 0x9E3779B1U;
constexpr std::uint32_t second_multiplier = 0x85EBCA6BU;
constexpr float compander_edge = 1.0001F;

/// A path's state after one more digit. It shifts the values that the next step offers.
std::uint32_t advance(std::uint32_t state, std::uint32_t digit);

double value(const step& at, std::uint32_t state, std::uint32_t digit);

/// The paths, one in each lane. Each aims at the targets times its own `gain`.
struct paths {
    using floats = std::array<float, width>;

    std::array<std::uint32_t, width> state;
    floats gain;
    /// The squared distance so far, at the targets' own scale; infinite for an unused
    /// lane.
    floats error;
    /// The sums of target x value and of value^2.
    floats overlap;
    floats power;
};

/// How the paths of one depth came from those of the depth before.
struct branching {
    std::array<std::int32_t, width> parent;
    std::array<std::int32_t, width> digit;
};

/// Takes `survivors` through all steps, and writes one `history` entry for each.
void search(const std::vector<step>& steps,
            const float* targets,
            paths& survivors,
            branching* history);

} // namespace gr::tuckercb::kernel::tree
