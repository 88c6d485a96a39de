id: tuckercb_codebook_dequantizer
label: Codebook Dequantizer
category: '[Tucker Codebook]/Station'
flags: [python]

parameters:
-   id: scheme
    label: Scheme
    dtype: raw
    default: scheme

inputs:
-   label: report
    domain: stream
    dtype: byte
    vlen: ${ getattr(scheme, 'report_bytes', 1) }

outputs:
-   label: direction
    domain: stream
    dtype: complex
    vlen: ${ getattr(scheme, 'direction_length', 1) }

asserts:
- ${ hasattr(scheme, 'report_bytes') }

templates:
    imports: from gnuradio import tuckercb
    make: tuckercb.codebook_dequantizer(${scheme})

documentation: |-
    Turns each report back into the user's direction.

    Input:
    report: from a quantizer of the same scheme, with its 'statistics' tags. Bad statistics are counted, and the last good ones stay in force.

    Output:
    direction: each layer in turn, at unit norm. It is zero for a slot without a report, and for a layer beyond the report's rank.

    Parameters:
    Scheme: the ID of the Feedback Scheme that both ends use.

file_format: 1
