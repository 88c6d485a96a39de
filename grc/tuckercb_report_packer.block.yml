id: tuckercb_report_packer
label: Report Packer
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
-   id: user
    label: User
    dtype: int
    default: '0'
-   id: repeat
    label: Repeat Statistics (frames)
    dtype: int
    default: '8'
    hide: part

inputs:
-   label: report
    domain: stream
    dtype: byte
    vlen: ${ getattr(scheme, 'report_bytes', 1) }

outputs:
-   id: report
    domain: message
    optional: true

asserts:
- ${ hasattr(waveform, 'frame_symbols') }
- ${ hasattr(scheme, 'report_bytes') }

templates:
    imports: from gnuradio import tuckercb
    make: tuckercb.report_packer(${waveform}, ${scheme}, ${user}, ${repeat})

documentation: |-
    Packs each frame's reports for the wire, with user, slot, statistics epoch, fingerprint and CRC.

    Input:
    report: from the quantizer, with the 'slot', 'sinr' and 'statistics' tags.

    Output:
    report: one PDU for each frame.

    Parameters:
    Waveform: the ID of the OFDM Waveform that both ends use.
    Scheme: the ID of the Feedback Scheme that both ends use.
    User: its number, from 0.
    Repeat Statistics: new statistics go with three reports in a row, and then once in this many.

file_format: 1
