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
            min_sinr=${min_sinr}, frames=${frames}, start_time=${start_time},
            bundled=${bundled})

documentation: |-
    The whole transmitter. It never waits for feedback: it starts with pilots alone, and serves each user whose reports come.

    Inputs:
    payload: PDUs of at most the waveform's payload_bytes, with a 'user' in their metadata. Up to 256 wait for each user.
    report: the users' report PDUs, in any order and state.

    Outputs:
    antenna: baseband samples within +-1.
    frame: for each frame, a PDU of its beams, with its 'slot' and the 'packets' that it carries.

    Parameters:
    Waveform: the ID of the OFDM Waveform that both ends use.
    Scheme: the ID of the Feedback Scheme that both ends use.
    Report Lifetime: the last good beam is held this long; then the user is dropped.
    Least SINR: payload waits while a user reports less. None means 9 for QPSK and 16 for 16-QAM.
    Frames: ends the stream after this many; 0 means never.
    Start Time: tags the first samples with this 'tx_time' on the radio's clock; None means no tag.
    One Wire: gives all antennas on one output, a sample of each in an item.

file_format: 1
