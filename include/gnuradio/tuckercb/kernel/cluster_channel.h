// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/antenna_array.h>
#include <gnuradio/tuckercb/kernel/correlation.h>
#include <gnuradio/tuckercb/kernel/urban_user.h>

#include <memory>
#include <optional>

namespace gr::tuckercb::kernel
{

/// The largest Doppler shift in Hz, at a speed in km/h and a carrier in Hz.
constexpr double doppler_of(double speed, double carrier)
{
    return speed / 3.6 / 299792458.0 * carrier;
}

struct channel_settings {
    /// RMS deviation of the clusters from their centre, in degrees.
    double spread = 5.0;
    /// `paper` or `physical`: how a ray's two angles become a direction.
    std::string angles = "paper";
    /// Largest Doppler shift in cycles per slot. Without it or `speed`, slots fade
    /// independently.
    std::optional<double> doppler;
    /// Per-antenna SNR of the measured channel in dB. Without it, there is no noise.
    std::optional<double> estimation_snr;
    /// RMS error of each antenna's gain, in dB.
    double gain_error = 0.0;
    /// Each antenna's phase is off by a uniform angle within +- this many degrees.
    double phase_error = 0.0;
    /// Users of one station share a seed, which fixes the antenna errors.
    std::uint64_t seed = 1;
    /// Users with different numbers have independent angles and fading.
    int user = 0;
    /// Makes this the user's uplink, on this multiple of the downlink's frequency: the
    /// rays keep their angles and fade independently of the downlink.
    std::optional<double> uplink_carrier;
    /// `paper`, or with their own angles and spreads `cdl-a` to `cdl-e`, `uma` and `umi`.
    std::string channel = "paper";
    /// An item holds the antennas of each subband in turn.
    int subbands = 1;
    /// In Hz.
    double subband_spacing = 720e3;
    /// RMS, in seconds. `uma` and `umi` draw their own.
    double delay_spread = 300e-9;
    /// Each slot is measured early or late by a uniform time within +- this many seconds.
    double timing_offset = 0.0;
    /// Degrees per slot by which the user's bearing moves. It turns back at +-60.
    double drift = 0.0;
    /// The pattern of a panel's antennas in a 3GPP channel: `sector` or `isotropic`.
    std::string element = "sector";
    /// The user's speed in km/h, in place of `doppler`.
    std::optional<double> speed = {};
    /// In Hz.
    double carrier = 2e9;
    /// The seconds from one slot to the next.
    double report_interval = 5e-3;
    /// The user's antennas, half a wavelength apart on a level line. For a dual-polarized
    /// array, they are pairs of a vertical and a horizontal one.
    int receivers = 1;

    // The rest is for `uma` and `umi`.

    /// The share of the users that are indoors.
    double indoor = 0.8;
    /// The km/h of moving users who are indoors. Without it, they move as the others do.
    std::optional<double> indoor_speed = {};
    /// The panel's electrical downtilt, in degrees below the horizon.
    double tilt = 12.0;
    /// Each antenna is a column of this many elements, half a wavelength apart. The
    /// array's rows move apart by the same factor.
    int subarray = 1;
    /// Of the tables in TR 38.901: 18, or 19, which revised the spreads.
    int model_release = 18;
    /// 57, or 1 for a lone cell that serves its third of the site's hexagon.
    int cells = 57;

    /// The largest Doppler shift in cycles per slot, from `doppler` or from `speed`.
    std::optional<double> doppler_shift() const
    {
        return speed ? doppler_of(*speed, carrier) * report_interval : doppler;
    }
};

/// Clusters of 20 rays, with unit mean power per antenna: the paper's 12, or from 3GPP
/// TR 38.901 those of a clustered delay line (CDL) or of a user in an urban cell.
///
/// A drop fixes the rays' angles, and so the correlation. What a drop holds depends on
/// the seed, the user and the drop's number alone, so drops can be drawn in any order.
class TUCKERCB_API cluster_channel
{
public:
    cluster_channel(const antenna_array& array,
                    const channel_settings& settings,
                    std::uint64_t drop = 0);
    ~cluster_channel();

    int antennas() const;
    int item_length() const
    {
        return antennas() * settings().subbands * settings().receivers;
    }
    const channel_settings& settings() const;

    void start_drop(std::uint64_t drop);

    /// The user's SNR in this drop of `uma` or `umi`, in dB: the cell's whole transmit
    /// power over noise and the other cells' mean power, for this channel of unit power.
    std::optional<double> long_term_snr() const;

    /// All that this drop of `uma` or `umi` drew.
    const std::optional<urban_user>& urban() const;

    /// Writes the next channels, as they are and as the user measures them. Given one
    /// place for both, it leaves the measured ones there.
    void next_slots(std::size_t slots, sample* truth, sample* measured);

    /// The second half of `next_slots`: gives channels the next timing offsets and noise.
    void measure(std::size_t slots, sample* channels);

    /// E[h h^H] of the true channel's antennas at present, the same in each subband.
    /// It is the mean over the receivers.
    matrix correlation() const;

    /// That of all subbands together.
    correlation_factor factor() const;

    /// The one of the two that a scheme for these items takes.
    kernel::correlation item_correlation() const;

    /// Draws the present clusters together or apart; the drop goes on.
    void set_spread(double degrees);
    /// Each of these two replaces the other.
    void set_doppler(std::optional<double> cycles_per_slot);
    void set_speed(std::optional<double> km_per_hour);
    void set_estimation_snr(std::optional<double> decibels);

private:
    struct state;
    std::unique_ptr<state> d_state;
};

} // namespace gr::tuckercb::kernel
