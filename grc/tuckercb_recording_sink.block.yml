id: tuckercb_recording_sink
label: Recording Sink
category: '[Tucker Codebook]/Measurement'
flags: [python]

parameters:
-   id: path
    label: File
    dtype: file_save
    default: ''
-   id: type
    label: Type
    dtype: enum
    default: complex
    options: [complex, float, byte]
    hide: part
-   id: length
    label: Length
    dtype: int
    default: '64'
-   id: users
    label: Users
    dtype: int
    default: '1'
-   id: subbands
    label: Subbands
    dtype: int
    default: '1'
    hide: ${ 'none' if subbands > 1 else 'part' }
-   id: receivers
    label: User's Antennas
    dtype: int
    default: '1'
    hide: ${ 'none' if receivers > 1 else 'part' }

inputs:
-   label: in
    domain: stream
    dtype: ${ type }
    vlen: ${ length * subbands * receivers }
    multiplicity: ${ users }

asserts:
- ${ 1 <= length <= 32768 }
- ${ 1 <= users <= 64 }

templates:
    imports: from gnuradio import tuckercb
    make: |-
        tuckercb.recording_sink(${path}, ${length}, ${users},
            '${dict(complex='complex64', float='float32', byte='uint8')[str(type)]}',
            subbands=${subbands}, receivers=${receivers})

documentation: |-
    Saves one stream for each user as an array of slots x users x length. The file is whole once the flowgraph has stopped, and opens up to its last slot even if that is killed.

    Parameters:
    File: its name ends in .npy, .sigmf-data or .sigmf.
    Type [dtype]: complex for channels and beams, float for results, byte for reports. Reports keep the tags that their decoding needs, and the Recording Source replays them. Python takes 'complex64', 'float32' or 'uint8'.
    Length, Users: the length of an item and the number of ports. In Python, the length may be a layout.
    Subbands: for a wideband stream. An item is that many times the length, and the file gets a subband axis.
    User's Antennas: likewise, with an rx axis. For directions and beams, their layers.

file_format: 1
