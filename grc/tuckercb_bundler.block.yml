id: tuckercb_bundler
label: Bundle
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
-   label: in
    domain: stream
    dtype: ${ type }
    vlen: ${ length }
    multiplicity: ${ streams }

outputs:
-   label: bundle
    domain: stream
    dtype: ${ type }
    vlen: ${ length * streams }

asserts:
- ${ length >= 1 }
- ${ 2 <= streams <= 1024 }

templates:
    imports: from gnuradio import tuckercb
    make: tuckercb.bundler(${type.size} * (${length}), ${streams})

documentation: |-
    Puts several users' streams on one wire, for the blocks that hold all users. Unlike Streams to Vector, it keeps each user's tags apart.

    Inputs:
    in: one stream for each user.

    Output:
    bundle: an item of each stream in turn.

    Parameters:
    Type, Length [item_size]: of an item of one stream, as layout.item_length. Python takes its size in bytes.
    Streams: their number.

file_format: 1
