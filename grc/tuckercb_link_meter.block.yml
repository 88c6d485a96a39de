id: tuckercb_link_meter
label: Link Meter
category: '[Tucker Codebook]/Measurement'
flags: [python]

parameters:
-   id: antennas
    label: Antennas
    dtype: raw
    default: '64'
-   id: users
    label: Users
    dtype: int
    default: '4'
-   id: snr
    label: SNR (dB)
    dtype: real
    default: '10'
-   id: delay
    label: Feedback Delay (slots)
    dtype: int
    default: '0'
    hide: ${ 'none' if delay else 'part' }
-   id: directions
    label: Measure SGCS
    dtype: enum
    default: 'False'
    options: ['True', 'False']
    option_labels: [Yes, No]
    hide: part
-   id: subbands
    label: Subbands
    dtype: int
    default: '1'
    hide: ${ 'none' if subbands > 1 else 'all' if hasattr(antennas, 'subbands') else 'part' }
-   id: layers
    label: Layers
    dtype: raw
    default: 'None'
    hide: ${ 'part' if layers is None else 'none' }

inputs:
-   label: channel
    domain: stream
    dtype: complex
    vlen: ${ tuckercb.grc.item_length(antennas, subbands) }
    multiplicity: ${ users }
-   label: beam
    domain: stream
    dtype: complex
    vlen: ${ tuckercb.grc.direction_length(antennas, subbands, layers) }
    multiplicity: ${ users }
-   label: direction
    domain: stream
    dtype: complex
    vlen: ${ tuckercb.grc.direction_length(antennas, subbands, layers) }
    multiplicity: ${ users }
    hide: ${ directions == 'False' }

outputs:
-   label: rate
    domain: stream
    dtype: float
    optional: true
-   label: sinr
    domain: stream
    dtype: float
    vlen: ${ users }
    optional: true
-   label: sgcs
    domain: stream
    dtype: float
    vlen: ${ users }
    optional: true
    hide: ${ directions == 'False' }
-   label: captured
    domain: stream
    dtype: float
    vlen: ${ users }
    optional: true
    hide: ${ directions == 'False' }

asserts:
- ${ 1 <= tuckercb.grc.item_length(antennas, subbands) <= 32768 }
- ${ 1 <= users <= 64 }
- ${ delay >= 0 }

templates:
    imports: from gnuradio import tuckercb
    make: |-
        tuckercb.link_meter(${antennas}, ${users}, snr=${snr}, delay=${delay},
            subbands=${subbands}, layers=${layers})
    callbacks:
    - set_snr(${snr})

documentation: |-
    Scores the beams against the true channels, with an equal share of the power for each beam. A user with several antennas has a linear MMSE receiver.
    The block's sum_rate(), rates(), sinr(), sgcs(), layer_sgcs(), captured() and ranks() give the means.

    Inputs, for all users in this order:
    channel: the true channel.
    beam: from the precoder.
    direction: from the dequantizer, for SGCS.

    Outputs, to be connected from the top down:
    rate: the slot's sum rate in bit/s/Hz.
    sinr: each user's SINR in dB.
    sgcs: each user's |h^H f|^2 for unit vectors. With several antennas, each layer is set against that singular vector, and this is their mean.
    captured: each user's power in the space of its directions, over that in as many strongest modes.

    Parameters:
    Antennas: their number, or the ID of a Layout or a Feedback Scheme, which also gives the subbands.
    Users: their number.
    SNR: total power over noise. The beams that are not zero share that power. It can change while running.
    Feedback Delay: each channel meets the beams of this many slots before.
    Measure SGCS [GRC only]: shows the direction ports.
    Subbands: how many an item holds. Each figure is the mean over them.
    Layers: of each user. None takes the scheme's, or one for each of a layout's user antennas.

file_format: 1
