id: tuckercb_channel_quality
label: Channel Quality
category: '[Tucker Codebook]/User'
flags: [python]

parameters:
-   id: layout
    label: Layout
    dtype: raw
    default: layout

inputs:
-   label: channel
    domain: stream
    dtype: complex
    vlen: ${ getattr(layout, 'item_length', 1) }
-   label: direction
    domain: stream
    dtype: complex
    vlen: ${ getattr(layout, 'item_length', 1) }

outputs:
-   label: quality
    domain: stream
    dtype: byte

asserts:
- ${ hasattr(layout, 'item_length') }

templates:
    imports: from gnuradio import tuckercb
    make: tuckercb.channel_quality(${layout})

documentation: |-
    What a User Scheduler needs beside a direction: the channel's gain along it and the power that it misses, in one byte a slot.

    Inputs:
    channel: as the user measures it.
    direction: its own report, decoded.

    Parameters:
    Layout: the ID of the Layout, or of the Feedback Scheme.

file_format: 1
