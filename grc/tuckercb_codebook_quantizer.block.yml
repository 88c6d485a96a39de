id: tuckercb_codebook_quantizer
label: Codebook Quantizer
category: '[Tucker Codebook]/User'
flags: [python]

parameters:
-   id: scheme
    label: Scheme
    dtype: raw
    default: scheme

inputs:
-   label: channel
    domain: stream
    dtype: complex
    vlen: ${ getattr(scheme, 'item_length', 1) }

outputs:
-   label: report
    domain: stream
    dtype: byte
    vlen: ${ getattr(scheme, 'report_bytes', 1) }

asserts:
- ${ hasattr(scheme, 'report_bytes') }

templates:
    imports: from gnuradio import tuckercb
    make: tuckercb.codebook_quantizer(${scheme})

documentation: |-
    Finds the codeword that is nearest to each channel's direction.

    Input:
    channel: slots at any scale. Each 'statistics' tag changes the codebook; before the first it is unrotated.

    Output:
    report: ceil(bits / 8) bytes a slot, with the 'statistics' tags. A channel that is all zero or not finite gives zero bytes and a 'no_report' tag.

    Parameters:
    Scheme: the ID of the Feedback Scheme that both ends use.

file_format: 1
