// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "schemes/tdc_track/ring_code.h"
#include "tracking/forecaster.h"

namespace gr::tuckercb::kernel
{

/// What both ends of a tdc-track link know. It follows from the reports alone, and is the
/// same to the last bit on every machine. It is the format: nothing in it may change.
class track
{
public:
    /// The tensor must outlive it.
    track(const slot_tensor& tensor, int bits, std::uint64_t seed);

    const tucker_basis& basis() const { return d_forecaster.basis(); }

    /// The coordinates so many slots after the last report.
    planar forecast(std::uint64_t ahead = 1) const
    {
        return d_forecaster.forecast(std::min(ahead, longest_gap));
    }

    /// Each coordinate's power in the recent slots, at any scale.
    std::vector<float> powers() const;

    /// The code of the next report.
    ring_code next_code() const;

    /// Takes a report in that code, and returns the slot's values.
    planar add(const ring_code& code, const ring_report& report);

    /// So many slots pass without a report.
    void skip(std::uint64_t slots);

    void serialize(archive& state) { state(d_forecaster, d_changes, d_level, d_keys); }

private:
    /// A longer gap counts as this many slots.
    static constexpr std::uint64_t longest_gap = 16;

    std::vector<float> spreads() const;

    const slot_tensor* d_tensor;
    int d_bits;
    forecaster d_forecaster;
    /// What each report changed, in steps and in the present basis.
    slot_window d_changes;
    int d_level = 8;
    splitmix64 d_keys;
};

} // namespace gr::tuckercb::kernel
