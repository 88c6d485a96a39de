# SPDX-License-Identifier: GPL-3.0-or-later
"""Limited feedback for massive MIMO: codebooks rotated by a Tucker decomposition."""

from .tuckercb_python import (
    __version__,
    antenna_array,
    beam_pattern,
    beamformer,
    channel_estimator,
    channel_source,
    codebook,
    codebook_dequantizer,
    codebook_quantizer,
    correlation_estimator,
    dac_limiter,
    frame_extractor,
    frame_scheduler,
    link_meter,
    payload_decoder,
    report_packer,
    sample_channel,
    schemes,
    set_simd_target,
    simd_target,
    simd_targets,
    sounding_inserter,
    tucker_decompose,
    tucker_parts,
    tucker_rotation,
    waveform,
    zf_precoder,
)
from .faults import RunError, check
from .feedback_user import feedback_user
from .files.arrays import read_array
from .files.recordings import Recording, load_channels
from .files.saving import load_array, save_array
from .radio.base_station import base_station
from .radio.feedback_link import feedback_link
from .radio.traffic import packet_checker, packet_source
from .radio.user_terminal import user_terminal
from .recording_sink import recording_sink
from .recording_source import recording_source
from .scheme import scheme, scheme_options

__all__ = [
    "Recording",
    "RunError",
    "__version__",
    "antenna_array",
    "base_station",
    "beam_pattern",
    "beamformer",
    "channel_estimator",
    "channel_source",
    "check",
    "codebook",
    "codebook_dequantizer",
    "codebook_quantizer",
    "correlation_estimator",
    "dac_limiter",
    "feedback_link",
    "feedback_user",
    "frame_extractor",
    "frame_scheduler",
    "link_meter",
    "load_array",
    "load_channels",
    "packet_checker",
    "packet_source",
    "payload_decoder",
    "read_array",
    "recording_sink",
    "recording_source",
    "report_packer",
    "sample_channel",
    "save_array",
    "scheme",
    "scheme_options",
    "schemes",
    "set_simd_target",
    "simd_target",
    "simd_targets",
    "sounding_inserter",
    "tucker_decompose",
    "tucker_parts",
    "tucker_rotation",
    "user_terminal",
    "waveform",
    "zf_precoder",
]
