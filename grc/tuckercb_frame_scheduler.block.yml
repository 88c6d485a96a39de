id: tuckercb_frame_scheduler
label: Frame Scheduler
category: '[Tucker Codebook]/Radio/Parts'
flags: [python]

parameters:
-   id: waveform
    label: Waveform
    dtype: raw
    default: waveform
-   id: scheme
    label: Scheme
    dtype: raw
    default: scheme
-   id: max_age
    label: Report Lifetime (frames)
    dtype: int
    default: '64'
    hide: part
-   id: min_sinr
    label: Least SINR (dB)
    dtype: raw
    default: 'None'
    hide: part
-   id: frames
    label: Frames
    dtype: int
    default: '0'
    hide: ${ 'none' if frames else 'part' }
-   id: sample_rate
    label: Sample Rate (Hz)
    dtype: raw
    default: 'None'
    hide: ${ 'part' if sample_rate is None else 'none' }
-   id: latency
    label: Latency (s)
    dtype: real
    default: '0.03'
    hide: part

inputs:
-   id: payload
    domain: message
    optional: true
-   id: report
    domain: message
    optional: true

outputs:
-   label: symbols
    domain: stream
    dtype: complex
    vlen: ${ getattr(waveform, 'fft_size', 1) }
    multiplicity: ${ getattr(waveform, 'users', 1) }
-   id: frame
    domain: message
    optional: true

asserts:
- ${ hasattr(waveform, 'frame_symbols') }
- ${ hasattr(scheme, 'report_bytes') }

templates:
    imports: from gnuradio import tuckercb
    make: |-
        tuckercb.frame_scheduler(${waveform}, ${scheme}, max_age=${max_age},
            min_sinr=${min_sinr}, frames=${frames},
            sample_rate=${sample_rate}, latency=${latency})

documentation: |-
    Decodes reports, computes zero-forcing beams for each subband, and modulates each user's packet.

    Inputs:
    payload: PDUs of up to 16 MB, with a 'user' in their metadata. Up to 256 wait for each user, or 4096 with adaptive modulation.
    report: the users' report PDUs, in any order and state.

    Outputs:
    symbols: each user's reference and data symbols. The first output has a 'beams' tag at each frame.
    frame: for each frame, a PDU of its beams, with its 'slot' and the 'packets' that it carries.

    Parameters:
    Waveform: the ID of the OFDM Waveform that both ends use.
    Scheme: the ID of the Feedback Scheme that both ends use.
    Report Lifetime: the last good beam is held this long; then the user is dropped.
    Least SINR: payload waits while a user would have less. None means 9 for QPSK, 16 for 16-QAM and 2 for adaptive.
    Sample Rate: of the radio. With None, the pace is learnt from the reports.
    Latency: how far it may run ahead of the air. It must cover the way from here to a user and back.
    Frames: ends the stream after this many; 0 means never.

file_format: 1
