id: tuckercb_feedback_link
label: Feedback Link
category: '[Tucker Codebook]/Channels'
flags: [python]

parameters:
-   id: loss
    label: Loss
    dtype: real
    default: '0'
-   id: seed
    label: Seed
    dtype: int
    default: '1'
    hide: part

inputs:
-   id: in
    domain: message

outputs:
-   id: out
    domain: message

asserts:
- ${ 0 <= loss <= 1 }

templates:
    imports: from gnuradio import tuckercb
    make: tuckercb.feedback_link(${loss}, ${seed})
    callbacks:
    - set_loss(${loss})

documentation: |-
    Passes one user's report PDUs on, and drops some. Use one for each user.

    Parameters:
    Loss: the share that is dropped, from 0 to 1. It can change while running.
    Seed: of the losses.

file_format: 1
