id: tuckercb_recording_source
label: Recording Source
category: '[Tucker Codebook]/Channels'
flags: [python]

parameters:
-   id: path
    label: File
    dtype: file_open
    default: ''
-   id: type
    label: Content
    dtype: enum
    default: complex
    options: [complex, byte]
    option_labels: [Channels, Reports]
    option_attributes:
        numpy: [complex64, uint8]
    hide: ${ 'part' if type == 'complex' else 'none' }
-   id: antennas
    label: Antennas
    dtype: raw
    default: '64'
-   id: user
    label: User
    dtype: int
    default: '0'
-   id: axes
    label: Axes
    dtype: string
    default: ''
    hide: ${ 'none' if axes else 'part' }
-   id: variable
    label: Variable
    dtype: string
    default: ''
    hide: ${ 'none' if variable else 'part' }
-   id: normalize
    label: Unit Mean Power
    dtype: enum
    default: 'True'
    options: ['True', 'False']
    option_labels: [Yes, No]
    hide: part
-   id: repeat
    label: Repeat
    dtype: enum
    default: 'False'
    options: ['True', 'False']
    option_labels: [Yes, No]
-   id: subbands
    label: Subbands
    dtype: int
    default: '1'
    hide: ${ 'none' if subbands > 1 else 'all' if hasattr(antennas, 'subbands') else 'part' }

outputs:
-   label: channel
    domain: stream
    dtype: ${ type }
    vlen: ${ (tuckercb.grc.item_length(antennas, subbands) if type == 'complex' else antennas * subbands) }

asserts:
- ${ 1 <= (tuckercb.grc.item_length(antennas, subbands) if type == 'complex' else antennas * subbands) <= 32768 }
- ${ user >= 0 }

templates:
    imports: from gnuradio import tuckercb
    make: |-
        tuckercb.recording_source(${path}, ${antennas}, user=${user}, axes=${axes},
            variable=${variable}, normalize=${normalize}, repeat=${repeat}, subbands=${subbands},
            dtype='${type.numpy}')

documentation: |-
    Replays one user's channels from a file, or the reports that a Recording Sink saved.

    Output:
    channel: one slot an item, or one subband of a slot. The flowgraph ends with the file, unless it repeats. Bad slots go out as they are stored. If the axes name several drops, each begins with a drop tag.

    Parameters:
    File [recording]: complex channels as receivers measure them, as .npy, .npz, .mat, HDF5, NetCDF, SigMF, CSV, or from a File Sink or File Meta Sink. What looks wrong in it is logged. Python also takes a Recording.
    Content [dtype]: channels, or reports with the tags that the Codebook Dequantizer needs. Python takes 'complex64' or 'uint8', or None for whichever the file holds.
    Antennas: their number, or the ID of a Layout or a Feedback Scheme, which also gives the subbands and the user's antennas. For reports, scheme.report_bytes.
    User: which one, counted from 0.
    Axes: the file's axes in order, as user,slot,rx,subband[::12],antenna. The ports may be h*v*pol, with the last running fastest, if Antennas is a Layout. Or the tool that made the file: sionna, quadriga, matlab, deepmimo or csinet. 'gr_tuckercb inspect FILE' helps. drop names independent series, layer the columns of matrices V, and parts=magnitude:radians polar values. Leave it empty if only one reading fits.
    Variable: which array, if the file has several, or the type of raw samples.
    Unit Mean Power: scales the user to a mean power of 1 per antenna in each drop, which the Link Meter's SNR assumes.
    Repeat: starts again at the end.
    Subbands: with 1, each subband of a slot is an item. With the recording's number, an item is a whole slot. Subbands that are always empty are left out if this counts only the others.

    In Python only:
    receivers: the user's antennas, all of which are in an item. A layout gives them too.

file_format: 1
