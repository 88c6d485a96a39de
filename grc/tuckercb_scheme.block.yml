id: tuckercb_scheme
label: Feedback Scheme
category: '[Tucker Codebook]'
flags: [show_id, python]

parameters:
-   id: name
    label: Scheme
    dtype: string
    default: tdc
    options: [perfect, rc, tdc, tdc-auto, tdc-plus, tdc-track, iqc, rvq, dft, svd, lloyd, type1, etype2, etype2-doppler]
-   id: shape
    label: Shape
    dtype: raw
    default: '[8, 8]'
-   id: bits
    label: Feedback Bits
    dtype: int
    default: '16'
    hide: ${ 'all' if getattr(tuckercb.grc.scheme_line(name, plugin), 'own_bits', False) else 'none' }
-   id: layers
    label: Layers
    dtype: string
    default: '1'
    options: ['1', '2', '3', '4', auto, 'auto:2', 'auto:3']
    hide: ${ 'part' if layers == '1' else 'none' }
-   id: rank_snr
    label: Rank SNR (dB)
    dtype: real
    default: '10'
    hide: ${ 'none' if layers.startswith('auto') else 'all' }
-   id: seed
    label: Seed
    dtype: int
    default: '1'
    hide: part
-   id: statistics_bits
    label: Statistics Bits
    dtype: raw
    default: 'None'
    hide: ${ 'part' if statistics_bits is None else 'none' }
-   id: fit
    label: Tucker Fit
    dtype: string
    default: kronecker
    options: [kronecker, marginal]
    option_labels: [Closed form, Marginals]
    hide: ${ 'all' if not tuckercb.grc.has_field(name, plugin, 'fit') else 'part' if fit == 'kronecker' else 'none' }
-   id: rank
    label: Rank
    dtype: int
    default: '4'
    hide: ${ 'none' if tuckercb.grc.has_field(name, plugin, 'rank') else 'all' }
-   id: combination
    label: Parameter Combination
    dtype: int
    default: '6'
    hide: ${ 'none' if tuckercb.grc.has_field(name, plugin, 'combination') else 'all' }
-   id: period
    label: Period (slots)
    dtype: int
    default: '1'
    hide: ${ 'none' if tuckercb.grc.has_field(name, plugin, 'period') else 'all' }
-   id: ahead
    label: Predict Ahead (slots)
    dtype: int
    default: '0'
    hide: ${ 'none' if tuckercb.grc.has_field(name, plugin, 'ahead') else 'all' }
-   id: base
    label: Base Codebook
    dtype: string
    default: random
    options: [random, grassmannian]
    hide: ${ 'all' if not tuckercb.grc.has_field(name, plugin, 'base') else 'part' if base == 'random' else 'none' }
-   id: search
    label: Search
    dtype: string
    default: exact
    options: [exact, fast]
    hide: ${ 'all' if not tuckercb.grc.has_field(name, plugin, 'search') else 'part' if search == 'exact' else 'none' }
-   id: plugin
    label: Plug-in File
    dtype: file_open
    default: ''
    hide: ${ 'none' if plugin else 'part' }
-   id: options
    label: Options
    dtype: raw
    default: '{}'
    hide: ${ 'none' if options else 'part' }

value: ${ tuckercb.grc.make_scheme(name, shape, bits, seed, plugin, options, statistics_bits, layers, rank_snr, fit=fit, rank=rank, combination=combination, base=base, search=search, period=period, ahead=ahead) }

templates:
    imports: from gnuradio import tuckercb
    var_make: |-
        self.${id} = ${id} = tuckercb.grc.make_scheme(${name}, (${shape}),
            ${bits}, ${seed}, ${plugin}, ${options}, ${statistics_bits}, ${layers},
            ${rank_snr}, fit=${fit}, rank=${rank}, combination=${combination}, base=${base}, search=${search},
            period=${period}, ahead=${ahead})

documentation: |-
    The one object on which both ends of a link agree. Give its ID to the rotation, the quantizer and the dequantizer. It never changes, and is cheap to make.

    Schemes:
    perfect: the direction itself, as the upper reference.
    rc: a codebook rotated by the whole correlation.
    tdc: the paper's codebook, rotated by a Tucker decomposition.
    tdc-auto: names a user's paths and follows them, at any speed. For any array and 16 to 1024 bits. It has memory.
    tdc-plus: the best without memory, for any array and 4 to 1024 bits.
    tdc-track: follows a slow user in a learnt basis alone, for any array and 16 to 1024 bits. It has memory.
    iqc: horizontal and vertical quantized independently.
    rvq: the base codebook, unrotated.
    dft: oversampled DFT beams.
    svd: a codebook rotated by the leading eigenvectors.
    lloyd: a codebook trained on the correlation, up to 10 bits.
    type1, etype2: 3GPP's Type I and enhanced Type II, for the standard's dual-polarized panels.
    etype2-doppler: 3GPP's predicted PMI, for the same panels. One report has the precoders of several slots.

    Parameters:
    Scheme: one of those listed under Schemes, or the name of a plug-in's.
    Shape: the ID of a Layout; a scheme that is not wideband then gets a report for each subband. Or the size of each mode of a channel, fastest first: horizontal, vertical, polarization, subband. [8, 8] is a plain panel; [4, 4, 2, 13] is a dual-polarized one with a report for 13 subbands.
    Feedback Bits: the size of one whole report. Its layers share them. With a report for each subband, it is the size of each.
    Layers: at most the Layout's User's Antennas. With auto, each report has the rank that promises the highest rate, and says its rank and channel quality; auto:2 is at most two.
    Rank SNR: the power for this user over the noise, at which that rate is reckoned.
    Seed: fixes the base codebook, on every machine.
    Statistics Bits: the most that one statistics update may take; None means no limit.
    Tucker Fit: the paper's closed form, or each mode's own correlation.
    Rank: how many eigenvectors rotate the codebook.
    Parameter Combination: of etype2, from 1 to 8, or of etype2-doppler, from 1 to 9. It sets the bits.
    Period: the slots from one report to the next. Both streams keep an item for each slot, with zero bytes between reports.
    Predict Ahead: the feedback's delay. This scheme forecasts by itself, so it needs no Channel Predictor.
    Base Codebook: random, grassmannian, or the name of a file with one codeword a row.
    Search: exact finds the best codeword. fast ignores the noise, and is many times faster on measured channels at nearly the same SGCS. The station need not know which.
    Plug-in File [GRC only]: a Python file that registers schemes of your own. A Python Module block can do so too. Python has load_plugin.
    Options: any of the scheme's options, as {'model': 'pca.npz'}, or {'R': 2} for etype2 and {'N4': 4, 'd': 1} for etype2-doppler. In Python they are keywords, and None means the default.

    In Python only:
    receivers: the user's antennas, where the shape is no layout.

file_format: 1
