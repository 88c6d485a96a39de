id: tuckercb_correlation_estimator
label: Correlation Estimator
category: '[Tucker Codebook]/User'
flags: [python]

parameters:
-   id: antennas
    label: Antennas
    dtype: raw
    default: '64'
-   id: window
    label: Window (slots)
    dtype: int
    default: '256'
    hide: ${ 'none' if forgetting is None or getattr(antennas, 'subbands', subbands) > 1 else 'all' }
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
-   id: subbands
    label: Subbands
    dtype: int
    default: '1'
    hide: ${ 'none' if subbands > 1 else 'all' if hasattr(antennas, 'subbands') else 'part' }

inputs:
-   label: channel
    domain: stream
    dtype: complex
    vlen: ${ tuckercb.grc.item_length(antennas, subbands) }

outputs:
-   label: channel
    domain: stream
    dtype: complex
    vlen: ${ tuckercb.grc.item_length(antennas, subbands) }

asserts:
- ${ 1 <= tuckercb.grc.item_length(antennas, subbands) <= 32768 }
- ${ window >= 1 }
- ${ interval >= 1 }
- ${ forgetting is None or 0 < forgetting <= 1 }

templates:
    imports: from gnuradio import tuckercb
    make: |-
        tuckercb.correlation_estimator(${antennas}, window=${window},
            forgetting=${forgetting}, interval=${interval}, hold=${hold},
            loading=${loading}, subbands=${subbands})

documentation: |-
    Estimates R = E[h h^H] from the slots that have passed.

    Input:
    channel: one slot an item. A 'drop' tag starts the estimate afresh. Slots that are all zero or not finite are counted and left out.

    Output:
    channel: the input, with a 'correlation' tag at each update. The tag on a slot uses earlier slots only.

    Parameters:
    Antennas: their number, or the ID of the Feedback Scheme, which also gives the subbands and the form of estimate that the scheme learns from.
    Subbands: an item holds the antennas of each subband in turn. With several subbands, the estimate holds at most the window, has no loading, and is freed of each slot's timing offset.
    Window: how many of the latest slots are averaged. It may be below the number of antennas.
    Forgetting Factor: in (0, 1], to weigh all earlier slots instead; None uses the window.
    Update Interval: the slots between estimates.
    Hold First Estimate: gives only the first estimate of each drop, which learns from one Update Interval of slots.
    Diagonal Loading: the fraction of the mean antenna power that is added to the diagonal.

file_format: 1
