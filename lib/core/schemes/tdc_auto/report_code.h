// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "schemes/tdc_auto/channel_track.h"
#include "schemes/tdc_track/ring_code.h"

#include <functional>

namespace gr::tuckercb::kernel
{

/// A message that changes the model, as digits: its kind, and then its fields.
using model_update = std::vector<int>;

/// How a report is coded: first the updates of the model, of which the last may go on in
/// the next report, and then a ring code for the coordinates in the bits that are left.
class report_code
{
public:
    enum kind { none, path, spectrum };

    /// Where each digit's part begins, and last their total.
    using parts = std::vector<std::uint32_t>;
    /// Reads or writes a digit, with so many bits left.
    using digit_source = std::function<int(const parts&, double room)>;

    report_code(int bits, std::uint64_t seed) : d_bits(bits), d_keys(seed) {}

    /// A path of about this power. With all paths in use, it takes the place of another.
    static model_update
    path_update(const path_name& name, double power, std::optional<int> replaced);
    static std::optional<int> replaced_by(const model_update& update);
    /// A `path` of -1 stands for the common spectrum.
    static model_update spectrum_update(int path, const doppler_spectrum& spectrum);

    /// The level whose step suits numbers of these variances, in so many bits.
    static int level_for(const std::vector<double>& variances, double bits);

    /// Passes the next report's digits, and carries out its updates. Returns the code for
    /// the rest of it, if there is room for one.
    std::optional<ring_code> begin(channel_track& track, const digit_source& digit);

    /// Takes the rest, and returns the values.
    planar end(channel_track& track,
               const std::optional<ring_code>& code,
               const ring_report& rings);

    void serialize(archive& state)
    {
        state(d_keys, d_digits, d_kinds, d_power, d_excess);
    }

private:
    /// The counts of the next digit; none if the update is whole.
    std::vector<std::uint32_t> next_counts(const channel_track& track) const;
    std::vector<std::uint32_t> path_counts(const channel_track& track) const;
    void carry_out(channel_track& track);

    int d_bits;
    splitmix64 d_keys;
    /// Of the update that has begun.
    model_update d_digits;
    /// How often each kind came lately.
    std::array<std::uint32_t, 3> d_kinds{ 256, 768, 0 };
    /// The digit for the last path's power.
    int d_power = 1;
    /// The numbers' size lately, over what the coordinates expected.
    double d_excess = 0.5;
};

} // namespace gr::tuckercb::kernel
