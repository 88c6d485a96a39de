id: tuckercb_waveform
label: OFDM Waveform
category: '[Tucker Codebook]/Radio'
flags: [show_id, python]

parameters:
-   id: antennas
    label: Antennas
    dtype: int
    default: '16'
-   id: users
    label: Users
    dtype: int
    default: '2'
-   id: modulation
    label: Modulation
    dtype: string
    default: qpsk
    options: [qpsk, '16qam', adaptive]
    option_labels: [QPSK, '16-QAM', Adaptive]
-   id: fft_size
    label: FFT Size
    dtype: int
    default: '64'
    hide: part
-   id: cyclic_prefix
    label: Cyclic Prefix
    dtype: int
    default: '16'
    hide: part
-   id: subbands
    label: Subbands
    dtype: int
    default: '4'
-   id: subband_carriers
    label: Carriers per Subband
    dtype: int
    default: '12'
    hide: part
-   id: data_symbols
    label: Data Symbols
    dtype: int
    default: '16'
    hide: part

value: ${ tuckercb.waveform(antennas, users, modulation, fft_size, cyclic_prefix, subbands, subband_carriers, data_symbols) }

templates:
    imports: from gnuradio import tuckercb
    var_make: |-
        self.${id} = ${id} = tuckercb.waveform(${antennas}, ${users}, ${modulation},
            ${fft_size}, ${cyclic_prefix}, ${subbands}, ${subband_carriers},
            ${data_symbols})

documentation: |-
    The frame on which a station and its users agree: a preamble, pilots for each antenna, a reference for each user, and data. Its payload_bytes is the most that a frame carries to a user, and its frame_samples the length of a frame.

    Parameters:
    Antennas, Users: of the station.
    Modulation: 'qpsk' or '16qam' at rate 1/2; or 'adaptive', from QPSK at 1/2 to 256-QAM at 5/6 for each user and frame, with lost packets sent again.
    FFT Size, Cyclic Prefix: in samples. Half the prefix is left for the channel's delays.
    Subbands, Carriers per Subband: each subband gets its own beams. Together they must fit in the FFT.
    Data Symbols: in each frame.

file_format: 1
