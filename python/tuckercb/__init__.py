# SPDX-License-Identifier: GPL-3.0-or-later
"""Limited feedback for massive MIMO: codebooks rotated by a Tucker decomposition."""

from .tuckercb_python import (
    __version__,
    antenna_array,
    beam_pattern,
    channel_source,
    codebook,
    codebook_dequantizer,
    codebook_quantizer,
    correlation_estimator,
    link_meter,
    schemes,
    set_simd_target,
    simd_target,
    simd_targets,
    tucker_decompose,
    tucker_parts,
    tucker_rotation,
    zf_precoder,
)
from .feedback_user import feedback_user
from .files.arrays import read_array
from .files.recordings import Recording, load_channels
from .recording_source import recording_source
from .scheme import scheme, scheme_options

__all__ = [
    "__version__",
    "Recording",
    "antenna_array",
    "beam_pattern",
    "channel_source",
    "codebook",
    "codebook_dequantizer",
    "codebook_quantizer",
    "correlation_estimator",
    "feedback_user",
    "link_meter",
    "load_channels",
    "read_array",
    "recording_source",
    "scheme",
    "scheme_options",
    "schemes",
    "set_simd_target",
    "simd_target",
    "simd_targets",
    "tucker_decompose",
    "tucker_parts",
    "tucker_rotation",
    "zf_precoder",
]
