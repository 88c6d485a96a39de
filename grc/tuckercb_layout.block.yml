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
# Lets the Array field, which is text, also name a variable.
-   id: names
    label: Array Names
    dtype: raw
    default: globals()
    hide: all

value: ${ tuckercb.layout(tuckercb.read_array(tuckercb.grc.array_value(array, names)), subbands) }

templates:
    imports: from gnuradio import tuckercb
    var_make: |-
        <% from gnuradio.tuckercb.grc import array_code, array_comment %>\
        self.${id} = ${id} = tuckercb.layout(tuckercb.read_array(${array_code(array, names)}), ${subbands})${array_comment(array)}

documentation: |-
    The sizes of a channel item, typed once. Give its ID to the sources as Array and to the Feedback Scheme as Shape. Stock blocks can use ID.item_length, ID.antennas and ID.subbands.

    Parameters:
    Array: with or without quotes, ura:HxV, the dual-polarized ura:HxVx2, ula:N, ucca:RINGSxSPOKES, a list of (x, y, z) in wavelengths, or the name of a file of them.
    Subbands: an item holds the antennas of each subband in turn.

file_format: 1
