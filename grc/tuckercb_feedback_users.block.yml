id: tuckercb_feedback_users
label: Feedback Users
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
-   id: ahead
    label: Predict Ahead (slots)
    dtype: int
    default: '0'
    hide: ${ 'none' if ahead else 'part' }
-   id: window
    label: Window (slots)
    dtype: int
    default: '256'
    hide: ${ 'none' if forgetting is None else 'all' }
-   id: forgetting
    label: Forgetting Factor
    dtype: raw
    default: 'None'
    hide: ${ 'part' if forgetting is None else 'none' }
-   id: interval
    label: Update Interval (slots)
    dtype: int
    default: '128'
-   id: hold
    label: Hold First Estimate
    dtype: enum
    default: 'False'
    options: ['True', 'False']
    option_labels: [Yes, No]
    hide: ${ 'none' if hold == 'True' else 'part' }
-   id: loading
    label: Diagonal Loading
    dtype: real
    default: '0'
    hide: part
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
-   id: lag
    label: Update Lag (slots)
    dtype: int
    default: '0'
    hide: ${ 'none' if lag else 'part' }

inputs:
-   label: channels
    domain: stream
    dtype: complex
    vlen: ${ getattr(scheme, 'item_length', 1) * users }

outputs:
-   label: reports
    domain: stream
    dtype: byte
    vlen: ${ getattr(scheme, 'report_bytes', 1) * users }

asserts:
- ${ 0 <= ahead <= 64 }
- ${ hasattr(scheme, 'report_bytes') }
- ${ 1 <= users <= 64 }
- ${ window >= 1 }
- ${ interval >= 1 }
- ${ forgetting is None or 0 < forgetting <= 1 }

templates:
    imports: from gnuradio import tuckercb
    make: |-
        tuckercb.feedback_users(${scheme}, ${users}, window=${window}, forgetting=${forgetting},
            interval=${interval}, hold=${hold}, loading=${loading}, ahead=${ahead},
            loss=${loss}, ack_delay=${ack_delay}, refresh=${refresh}, seed=${seed}, lag=${lag})

documentation: |-
    A Feedback User for each user. Each port is a bundle: an item holds one slot of each user in turn.

    Input:
    channels: from 3D Channel Sources, or from a Bundle block.

    Output:
    reports: for the Feedback Station.

    Parameters:
    Scheme: the ID of the Feedback Scheme that both ends use.
    Users: their number.
    Predict Ahead: puts a Channel Predictor first; give it the feedback's delay. 0 means none.
    Window: how many of the latest slots are averaged. It may be below the number of antennas.
    Forgetting Factor: in (0, 1], to weigh all earlier slots instead; None uses the window.
    Update Interval: the slots between estimates.
    Hold First Estimate: gives only the first estimate of each drop, which learns from one Update Interval of slots.
    Diagonal Loading: the fraction of the mean antenna power that is added to the diagonal.
    Feedback Loss: the share of reports that a simulation loses, from 0 to 1. The station then keeps the last direction, or with tdc-auto or tdc-track extrapolates it.
    Acknowledgement Delay: the reports that follow a lost one before a scheme with memory learns of the loss; None means never.
    Refresh: a scheme with memory starts afresh this often, so that the station recovers without acknowledgements; 0 means never.
    Seed: fixes which reports are lost.
    Update Lag: an update takes effect so many slots later, and is built beside the stream, which then does not stall. For a live stream, cover about 50 ms.

    In Python only:
    settings: those above from ahead on, and any other keyword of feedback_user. The users are in the attribute users.

file_format: 1
