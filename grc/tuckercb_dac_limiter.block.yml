id: tuckercb_dac_limiter
label: DAC Limiter
category: '[Tucker Codebook]/Radio/Parts'
flags: [python]

parameters:
-   id: antennas
    label: Antennas
    dtype: int
    default: '16'
-   id: start_time
    label: Start Time (s)
    dtype: raw
    default: 'None'
    hide: ${ 'part' if start_time is None else 'none' }

inputs:
-   label: antenna
    domain: stream
    dtype: complex
    multiplicity: ${ antennas }

outputs:
-   label: antenna
    domain: stream
    dtype: complex
    multiplicity: ${ antennas }

asserts:
- ${ 1 <= antennas <= 1024 }

templates:
    imports: from gnuradio import tuckercb
    make: tuckercb.dac_limiter(${antennas}, ${start_time})

documentation: |-
    Keeps each antenna's samples within the unit circle. It counts and logs those that it changes; NaN and Inf become zero.

    Inputs and outputs:
    antenna: baseband samples, one stream for each antenna.

    Parameters:
    Antennas: the number of ports.
    Start Time: tags the first samples with this 'tx_time' on the radio's clock; None means no tag.

file_format: 1
