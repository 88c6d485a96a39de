id: tuckercb_feedback_station
label: Feedback Station
category: '[Tucker Codebook]/All Users'
flags: [python]

parameters:
-   id: scheme
    label: Scheme
    dtype: raw
    default: scheme
-   id: users
    label: Users
    dtype: int
    default: '4'
-   id: snr
    label: SNR (dB)
    dtype: real
    default: '10'
-   id: method
    label: Method
    dtype: string
    default: zf
    options: [zf, rzf, mf]
    option_labels: [Zero forcing, Regularized ZF, Matched filter]
-   id: regularization
    label: Regularization
    dtype: real
    default: '0.01'
    hide: ${ 'none' if method == 'rzf' else 'all' }
-   id: delay
    label: Feedback Delay (slots)
    dtype: int
    default: '0'
    hide: ${ 'none' if delay else 'part' }
-   id: perfect
    label: Perfect Knowledge
    dtype: enum
    default: 'False'
    options: ['True', 'False']
    option_labels: [Yes, No]
    hide: part

inputs:
-   label: reports
    domain: stream
    dtype: byte
    vlen: ${ getattr(scheme, 'report_bytes', 1) * users }
-   label: truths
    domain: stream
    dtype: complex
    vlen: ${ getattr(scheme, 'item_length', 1) * users }

outputs:
-   label: rate
    domain: stream
    dtype: float
    optional: true
-   label: sinr
    domain: stream
    dtype: float
    vlen: ${ users }
    optional: true
-   label: sgcs
    domain: stream
    dtype: float
    vlen: ${ users }
    optional: true
-   label: perfect
    domain: stream
    dtype: float
    optional: true
    hide: ${ perfect == 'False' }

asserts:
- ${ hasattr(scheme, 'report_bytes') }
- ${ 1 <= users <= 64 }
- ${ delay >= 0 }

templates:
    imports: from gnuradio import tuckercb
    make: |-
        tuckercb.feedback_station(${scheme}, ${users}, method=${method},
            regularization=${regularization}, snr=${snr}, delay=${delay}, perfect=${perfect})
    callbacks:
    - set_snr(${snr})
    - set_regularization(${regularization})

documentation: |-
    The station for all users: a Codebook Dequantizer for each, the ZF Precoder and the Link Meter. The inputs are bundles; with one user they are plain streams.
    The parts are in the attributes dequantizers, precoder, meter and perfect_meter, so meter.sum_rate() and meter.sgcs() give the means.

    Inputs:
    reports: from Feedback Users.
    truths: the true channels, against which the beams are scored.

    Outputs, each optional:
    rate: the slot's sum rate in bit/s/Hz.
    sinr: each user's SINR in dB.
    sgcs: each user's |h^H f|^2 for unit vectors.
    perfect: the sum rate of a station that knows the true channels.

    Parameters:
    Scheme: the ID of the Feedback Scheme that both ends use.
    Users: their number.
    SNR: total power over noise. It can change while running.
    Method, Regularization: as in the ZF Precoder.
    Feedback Delay: each channel meets the beams of this many slots before.
    Perfect Knowledge: shows the last output.

file_format: 1
