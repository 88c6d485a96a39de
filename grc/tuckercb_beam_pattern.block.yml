id: tuckercb_beam_pattern
label: Beam Pattern
category: '[Tucker Codebook]/Measurement'
flags: [python]

parameters:
-   id: array
    label: Array
    dtype: string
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
# Lets the Array field, which is text, also name a variable.
-   id: names
    label: Array Names
    dtype: raw
    default: globals()
    hide: all

inputs:
-   label: channel
    domain: stream
    dtype: complex
    vlen: ${ tuckercb.read_array(tuckercb.grc.array_value(array, names)).antennas }

outputs:
-   label: gain
    domain: stream
    dtype: float
    vlen: ${ points }

asserts:
- ${ 2 <= points <= 1024 }

templates:
    imports: from gnuradio import tuckercb
    make: |-
        <% from gnuradio.tuckercb.grc import array_code %>\
        tuckercb.beam_pattern(${array_code(array, names)}, axis=${axis}, points=${points})

documentation: |-
    Shows where a channel or a direction points. Feed it to a QT GUI Vector Sink.

    Input:
    channel: a channel or a direction. A beam is the conjugate of a direction, so conjugate it first.

    Output:
    gain: in dB from -90 to 90 degrees, each the largest over the other angle. One plane wave peaks at 0 dB.

    Parameters:
    Array: as in the 3D Channel Source.
    Axis: the angle that is shown: 'azimuth' or 'elevation'.
    Points: from 2 to 1024.

file_format: 1
