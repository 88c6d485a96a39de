id: tuckercb_channel_sources
label: 3D Channel Sources
category: '[Tucker Codebook]/All Users'
flags: [python]

parameters:
-   id: layout
    label: Layout
    dtype: raw
    default: layout
-   id: users
    label: Users
    dtype: int
    default: '4'
-   id: channel
    label: Model
    dtype: string
    default: paper
    options: [paper, cdl-a, cdl-b, cdl-c, cdl-d, cdl-e, uma, umi]
    option_labels: [The paper's, CDL-A, CDL-B, CDL-C, CDL-D, CDL-E, Urban macro (UMa), Urban micro (UMi)]
    hide: ${ 'part' if channel == 'paper' else 'none' }
-   id: spread
    label: Angular Spread (deg)
    dtype: real
    default: '5'
    hide: ${ 'none' if channel == 'paper' else 'all' }
-   id: angles
    label: Angles
    dtype: string
    default: paper
    options: [paper, physical]
    option_labels: [As in the paper, From broadside]
    hide: ${ 'part' if channel == 'paper' else 'all' }
-   id: speed
    label: Speed (km/h)
    dtype: raw
    default: 'None'
    hide: ${ 'part' if speed is None else 'none' }
-   id: carrier
    label: Carrier (Hz)
    dtype: real
    default: '2e9'
    hide: ${ 'all' if speed is None and channel not in ('uma', 'umi') else 'none' }
-   id: report_interval
    label: Report Interval (s)
    dtype: real
    default: '5e-3'
    hide: ${ 'all' if speed is None and indoor_speed is None else 'none' }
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
-   id: seed
    label: Seed
    dtype: int
    default: '1'
    hide: part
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
-   id: drift
    label: Drift (deg/slot)
    dtype: real
    default: '0'
    hide: ${ 'none' if drift else 'part' }
    category: More
-   id: element
    label: Element Pattern
    dtype: string
    default: sector
    hide: ${ 'all' if channel == 'paper' else 'part' }
    options: [sector, isotropic]
    category: More
-   id: subband_spacing
    label: Subband Spacing (Hz)
    dtype: real
    default: '720e3'
    hide: part
    category: Wideband
-   id: delay_spread
    label: Delay Spread (s)
    dtype: real
    default: '300e-9'
    hide: ${ 'all' if channel in ('uma', 'umi') else 'part' }
    category: Wideband
-   id: timing_offset
    label: Timing Offset (s)
    dtype: real
    default: '0'
    hide: part
    category: Wideband
-   id: cells
    label: Cells
    dtype: int
    default: '57'
    options: ['57', '1']
    hide: ${ 'part' if channel in ('uma', 'umi') else 'all' }
    category: Urban
-   id: indoor
    label: Share Indoors
    dtype: real
    default: '0.8'
    hide: ${ 'part' if channel in ('uma', 'umi') else 'all' }
    category: Urban
-   id: indoor_speed
    label: Indoor Speed (km/h)
    dtype: raw
    default: 'None'
    hide: ${ 'part' if channel in ('uma', 'umi') else 'all' }
    category: Urban
-   id: tilt
    label: Downtilt (deg)
    dtype: real
    default: '12'
    hide: ${ 'part' if channel in ('uma', 'umi') else 'all' }
    category: Urban
-   id: subarray
    label: Elements per Antenna
    dtype: int
    default: '1'
    hide: ${ 'part' if channel in ('uma', 'umi') else 'all' }
    category: Urban
-   id: model_release
    label: Tables of Release
    dtype: int
    default: '18'
    options: ['18', '19']
    hide: ${ 'part' if channel in ('uma', 'umi') else 'all' }
    category: Urban

outputs:
-   label: channels
    domain: stream
    dtype: complex
    vlen: ${ getattr(layout, 'item_length', 1) * users }
-   label: truths
    domain: stream
    dtype: complex
    vlen: ${ getattr(layout, 'item_length', 1) * users }
    optional: true

asserts:
- ${ speed is None or doppler is None }
- ${ getattr(layout, 'array', None) is not None }
- ${ 0 <= spread <= 180 }
- ${ drop_slots >= 0 }
- ${ 0 <= indoor <= 1 }
- ${ 1 <= subarray <= 32 }
- ${ 1 <= users <= 64 }

templates:
    imports: from gnuradio import tuckercb
    make: |-
        tuckercb.channel_sources(${layout}, ${users}, spread=${spread}, angles=${angles},
            doppler=${doppler}, drop_slots=${drop_slots},
            estimation_snr=${estimation_snr},
            seed=${seed}, first_drop=${first_drop},
            gain_error=${gain_error}, phase_error=${phase_error},
            channel=${channel},
            subband_spacing=${subband_spacing},
            delay_spread=${delay_spread}, timing_offset=${timing_offset},
            drift=${drift}, element=${element},
            speed=${speed}, carrier=${carrier}, report_interval=${report_interval},
            indoor=${indoor}, indoor_speed=${indoor_speed}, tilt=${tilt},
            subarray=${subarray}, model_release=${model_release}, cells=${cells})
    callbacks:
    - set_spread(${spread})
    - set_speed(${speed})
    - set_doppler(${doppler})
    - set_estimation_snr(${estimation_snr})

documentation: |-
    A 3D Channel Source for each user. Each port is a bundle: an item holds one slot of each user in turn.

    Outputs:
    channels: what the users measure.
    truths: the same without estimation noise.

    Parameters:
    Layout: the ID of the Layout.
    Users: their number.
    Model: the paper's 12 clusters, or from 3GPP TR 38.901 a clustered delay line, turned to a random bearing in each drop, or a user of an urban cell.
    Subband Spacing: how far apart their centres lie.
    Angular Spread: the RMS deviation of the clusters. It can change while running.
    Angles: the paper's direction cosines, or azimuth and elevation from broadside.
    Speed: of the user. It can change while running.
    Carrier, Report Interval: the frequency, and the time from slot to slot. They turn the speed into a Doppler shift. In UMa and UMi the carrier also sets the losses and spreads.
    Doppler: the largest shift, up to 0.5, in place of a speed. With None for both, slots fade independently. It can change while running.
    Slots per Drop: how often the angles are drawn anew; 0 means never.
    Estimation SNR: per antenna; None means no noise. It can change while running.
    Seed: of all that is random.
    First Drop: the number of the drop to begin with.
    Gain Error, Phase Error: fixed errors of each antenna, the same for all users of a seed. The phase is uniform within plus or minus this; 180 is an uncalibrated array.
    Drift: how fast the user's bearing moves. It turns back at 60 degrees from broadside.
    Element Pattern: of a panel's antennas in a 3GPP model: the standard's 65-degree sector, or none.
    Delay Spread: the RMS of the clusters' delays. UMa and UMi draw their own.
    Timing Offset: each slot is measured early or late by a uniform time within plus or minus this.
    Cells: of UMa and UMi. Among 57, the users are those for whom this cell is the strongest. With 1, they fill its third of the site's hexagon.
    Share Indoors: of the users of UMa and UMi, from 0 to 1.
    Indoor Speed: of moving users who are indoors. With None they move as the others do.
    Downtilt: the electrical tilt of the panel below the horizon, in UMa and UMi.
    Elements per Antenna: in UMa and UMi, each antenna is a column of so many, half a wavelength apart.
    Tables of Release: 18, or 19, which revised the spreads of UMa and UMi.

    In Python only:
    settings: those above from channel on, and any other keyword of channel_source. The sources are in the attribute sources.

file_format: 1
