id: tuckercb_payload_decoder
label: Payload Decoder
category: '[Tucker Codebook]/Radio/Parts'
flags: [python]

parameters:
-   id: waveform
    label: Waveform
    dtype: raw
    default: waveform
-   id: user
    label: User
    dtype: int
    default: '0'

inputs:
-   label: frame
    domain: stream
    dtype: complex
    vlen: ${ getattr(waveform, 'frame_symbols', 1) * getattr(waveform, 'fft_size', 1) }

outputs:
-   label: frame
    domain: stream
    dtype: complex
    vlen: ${ getattr(waveform, 'frame_symbols', 1) * getattr(waveform, 'fft_size', 1) }
-   label: points
    domain: stream
    dtype: complex
    vlen: ${ getattr(waveform, 'data_symbols', 1) * getattr(waveform, 'carriers', 1) }
    optional: true
-   id: payload
    domain: message
    optional: true
-   id: quality
    domain: message
    optional: true

asserts:
- ${ hasattr(waveform, 'frame_symbols') }

templates:
    imports: from gnuradio import tuckercb
    make: tuckercb.payload_decoder(${waveform}, ${user})

documentation: |-
    Equalises and decodes one user's packet in each frame, and measures its SINR.

    Input:
    frame: all symbols of a frame after the FFT, as one item.

    Outputs:
    frame: the input, with a 'sinr' tag in dB.
    points: the equalised data.
    payload: each packet that passes its CRC, with 'user', 'slot' and 'sinr' in its metadata.
    quality: a dictionary of those three for every frame.

    Parameters:
    Waveform: the ID of the OFDM Waveform that both ends use.
    User: its number, from 0.

file_format: 1
