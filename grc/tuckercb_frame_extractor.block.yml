id: tuckercb_frame_extractor
label: Frame Extractor
category: '[Tucker Codebook]/Radio/Parts'
flags: [python]

parameters:
-   id: waveform
    label: Waveform
    dtype: raw
    default: waveform
-   id: search
    label: Own Search
    dtype: enum
    default: 'False'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: part

inputs:
-   label: sample
    domain: stream
    dtype: complex
-   label: offset
    domain: stream
    dtype: float
    hide: ${ search == 'True' }
-   label: detect
    domain: stream
    dtype: byte
    hide: ${ search == 'True' }

outputs:
-   label: symbols
    domain: stream
    dtype: complex
    vlen: ${ getattr(waveform, 'fft_size', 1) }

asserts:
- ${ hasattr(waveform, 'frame_symbols') }

templates:
    imports: from gnuradio import tuckercb
    make: tuckercb.frame_extractor(${waveform})

documentation: |-
    Cuts out each frame whose header is sound, with fine timing and without DC or its frequency offset.

    Inputs:
    sample: baseband samples at any scale. An 'rx_time' tag marks a gap.
    offset, detect: from a Schmidl & Cox OFDM synch. block on the same samples.

    Output:
    symbols: without prefixes, for a forward FFT with shift. Each frame's first has a 'slot', a 'frequency_offset' and a 'clock_offset' tag.

    Parameters:
    Waveform: the ID of the OFDM Waveform that both ends use.
    Own Search [GRC only]: finds the preambles itself, which is faster, and needs only the samples. Python does so when only those are connected.

file_format: 1
