id: tuckercb_user_scheduler
label: User Scheduler
category: '[Tucker Codebook]/Station'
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
    hide: none
-   id: snr
    label: SNR (dB)
    dtype: real
    default: '10'
    hide: none
-   id: most_served
    label: Most Served
    dtype: int
    default: '64'
    hide: part
-   id: memory
    label: Memory (slots)
    dtype: real
    default: '50'
    hide: part
-   id: layers
    label: Layers
    dtype: raw
    default: 'None'
    hide: ${ 'part' if layers is None else 'none' }

inputs:
-   label: direction
    domain: stream
    dtype: complex
    vlen: ${ tuckercb.grc.direction_length(layout, 1, layers) if hasattr(layout, 'item_length') else 1 }
    multiplicity: ${ users }
-   label: quality
    domain: stream
    dtype: byte
    vlen: ${ tuckercb.grc.layers_of(layout, layers) if hasattr(layout, 'item_length') else 1 }
    multiplicity: ${ users }

outputs:
-   label: beam
    domain: stream
    dtype: complex
    vlen: ${ tuckercb.grc.direction_length(layout, 1, layers) if hasattr(layout, 'item_length') else 1 }
    multiplicity: ${ users }

asserts:
- ${ hasattr(layout, 'item_length') }
- ${ 1 <= users <= 64 }

templates:
    imports: from gnuradio import tuckercb
    make: tuckercb.user_scheduler(${layout}, ${users}, ${snr}, ${most_served}, ${memory}, layers=${layers})
    callbacks:
    - set_snr(${snr})

documentation: |-
    Takes the place of a ZF Precoder, and picks in each slot the users and layers that go together. It is proportionally fair, and there may be more users than antennas.

    Inputs:
    direction: one for each user.
    quality: from each user's Channel Quality.

    Outputs:
    beam: of unit norm, or zero for a layer that is not served.

    Parameters:
    Layout: the ID of the Layout, or of the Feedback Scheme.
    Users: the number to pick from.
    SNR: total power over noise, as for the Link Meter. It can change while running.
    Most Served: at once.
    Memory: fairness holds over about this many slots.
    Layers: of each user. None takes the scheme's, or one for each of a layout's user antennas.

file_format: 1
