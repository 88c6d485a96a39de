id: tuckercb_channel_estimator
label: Channel Estimator
category: '[Tucker Codebook]/Radio/Parts'
flags: [python]

parameters:
-   id: waveform
    label: Waveform
    dtype: raw
    default: waveform

inputs:
-   label: frame
    domain: stream
    dtype: complex
    vlen: ${ getattr(waveform, 'frame_symbols', 1) * getattr(waveform, 'fft_size', 1) }

outputs:
-   label: channel
    domain: stream
    dtype: complex
    vlen: ${ getattr(waveform, 'antennas', 1) * getattr(waveform, 'subbands', 1) }
-   label: noise
    domain: stream
    dtype: float
    optional: true

asserts:
- ${ hasattr(waveform, 'frame_symbols') }

templates:
    imports: from gnuradio import tuckercb
    make: tuckercb.channel_estimator(${waveform})

documentation: |-
    Estimates every antenna's channel from the Sounding Inserter's pilots.

    Input:
    frame: all symbols of a frame after the FFT, as one item.

    Outputs:
    channel: the antennas of each subband in turn, without the frame's common delay.
    noise: the noise power of a bin.

    Parameters:
    Waveform: the ID of the OFDM Waveform that both ends use.

file_format: 1
