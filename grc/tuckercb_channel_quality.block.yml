id: tuckercb_channel_quality
label: Channel Quality
category: '[Tucker Codebook]/User'
flags: [python]

parameters:
-   id: layout
    label: Layout
    dtype: raw
    default: layout
-   id: layers
    label: Layers
    dtype: raw
    default: 'None'
    hide: ${ 'part' if layers is None else 'none' }

inputs:
-   label: channel
    domain: stream
    dtype: complex
    vlen: ${ getattr(layout, 'item_length', 1) }
-   label: direction
    domain: stream
    dtype: complex
    vlen: ${ tuckercb.grc.direction_length(layout, 1, layers) if hasattr(layout, 'item_length') else 1 }

outputs:
-   label: quality
    domain: stream
    dtype: byte
    vlen: ${ tuckercb.grc.layers_of(layout, layers) if hasattr(layout, 'item_length') else 1 }

asserts:
- ${ hasattr(layout, 'item_length') }

templates:
    imports: from gnuradio import tuckercb
    make: tuckercb.channel_quality(${layout}, layers=${layers})

documentation: |-
    What a User Scheduler needs beside a direction: the channel's gain along it and the power that it misses, in one byte for each layer of a slot.

    Inputs:
    channel: what the user encodes; with a Predictor, the forecast. Its mean power for each antenna should be near 1: a gain beyond -30 to 16.5 dB is clipped, with a warning.
    direction: its own report, decoded. Where the report is lost, the last byte is repeated.

    Parameters:
    Layout: the ID of the Layout, or of the Feedback Scheme.
    Layers: of each user. None takes the scheme's, or one for each of a layout's user antennas.

file_format: 1
