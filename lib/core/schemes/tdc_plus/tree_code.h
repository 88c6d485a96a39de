// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "algebra.h"
#include "schemes/tdc_plus/tree_search.h"

namespace gr::tuckercb::kernel
{

/// Codes a direction whose coordinates are independent, in time linear in the bits.
///
/// A direction's phase and length are free, so the strongest coordinate is made real, and
/// choosing its value chooses the length. Reverse water-filling shares out the other
/// bits.
class tree_code
{
public:
    /// `levels` are those of the coordinates, strongest first.
    tree_code(const std::vector<int>& levels, int bits, std::uint64_t seed);

    /// The leading coordinates, which alone are coded.
    int coordinates() const { return 1 + static_cast<int>(d_steps.size()) / 2; }

    /// The share of a typical direction that the code loses.
    double expected_distortion() const { return d_distortion; }

    /// Writes a report that is no escape, and returns the power that it captures.
    double encode(const std::complex<double>* values, std::uint8_t* report) const;

    /// Writes `coordinates()` values.
    void decode(const std::uint8_t* report, std::complex<double>* values) const;

    /// Whether the report's lowest bits are all ones, which marks it as not of this code.
    bool is_escape(const std::uint8_t* report) const;

    static constexpr int escape_bits = 4;
    static constexpr std::uint8_t escape_mark = (1U << escape_bits) - 1;

private:
    double lead_value(std::uint64_t digit) const;
    int plant(float lead, tree::paths& roots) const;

    int d_bits;
    std::uint32_t d_root;
    int d_lead_bits = 0;
    std::vector<tree::step> d_steps;
    std::vector<double> d_inverse_powers;
    double d_water = 0.0;
    double d_distortion = 0.0;
};

} // namespace gr::tuckercb::kernel
