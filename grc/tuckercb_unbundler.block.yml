id: tuckercb_unbundler
label: Unbundle
category: '[Tucker Codebook]/All Users'
flags: [python]

parameters:
-   id: type
    label: Type
    dtype: enum
    default: complex
    options: [complex, float, byte]
    option_attributes:
        size: [8, 4, 1]
    hide: part
-   id: length
    label: Length
    dtype: int
    default: '1'
-   id: streams
    label: Streams
    dtype: int
    default: '2'

inputs:
-   label: bundle
    domain: stream
    dtype: ${ type }
    vlen: ${ length * streams }

outputs:
-   label: out
    domain: stream
    dtype: ${ type }
    vlen: ${ length }
    multiplicity: ${ streams }

asserts:
- ${ length >= 1 }
- ${ 2 <= streams <= 1024 }

templates:
    imports: from gnuradio import tuckercb
    make: tuckercb.unbundler(${type.size} * (${length}), ${streams})

documentation: |-
    Takes a bundle apart into each user's stream, with that user's tags.

    Input:
    bundle: an item of each stream in turn.

    Outputs:
    out: one stream for each user.

    Parameters:
    Type, Length [item_size]: of an item of one stream, as layout.item_length. Python takes its size in bytes.
    Streams: their number.

file_format: 1
