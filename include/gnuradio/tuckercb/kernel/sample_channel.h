// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/antenna_array.h>

#include <memory>
#include <optional>

namespace gr::tuckercb::kernel
{

/// What cheap radios do. By default, nothing.
struct radio_faults {
    /// By how many parts per million a user's one crystal is fast. Those of odd users are
    /// as slow. It moves the carrier and the sample clock.
    double crystal = 0.0;
    /// In Hz; they give the crystal and the phase noise their scale.
    double carrier = 2.4e9;
    double sample_rate = 1e6;
    /// A user's DC offset, in dB over `signal_power`.
    std::optional<double> dc = {};
    /// Between I and Q, in dB and in degrees.
    double iq_gain = 0.0;
    double iq_phase = 0.0;
    /// The linewidth of a user's oscillator, in Hz.
    double phase_noise = 0.0;
    /// Of a user's converter; 0 means none. It clips at +-1.
    int adc_bits = 0;
    /// Where `signal_power` lies for it, in dB of full scale.
    double adc_level = -15.0;
    /// The samples by which the second half of the antennas is late.
    double skew = 0.0;
    /// The samples that may wait between the station and a user.
    int buffer = 0;
};

struct sample_channel_settings {
    int users = 2;
    /// `signal_power` over the noise power of a sample, in dB.
    double snr = 30.0;
    double signal_power = 1.0;
    /// These four and the seed are as in `channel_settings`.
    double spread = 5.0;
    std::string angles = "physical";
    double gain_error = 0.0;
    double phase_error = 0.0;
    /// RMS, in samples.
    double delay_spread = 0.15;
    /// The largest shift, in cycles per sample.
    double doppler = 0.0;
    /// Of every user's receiver, in cycles per sample.
    double frequency_offset = 0.0;
    std::uint64_t seed = 1;
    radio_faults faults = {};
};

/// The cluster model on baseband samples, from every antenna to every user.
class TUCKERCB_API sample_channel
{
public:
    sample_channel(const antenna_array& array, const sample_channel_settings& settings);
    ~sample_channel();

    const sample_channel_settings& settings() const;

    /// The taps of each antenna's filter. The first path arrives on tap 4.
    int taps() const;

    /// Takes each antenna's `taps() - 1` earlier samples and `count` new ones.
    void process(const sample* const* antennas, sample* const* users, std::size_t count);

    /// The true channel at a sample: a row of antennas for each frequency, in cycles per
    /// sample. It holds for the samples since the latest change of the Doppler.
    matrix
    response(int user, std::uint64_t at, const std::vector<double>& frequencies) const;

    double noise_power() const;
    void set_snr(double decibels);
    void set_doppler(double cycles_per_sample);
    void set_frequency_offset(double cycles_per_sample);

private:
    struct state;
    std::unique_ptr<state> d_state;
};

} // namespace gr::tuckercb::kernel
