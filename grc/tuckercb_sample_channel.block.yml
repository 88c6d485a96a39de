id: tuckercb_sample_channel
label: Sample Channel
category: '[Tucker Codebook]/Channels'
flags: [python]

parameters:
-   id: array
    label: Array
    dtype: string
    default: '''ura:4x4'''
-   id: users
    label: Users
    dtype: int
    default: '2'
-   id: snr
    label: SNR (dB)
    dtype: real
    default: '30'
-   id: signal_power
    label: Signal Power
    dtype: real
    default: '1'
    hide: part
-   id: spread
    label: Angular Spread (deg)
    dtype: real
    default: '5'
    hide: part
-   id: angles
    label: Angles
    dtype: string
    default: physical
    options: [paper, physical]
    option_labels: [As in the paper, From broadside]
    hide: part
-   id: delay_spread
    label: Delay Spread (samples)
    dtype: real
    default: '0.15'
    hide: part
-   id: doppler
    label: Doppler (cycles/sample)
    dtype: real
    default: '0'
-   id: frequency_offset
    label: Frequency Offset (cycles/sample)
    dtype: real
    default: '0'
    hide: part
-   id: gain_error
    label: Gain Error (dB RMS)
    dtype: real
    default: '0'
    hide: part
-   id: phase_error
    label: Phase Error (deg)
    dtype: real
    default: '0'
    hide: part
-   id: seed
    label: Seed
    dtype: int
    default: '1'
    hide: part
# Lets the Array field, which is text, also name a variable.
-   id: names
    label: Array Names
    dtype: raw
    default: globals()
    hide: all
-   id: bundled
    label: One Wire
    dtype: enum
    default: 'False'
    options: ['True', 'False']
    option_labels: [Yes, No]
    hide: part
-   id: crystal
    label: Crystal (ppm)
    dtype: real
    default: '0'
    hide: part
    category: Cheap Radio
-   id: carrier
    label: Carrier (Hz)
    dtype: real
    default: '2.4e9'
    hide: part
    category: Cheap Radio
-   id: sample_rate
    label: Sample Rate (Hz)
    dtype: real
    default: '1e6'
    hide: part
    category: Cheap Radio
-   id: dc
    label: DC (dB)
    dtype: raw
    default: 'None'
    hide: part
    category: Cheap Radio
-   id: iq_gain
    label: IQ Gain (dB)
    dtype: real
    default: '0'
    hide: part
    category: Cheap Radio
-   id: iq_phase
    label: IQ Phase (deg)
    dtype: real
    default: '0'
    hide: part
    category: Cheap Radio
-   id: phase_noise
    label: Phase Noise (Hz)
    dtype: real
    default: '0'
    hide: part
    category: Cheap Radio
-   id: adc_bits
    label: Converter Bits
    dtype: int
    default: '0'
    hide: part
    category: Cheap Radio
-   id: adc_level
    label: Converter Level (dBFS)
    dtype: real
    default: '-15'
    hide: part
    category: Cheap Radio
-   id: skew
    label: Antenna Skew (samples)
    dtype: real
    default: '0'
    hide: part
    category: Cheap Radio
-   id: buffer_samples
    label: Buffer (samples)
    dtype: int
    default: '0'
    hide: part
    category: Cheap Radio

inputs:
-   label: antenna
    domain: stream
    dtype: complex
    vlen: ${ tuckercb.read_array(tuckercb.grc.array_value(array, names)).antennas if bundled == 'True' else 1 }
    multiplicity: ${ 1 if bundled == 'True' else tuckercb.read_array(tuckercb.grc.array_value(array, names)).antennas }

outputs:
-   label: user
    domain: stream
    dtype: complex
    multiplicity: ${ users }

asserts:
- ${ tuckercb.read_array(tuckercb.grc.array_value(array, names)).antennas > 0 }
- ${ 1 <= users <= 64 }

templates:
    imports: from gnuradio import tuckercb
    make: |-
        <% from gnuradio.tuckercb.grc import array_code %>\
        ${'tuckercb.with_bundled_input' if bundled == 'True' else ''}(tuckercb.sample_channel(${array_code(array, names)}, users=${users}, snr=${snr},
            signal_power=${signal_power}, spread=${spread}, angles=${angles},
            delay_spread=${delay_spread}, doppler=${doppler},
            frequency_offset=${frequency_offset}, gain_error=${gain_error},
            phase_error=${phase_error}, seed=${seed},
            crystal=${crystal}, carrier=${carrier}, sample_rate=${sample_rate},
            dc=${dc}, iq_gain=${iq_gain}, iq_phase=${iq_phase},
            phase_noise=${phase_noise}, adc_bits=${adc_bits}, adc_level=${adc_level},
            skew=${skew}, buffer=${buffer_samples}))
    callbacks:
    - set_snr(${snr})
    - set_doppler(${doppler})
    - set_frequency_offset(${frequency_offset})

documentation: |-
    The cluster model on baseband samples, from every antenna to every user. The first path arrives 4 samples late. SNR, Doppler and Frequency Offset can change while running.

    Inputs:
    antenna: the station's baseband samples, one stream for each antenna.

    Outputs:
    user: what each user receives.

    Parameters:
    Array, Angular Spread, Angles, Gain Error, Phase Error, Seed: as in the 3D Channel Source.
    Users: the number of outputs.
    SNR: Signal Power over the noise power of a sample.
    Signal Power: what the SNR and the levels refer to. For the SNR of a carrier, give the waveform's signal_power.
    Delay Spread: RMS, of the clusters.
    Doppler: the largest shift, up to 1e-4.
    Frequency Offset: of every user's receiver.
    Crystal: the error of a user's one crystal, with the other sign for odd users. It adds a delay of about 1,000 samples.
    Carrier, Sample Rate: the two frequencies that the crystal moves.
    DC: a user's offset, over the Signal Power; None means none.
    IQ Gain, IQ Phase: a user's imbalance.
    Phase Noise: the linewidth of a user's oscillator.
    Converter Bits, Converter Level: 0 bits means no converter. It has the Signal Power at this level, and clips at full scale.
    Antenna Skew: the second half of the antennas is this late.
    Buffer [buffer]: so many samples may wait before a user, as in a radio's transmit buffer.
    One Wire [GRC only]: takes all antennas on one input, as the Base Station can give them. Python has with_bundled_input for that.

file_format: 1
