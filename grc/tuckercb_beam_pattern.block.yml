id: tuckercb_beam_pattern
label: Beam Pattern
category: '[Tucker Codebook]/Measurement'
flags: [python]

parameters:
-   id: array
    label: Array
    dtype: raw
    default: '''ura:8x8'''
-   id: axis
    label: Axis
    dtype: string
    default: azimuth
    options: [azimuth, elevation]
    option_labels: [Azimuth, Elevation]
-   id: points
    label: Points
    dtype: int
    default: '181'
    hide: part

inputs:
-   label: channel
    domain: stream
    dtype: complex
    vlen: ${ tuckercb.read_array(array).antennas }

outputs:
-   label: gain
    domain: stream
    dtype: float
    vlen: ${ points }

asserts:
- ${ 2 <= points <= 1024 }

templates:
    imports: from gnuradio import tuckercb
    make: tuckercb.beam_pattern(${array}, axis=${axis}, points=${points})

documentation: |-
    Shows where a channel or a direction points. Feed it to a QT GUI Vector Sink.

    Input:
    channel: a channel or a direction. A beam is the conjugate of a direction, so conjugate it first.

    Output:
    gain: in dB from -90 to 90 degrees, each the largest over the other angle. One plane wave peaks at 0 dB.

    Parameters:
    Array: as in the 3D Channel Source.
    Axis: the angle that is shown.
    Points: from 2 to 1024.

file_format: 1
