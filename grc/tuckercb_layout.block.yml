id: tuckercb_layout
label: Layout
category: '[Tucker Codebook]'
flags: [show_id, python]

parameters:
-   id: array
    label: Array
    dtype: string
    default: ura:8x8
-   id: subbands
    label: Subbands
    dtype: int
    default: '1'
-   id: receivers
    label: User's Antennas
    dtype: int
    default: '1'
    hide: ${ 'none' if receivers > 1 else 'part' }
# Lets the Array field, which is text, also name a variable.
-   id: names
    label: Array Names
    dtype: raw
    default: globals()
    hide: all

value: ${ tuckercb.layout(tuckercb.read_array(tuckercb.grc.array_value(array, names)), subbands, receivers) }

templates:
    imports: from gnuradio import tuckercb
    var_make: |-
        <% from gnuradio.tuckercb.grc import array_code, array_comment %>\
        self.${id} = ${id} = tuckercb.layout(tuckercb.read_array(${array_code(array, names)}), ${subbands}, ${receivers})${array_comment(array)}

documentation: |-
    The sizes of a channel item, typed once. Give its ID to the sources as Array and to the Feedback Scheme as Shape. Stock blocks can use ID.item_length, ID.antennas and ID.subbands.

    Parameters:
    Array: with or without quotes, ura:HxV, the dual-polarized ura:HxVx2, ula:N, ucca:RINGSxSPOKES, a list of (x, y, z) in wavelengths, or the name of a file of them. For blocks that need no positions, Python also takes the size of each mode, as [8, 8], or the number of antennas.
    Subbands: an item holds the antennas of each subband in turn.
    User's Antennas: 1 to 4. An item holds all subbands for each of them in turn.

    In Python only:
    who: the name with which its errors begin.

file_format: 1
