id: tuckercb_beamformer
label: Beamformer
category: '[Tucker Codebook]/Radio/Parts'
flags: [python]

parameters:
-   id: antennas
    label: Antennas
    dtype: int
    default: '16'
-   id: users
    label: Users
    dtype: int
    default: '2'
-   id: bin_subbands
    label: Subband of Each Bin
    dtype: int_vector
    default: '[0]'

inputs:
-   label: user
    domain: stream
    dtype: complex
    vlen: ${ len(bin_subbands) }
    multiplicity: ${ users }

outputs:
-   label: antenna
    domain: stream
    dtype: complex
    vlen: ${ len(bin_subbands) }
    multiplicity: ${ antennas }

asserts:
- ${ 1 <= antennas <= 1024 }
- ${ 1 <= users <= 64 }

templates:
    imports: from gnuradio import tuckercb
    make: tuckercb.beamformer(${antennas}, ${users}, ${bin_subbands})

documentation: |-
    Sends each user's samples or OFDM symbols through that user's beam. It suits any waveform.

    Inputs:
    user: a 'beams' tag on the first input sets the beams from its item on: a c32vector of subbands x users x antennas. set_beams() does the same. Until then the output is zero.

    Outputs:
    antenna: the weighted sums.

    Parameters:
    Antennas, Users: the number of ports.
    Subband of Each Bin: for each value of an item, its subband, or -1 to keep it empty. [0] means plain samples.

file_format: 1
