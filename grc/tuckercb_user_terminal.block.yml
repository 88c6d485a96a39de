id: tuckercb_user_terminal
label: User Terminal
category: '[Tucker Codebook]/Radio'
flags: [python]

parameters:
-   id: waveform
    label: Waveform
    dtype: raw
    default: waveform
-   id: scheme
    label: Scheme
    dtype: raw
    default: scheme
-   id: user
    label: User
    dtype: int
    default: '0'
-   id: window
    label: Window (frames)
    dtype: int
    default: '64'
    hide: part
-   id: interval
    label: Update Interval (frames)
    dtype: int
    default: '32'
    hide: part
-   id: repeat
    label: Repeat Statistics (frames)
    dtype: int
    default: '8'
    hide: part
-   id: lockstep
    label: Lockstep
    dtype: enum
    default: 'False'
    options: ['True', 'False']
    option_labels: [Yes, No]
    hide: part
-   id: refresh
    label: Refresh (frames)
    dtype: raw
    default: 'None'
    hide: part
-   id: lag
    label: Update Lag (slots)
    dtype: int
    default: '0'
    hide: ${ 'none' if lag else 'part' }

inputs:
-   label: sample
    domain: stream
    dtype: complex

outputs:
-   label: points
    domain: stream
    dtype: complex
-   id: report
    domain: message
    optional: true
-   id: payload
    domain: message
    optional: true
-   id: quality
    domain: message
    optional: true

asserts:
- ${ hasattr(waveform, 'frame_symbols') }
- ${ hasattr(scheme, 'report_bytes') }

templates:
    imports: from gnuradio import tuckercb
    make: |-
        tuckercb.user_terminal(${waveform}, ${scheme}, user=${user}, window=${window},
            interval=${interval}, repeat=${repeat}, lockstep=${lockstep},
            refresh=${refresh}, lag=${lag})

documentation: |-
    The whole receiver. It finds frames, corrects DC, its sample clock and a carrier offset of up to 8 subcarriers, and reports the channel.

    Input:
    sample: baseband samples at any scale. An 'rx_time' tag marks a gap.

    Outputs:
    points: the equalised constellation.
    report: a PDU for the station in each frame.
    payload: each whole payload, with the frame's quality as its metadata.
    quality: for every frame, a dictionary of 'user', 'slot', 'sinr', 'snr', 'efficiency', 'frequency_offset', 'clock_offset' and 'clipping'. A Link Monitor shows it.

    Parameters:
    Waveform: the ID of the OFDM Waveform that both ends use.
    Scheme: the ID of the Feedback Scheme that both ends use.
    User: its number, from 0.
    Window, Update Interval: of the correlation estimate.
    Repeat Statistics: with a fixed modulation, new statistics go with three reports in a row, and then once in this many.
    Lockstep: takes no samples far ahead of the reports. Use it in a simulation without a throttle, not on a radio.
    Refresh: a scheme with memory starts afresh this often, so that the station recovers from a lost report. None means 16, or never with adaptive modulation, which has acknowledgements.
    Update Lag: an update takes effect so many slots later, and is built beside the stream, which then does not stall. For a live stream, cover about 50 ms.

file_format: 1
