id: tuckercb_tucker_rotation
label: Tucker Rotation
category: '[Tucker Codebook]/User'
flags: [python]

parameters:
-   id: scheme
    label: Scheme
    dtype: raw
    default: scheme
-   id: lag
    label: Update Lag (slots)
    dtype: int
    default: '0'
    hide: ${ 'none' if lag else 'part' }

inputs:
-   label: channel
    domain: stream
    dtype: complex
    vlen: ${ getattr(scheme, 'item_length', 1) }

outputs:
-   label: channel
    domain: stream
    dtype: complex
    vlen: ${ getattr(scheme, 'item_length', 1) }
-   label: mismatch
    domain: stream
    dtype: float
    optional: true
-   label: powers
    domain: stream
    dtype: float
    vlen: ${ getattr(scheme, 'item_length', 1) }
    optional: true

asserts:
- ${ hasattr(scheme, 'report_bytes') }

templates:
    imports: from gnuradio import tuckercb
    make: tuckercb.tucker_rotation(${scheme}, lag=${lag})

documentation: |-
    Decomposes each correlation into the statistics by which the scheme rotates its codebook.

    Input:
    channel: slots with 'correlation' tags. A malformed tag is counted and ignored.

    Outputs:
    channel: the input, with a 'statistics' tag in place of each 'correlation' tag.
    mismatch: |R - R_hat| / |R| of the latest update.
    powers: the latest powers in dB below the strongest, strongest first. To use it, connect 'mismatch' too.

    Parameters:
    Scheme: the ID of the Feedback Scheme that both ends use.
    Update Lag: an update takes effect so many slots later, and is built beside the stream, which then does not stall. For a live stream, cover about 50 ms.

file_format: 1
