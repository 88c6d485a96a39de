id: tuckercb_predictor
label: Channel Predictor
category: '[Tucker Codebook]/User'
flags: [python]

parameters:
-   id: layout
    label: Layout
    dtype: raw
    default: layout
-   id: ahead
    label: Ahead (slots)
    dtype: int
    default: '1'

inputs:
-   label: channel
    domain: stream
    dtype: complex
    vlen: ${ getattr(layout, 'item_length', 1) }

outputs:
-   label: forecast
    domain: stream
    dtype: complex
    vlen: ${ getattr(layout, 'item_length', 1) }

asserts:
- ${ hasattr(layout, 'item_length') }
- ${ 0 <= ahead <= 64 }

templates:
    imports: from gnuradio import tuckercb
    make: tuckercb.predictor(${layout}, ${ahead})
    callbacks:
    - set_ahead(${ahead})

documentation: |-
    Forecasts a user's channel, so that its report is fresh when the station uses it. Put it before any scheme. While forecasts do no better than the latest slot, it gives that slot.

    Input:
    channel: one slot an item. Each may have a gain, a phase and a timing offset of its own. A 'drop' tag makes the block forget.

    Output:
    forecast: the channel so many slots later, from the slots so far.

    Parameters:
    Layout [shape]: the ID of the Layout, or of the Feedback Scheme. Python also takes a shape, as [8, 2, 2, 13].
    Ahead: the feedback's delay, up to 64; 0 passes the channel on. It can change while running.

file_format: 1
