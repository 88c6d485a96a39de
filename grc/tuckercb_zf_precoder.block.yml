id: tuckercb_zf_precoder
label: ZF Precoder
category: '[Tucker Codebook]/Station'
flags: [python]

parameters:
-   id: antennas
    label: Antennas
    dtype: int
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

inputs:
-   label: direction
    domain: stream
    dtype: complex
    vlen: ${ antennas }
    multiplicity: ${ users }

outputs:
-   label: beam
    domain: stream
    dtype: complex
    vlen: ${ antennas }
    multiplicity: ${ users }

asserts:
- ${ 1 <= antennas <= 1024 }
- ${ 1 <= users <= 64 }
- ${ regularization >= 0 }

templates:
    imports: from gnuradio import tuckercb
    make: |-
        tuckercb.zf_precoder(${antennas}, ${users}, method=${method},
            regularization=${regularization})
    callbacks:
    - set_regularization(${regularization})

documentation: |-
    Computes each user's beam for each slot.

    Inputs:
    direction: one for each user, as receivers measure it: y = h^T x.

    Outputs:
    beam: antenna weights of unit norm. A user without a direction gets a zero beam. Users with the same direction share a beam, which stays silent toward the others.

    Parameters:
    Antennas, Users: the length of an item and the number of ports.
    Method: zero forcing nulls the other users; the matched filter ignores them; regularized ZF lies between.
    Regularization: is added to the Gram matrix of the unit-norm directions; users / (antennas * linear SNR) suits perfect knowledge. It can change while running.

file_format: 1
