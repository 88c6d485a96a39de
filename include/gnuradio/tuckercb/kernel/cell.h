// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/scheduler.h>

#include <array>

namespace gr::tuckercb::kernel
{

/// In bit/s/Hz a layer, for the indices 0 to 27 of TS 38.214 Table 5.1.3.1-2.
TUCKERCB_API double mcs_efficiency(int mcs);

/// Of a block that is spread evenly over subbands and layers with these SINRs, as ratios.
///
/// It is the normal approximation Q((C - R) sqrt(n / V)) for n = 1000 symbols at the
/// MCS's efficiency R. With s = SINR less 2 dB, C is the mean of log2(1 + s), each at
/// most the bits of a symbol, and V the mean of (1 - (1 + s)^-2) log2(e)^2.
TUCKERCB_API double block_error_rate(int mcs, const std::vector<double>& sinrs);

/// What one user gets in one slot. All are zero if it is not served.
struct service {
    int rank = 0;
    int mcs = 0;
    /// The share of its blocks that fail.
    double bler = 0.0;
    /// rank x the MCS's efficiency x (1 - BLER), in bit/s/Hz.
    double throughput = 0.0;
};

/// A cell's downlink with full buffers: scheduler, link adaptation and block errors.
///
/// The gNB knows each user's long-term SNR, directions and CQI. It takes the highest MCS
/// that the predicted SINR would carry with a BLER of 10%. An outer loop corrects the
/// prediction by the blocks that fail. It has an offset for each user and rank, alone and
/// beside others, and the scheduler's choice heeds them.
class TUCKERCB_API cell
{
public:
    /// Over the slots so far.
    struct summary {
        /// Of each user, in bit/s/Hz.
        std::vector<double> throughputs;
        /// Over all transmissions.
        double bler = 0.0;
        /// The layers of all users in a slot.
        double layers = 0.0;
    };

    /// `snrs` has each user's total power over noise in dB, for a channel of unit power
    /// per antenna. `most_served` and `method` are those of `scheduler`.
    cell(const layout& channels,
         int layers,
         const std::vector<double>& snrs,
         int most_served = max_users,
         const std::string& method = "zf");

    /// One slot, from each user's true channel and reported directions, and a packed
    /// `cqi` for each of its layers in turn. The first slot is rehearsed without a score,
    /// so that the outer loop and the scheduler's means start near their steady state.
    std::vector<service> serve(const sample* const* channels,
                               const sample* const* directions,
                               const std::uint8_t* qualities);

    /// NaN before the first slot.
    summary mean() const;

private:
    std::vector<service>
    transmit(const sample* const* channels, std::vector<candidate>& layers, double step);

    /// After a user's MMSE receiver, for each of its layers in each subband.
    std::vector<double>
    sinrs_of(int user, const sample* channel, const std::vector<grant>& grants) const;

    layout d_layout;
    layout d_directions;
    std::vector<double> d_snrs;
    scheduler d_scheduler;
    std::vector<sample> d_beams;
    /// In dB, for each rank of each user in turn: alone, and beside others.
    std::vector<std::array<double, 2>> d_offsets;
    summary d_total;
    std::uint64_t d_slots = 0;
    std::uint64_t d_transmissions = 0;
};

} // namespace gr::tuckercb::kernel
