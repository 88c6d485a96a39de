id: tuckercb_codebook_quantizer
label: Codebook Quantizer
category: '[Tucker Codebook]/User'
flags: [python]

parameters:
-   id: scheme
    label: Scheme
    dtype: raw
    default: scheme
-   id: loss
    label: Feedback Loss
    dtype: real
    default: '0'
    category: Loss
    hide: ${ 'none' if loss else 'part' }
-   id: ack_delay
    label: Acknowledgement Delay (slots)
    dtype: raw
    default: '0'
    category: Loss
    hide: part
-   id: refresh
    label: Refresh (slots)
    dtype: int
    default: '0'
    category: Loss
    hide: ${ 'none' if refresh else 'part' }
-   id: seed
    label: Seed
    dtype: int
    default: '1'
    category: Loss
    hide: part
-   id: user
    label: User
    dtype: int
    default: '0'
    category: Loss
    hide: part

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
    make: |-
        tuckercb.codebook_quantizer(${scheme},
            loss=${loss}, ack_delay=${ack_delay}, refresh=${refresh}, seed=${seed}, user=${user})

documentation: |-
    Finds the codeword that is nearest to each channel's direction.

    Input:
    channel: slots at any scale. Each 'statistics' tag changes the codebook; before the first it is unrotated.

    Output:
    report: ceil(bits / 8) bytes a slot, with the 'statistics' tags. A channel that is all zero or not finite gives zero bytes and a 'no_report' tag.

    Parameters:
    Scheme: the ID of the Feedback Scheme that both ends use.
    Feedback Loss: the share of reports that a simulation loses, from 0 to 1. The station then keeps the last direction, or with tdc-auto or tdc-track extrapolates it.
    Acknowledgement Delay: the reports that follow a lost one before a scheme with memory learns of the loss; None means never.
    Refresh: a scheme with memory starts afresh this often, so that the station recovers without acknowledgements; 0 means never.
    Seed, User: fix which reports are lost.

    In Python only:
    first_slot: the number of the first slot, on which the losses also depend.
    history: on the radio link, how many reports a 'request' tag may take the encoder back.

file_format: 1
