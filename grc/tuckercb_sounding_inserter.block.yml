id: tuckercb_sounding_inserter
label: Sounding Inserter
category: '[Tucker Codebook]/Radio/Parts'
flags: [python]

parameters:
-   id: waveform
    label: Waveform
    dtype: raw
    default: waveform

inputs:
-   label: antenna
    domain: stream
    dtype: complex
    vlen: ${ getattr(waveform, 'fft_size', 1) }
    multiplicity: ${ getattr(waveform, 'antennas', 1) }

outputs:
-   label: antenna
    domain: stream
    dtype: complex
    vlen: ${ getattr(waveform, 'fft_size', 1) }
    multiplicity: ${ getattr(waveform, 'antennas', 1) }

asserts:
- ${ hasattr(waveform, 'frame_symbols') }

templates:
    imports: from gnuradio import tuckercb
    make: tuckercb.sounding_inserter(${waveform})

documentation: |-
    Puts a preamble with the frame's number, and pilots for each antenna, ahead of each frame.

    Inputs:
    antenna: OFDM symbols with DC in the middle, users + data_symbols of them to a frame. They may hold anything.

    Outputs:
    antenna: whole frames, for an inverse FFT with shift.

    Parameters:
    Waveform: the ID of the OFDM Waveform that both ends use.

file_format: 1
