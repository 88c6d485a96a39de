id: tuckercb_packet_checker
label: Packet Checker
category: '[Tucker Codebook]/Measurement'
flags: [python]

parameters:
-   id: print_every
    label: Print Every (packets)
    dtype: int
    default: '100'

inputs:
-   id: payload
    domain: message

asserts:
- ${ print_every >= 0 }

templates:
    imports: from gnuradio import tuckercb
    make: tuckercb.packet_checker(${print_every})

documentation: |-
    Checks one user's packets from a Packet Source byte for byte, and counts the good, the missing and the wrong.

    Input:
    payload: from the user.

    Parameters:
    Print Every: prints the counts after this many good packets; 0 means never.

file_format: 1
