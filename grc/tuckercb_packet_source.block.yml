id: tuckercb_packet_source
label: Packet Source
category: '[Tucker Codebook]/Measurement'
flags: [python]

parameters:
-   id: waveform
    label: Waveform
    dtype: raw
    default: waveform

inputs:
-   id: frame
    domain: message

outputs:
-   id: payload
    domain: message

asserts:
- ${ hasattr(waveform, 'frame_symbols') }

templates:
    imports: from gnuradio import tuckercb
    make: tuckercb.packet_source(${waveform})

documentation: |-
    Keeps a station busy with numbered packets of full size, for a Packet Checker.

    Input:
    frame: from the station.

    Output:
    payload: to the station; one PDU for each packet that it has sent.

    Parameters:
    Waveform: the ID of the OFDM Waveform that both ends use.

file_format: 1
