id: tuckercb_scheme
label: Feedback Scheme
category: '[Tucker Codebook]'
flags: [show_id, python]

parameters:
-   id: name
    label: Scheme
    dtype: string
    default: tdc
    options: [perfect, rc, tdc]
-   id: shape
    label: Shape
    dtype: int_vector
    default: '[8, 8]'
-   id: bits
    label: Feedback Bits
    dtype: int
    default: '16'
    hide: ${ 'all' if name == 'perfect' else 'none' }
-   id: seed
    label: Seed
    dtype: int
    default: '1'
    hide: part
-   id: fit
    label: Tucker Fit
    dtype: string
    default: kronecker
    options: [kronecker, marginal]
    option_labels: [Closed form, Marginals]
    hide: ${ 'all' if 'fit' not in tuckercb.scheme_options(name) else 'part' if fit == 'kronecker' else 'none' }

value: ${ tuckercb.scheme.with_known_options(name, shape, bits, seed, fit=fit) }

templates:
    imports: from gnuradio import tuckercb
    var_make: |-
        self.${id} = ${id} = tuckercb.scheme.with_known_options(${name}, ${shape},
            ${bits}, ${seed}, fit=${fit})

documentation: |-
    The one object on which both ends of a link agree. Give its ID to the rotation, the quantizer and the dequantizer.

    Schemes:
    perfect: the direction itself, as the upper reference.
    rc: a codebook rotated by the whole correlation.
    tdc: the paper's codebook, rotated by a Tucker decomposition.

    Parameters:
    Shape: the size of each mode of a channel, fastest first: horizontal, then vertical.
    Feedback Bits: the size of one whole report.
    Seed: fixes the base codebook, on every machine.
    Tucker Fit: the paper's closed form, or each mode's own correlation.

file_format: 1
