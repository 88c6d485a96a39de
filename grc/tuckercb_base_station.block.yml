id: tuckercb_base_station
label: Base Station
category: '[Tucker Codebook]/Radio'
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
-   id: start_time
    label: Start Time (s)
    dtype: raw
    default: 'None'
    hide: ${ 'part' if start_time is None else 'none' }
-   id: bundled
    label: One Wire
    dtype: enum
    default: 'False'
    options: ['True', 'False']
    option_labels: [Yes, No]
    hide: part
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
-   label: antenna
    domain: stream
    dtype: complex
    vlen: ${ getattr(waveform, 'antennas', 1) if bundled == 'True' else 1 }
    multiplicity: ${ 1 if bundled == 'True' else getattr(waveform, 'antennas', 1) }
-   id: frame
    domain: message
    optional: true

asserts:
- ${ hasattr(waveform, 'frame_symbols') }
- ${ hasattr(scheme, 'report_bytes') }

templates:
    imports: from gnuradio import tuckercb
    make: |-
        tuckercb.base_station(${waveform}, ${scheme}, max_age=${max_age},
            min_sinr=${min_sinr}, frames=${frames},
            sample_rate=${sample_rate}, latency=${latency}, start_time=${start_time},
            bundled=${bundled})

documentation: |-
    The whole transmitter. It starts with pilots alone, and serves the users whose reports come: together where they suit each other, and otherwise in turn.

    Inputs:
    payload: PDUs of up to 16 MB, with a 'user' in their metadata. Up to 256 wait for each user, or 4096 with adaptive modulation.
    report: the users' report PDUs, in any order and state.

    Outputs:
    antenna: baseband samples within +-1.
    frame: for each frame, a PDU of its beams, with its 'slot' and the 'packets' that it carries.

    Parameters:
    Waveform: the ID of the OFDM Waveform that both ends use.
    Scheme: the ID of the Feedback Scheme that both ends use.
    Report Lifetime: the last good beam is held this long; then the user is dropped.
    Least SINR: payload waits while a user would have less. None means 9 for QPSK, 16 for 16-QAM and 2 for adaptive.
    Sample Rate: of the radio. With None, the pace is learnt from the reports.
    Latency: how far it may run ahead of the air. It must cover the way from here to a user and back.
    Frames: ends the stream after this many; 0 means never.
    Start Time: tags the first samples with this 'tx_time' on the radio's clock; None means no tag.
    One Wire: gives all antennas on one output, a sample of each in an item.

file_format: 1
