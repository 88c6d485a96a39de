id: tuckercb_zf_precoder
label: ZF Precoder
category: '[Tucker Codebook]/Station'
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
-   id: method
    label: Method
    dtype: string
    default: zf
    options: [zf, rzf, mf]
    option_labels: [Zero forcing, Regularized ZF, Matched filter]
-   id: regularization
    label: Regularization
    dtype: real
    default: '0.01'
    hide: ${ 'none' if method == 'rzf' else 'all' }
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
-   label: direction
    domain: stream
    dtype: complex
    vlen: ${ tuckercb.grc.direction_length(antennas, subbands, layers) }
    multiplicity: ${ users }

outputs:
-   label: beam
    domain: stream
    dtype: complex
    vlen: ${ tuckercb.grc.direction_length(antennas, subbands, layers) }
    multiplicity: ${ users }

asserts:
- ${ 1 <= tuckercb.grc.direction_length(antennas, subbands, layers) <= 32768 }
- ${ 1 <= users <= 64 }
- ${ regularization >= 0 }

templates:
    imports: from gnuradio import tuckercb
    make: |-
        tuckercb.zf_precoder(${antennas}, ${users}, method=${method},
            regularization=${regularization}, subbands=${subbands}, layers=${layers})
    callbacks:
    - set_regularization(${regularization})

documentation: |-
    Computes a beam for each layer of each user, in each slot.

    Inputs:
    direction: one for each user, as receivers measure it: y = h^T x.

    Outputs:
    beam: antenna weights of unit norm. A user without a direction gets a zero beam. Users with the same direction share a beam, which stays silent toward the others.

    Parameters:
    Antennas: their number, or the ID of a Layout or a Feedback Scheme, which also gives the subbands.
    Subbands: an item holds the antennas of each subband in turn. Each subband gets beams of its own.
    Users: the number of ports.
    Method: zero forcing ('zf') nulls the other users; the matched filter ('mf') ignores them; regularized ZF ('rzf') lies between.
    Regularization: is added to the Gram matrix of the unit-norm directions; users / (antennas * linear SNR) suits perfect knowledge. It can change while running.
    Layers: of each user. None takes the scheme's, or one for each of a layout's user antennas.

file_format: 1
