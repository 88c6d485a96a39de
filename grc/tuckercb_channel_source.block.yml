id: tuckercb_channel_source
label: 3D Channel Source
category: '[Tucker Codebook]/Channels'
flags: [python]

parameters:
-   id: array
    label: Array
    dtype: raw
    default: '''ura:8x8'''
-   id: spread
    label: Angular Spread (deg)
    dtype: real
    default: '5'
-   id: angles
    label: Angles
    dtype: string
    default: paper
    options: [paper, physical]
    option_labels: [As in the paper, From broadside]
    hide: part
-   id: doppler
    label: Doppler (cycles/slot)
    dtype: raw
    default: 'None'
    hide: ${ 'part' if doppler is None else 'none' }
-   id: drop_slots
    label: Slots per Drop
    dtype: int
    default: '0'
    hide: ${ 'none' if drop_slots else 'part' }
-   id: estimation_snr
    label: Estimation SNR (dB)
    dtype: raw
    default: 'None'
    hide: ${ 'part' if estimation_snr is None else 'none' }
-   id: tag_correlation
    label: Tag Exact Correlation
    dtype: enum
    default: 'False'
    options: ['True', 'False']
    option_labels: [Yes, No]
    hide: ${ 'none' if tag_correlation == 'True' else 'part' }
-   id: seed
    label: Seed
    dtype: int
    default: '1'
    hide: part
-   id: user
    label: User
    dtype: int
    default: '0'
-   id: first_drop
    label: First Drop
    dtype: int
    default: '0'
    hide: part
    category: More
-   id: gain_error
    label: Gain Error (dB RMS)
    dtype: real
    default: '0'
    hide: part
    category: More
-   id: phase_error
    label: Phase Error (deg)
    dtype: real
    default: '0'
    hide: part
    category: More
-   id: uplink_carrier
    label: Uplink Carrier Ratio
    dtype: raw
    default: 'None'
    hide: ${ 'part' if uplink_carrier is None else 'none' }
    category: More

outputs:
-   label: channel
    domain: stream
    dtype: complex
    vlen: ${ tuckercb.read_array(array).antennas }
-   label: truth
    domain: stream
    dtype: complex
    vlen: ${ tuckercb.read_array(array).antennas }
    optional: true

asserts:
- ${ tuckercb.read_array(array).antennas > 0 }
- ${ 0 <= spread <= 180 }
- ${ drop_slots >= 0 }
- ${ 0 <= user < 64 }

templates:
    imports: from gnuradio import tuckercb
    make: |-
        tuckercb.channel_source(${array}, spread=${spread}, angles=${angles},
            doppler=${doppler}, drop_slots=${drop_slots},
            estimation_snr=${estimation_snr}, tag_correlation=${tag_correlation},
            seed=${seed}, user=${user}, first_drop=${first_drop},
            gain_error=${gain_error}, phase_error=${phase_error},
            uplink_carrier=${uplink_carrier})
    callbacks:
    - set_spread(${spread})
    - set_doppler(${doppler})
    - set_estimation_snr(${estimation_snr})

documentation: |-
    One user's channel from the paper's model: 12 clusters of 20 rays, with unit mean power per antenna. An item is one slot.

    Outputs:
    channel: what the user measures, with a 'drop' tag where each drop begins.
    truth: the same without estimation noise or tags.

    Parameters:
    Array: 'ura:HxV', 'ula:N', 'ucca:RINGSxSPOKES', a list of (x, y, z) in wavelengths, or the name of a file of them.
    Angular Spread: the RMS deviation of the clusters. It can change while running.
    Angles: the paper's direction cosines, or azimuth and elevation from broadside.
    Doppler: the largest shift, up to 0.5; None makes slots fade independently. It can change while running.
    Slots per Drop: how often the angles are drawn anew; 0 means never.
    Estimation SNR: per antenna; None means no noise. It can change while running.
    Tag Exact Correlation: adds R as a 'correlation' tag, so that no estimator is needed.
    Seed, User: give the users of one station the same seed and different numbers.
    First Drop: the number of the drop to begin with.
    Gain Error, Phase Error: fixed errors of each antenna, the same for all users of a seed. The phase is uniform within plus or minus this; 180 is an uncalibrated array.
    Uplink Carrier Ratio: makes this the same user's uplink, on this multiple of the downlink's frequency.

file_format: 1
