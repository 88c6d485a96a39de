id: tuckercb_link_monitor
label: Link Monitor
category: '[Tucker Codebook]/Measurement'
flags: [python]

parameters:
-   id: print_every
    label: Print Every (frames)
    dtype: int
    default: '500'

inputs:
-   id: quality
    domain: message

asserts:
- ${ print_every >= 1 }

templates:
    imports: from gnuradio import tuckercb
    make: tuckercb.link_monitor(${print_every})

documentation: |-
    Prints how a user hears the station: its SNR, its clock's offset in ppm, its carrier's offset, any clipping, and the packets' SINR.

    Input:
    quality: from a User Terminal.

    Parameters:
    Print Every: each line is a mean over this many frames.

file_format: 1
