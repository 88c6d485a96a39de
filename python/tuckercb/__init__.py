# SPDX-License-Identifier: GPL-3.0-or-later
"""Limited feedback for massive MIMO: codebooks rotated by a Tucker decomposition."""

from .tuckercb_python import (
    __version__,
    antenna_array,
    beam_pattern,
    beamformer,
    bundler,
    channel_estimator,
    channel_quality,
    channel_source,
    codebook,
    codebook_dequantizer,
    codebook_quantizer,
    correlation_estimator,
    dac_limiter,
    decoder,
    doppler_of,
    encoder,
    frame_extractor,
    frame_scheduler,
    kernel,
    link_meter,
    payload_decoder,
    predictor,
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
    unbundler,
    user_scheduler,
    waveform,
    zf_precoder,
)
from . import copying, generated, grc, released_paths
from .api import evaluate, sgcs, simulate
from .blocks import radio
from .blocks.all_users import channel_sources, feedback_station, feedback_users
from .blocks.bundles import with_bundled_input
from .blocks.feedback_user import feedback_user
from .blocks.radio.base_station import base_station
from .blocks.radio.feedback_link import feedback_link
from .blocks.radio.link_monitor import link_monitor
from .blocks.radio.traffic import packet_checker, packet_source
from .blocks.radio.user_terminal import user_terminal
from .blocks.recording_sink import recording_sink
from .blocks.recording_source import recording_source
from .errors import RunError
from .faults import check
from .files.arrays import read_array
from .files.loading import load_channels
from .files.plausibility import check_recording
from .files.recordings import Recording
from .files.saving import load_array, save_array
from .layouts import layout
from .plugins.coder import coder
from .plugins.registry import load_plugin, register_scheme
from .reports import no_report
from .scheme import scheme, scheme_options

copying.add()
released_paths.add()
generated.add_docstrings(globals())

#: The version, and a digest of the sources that this copy was built from.
__build__ = f"{__version__}+{generated.BUILD}"

__all__ = [
    "Recording",
    "RunError",
    "__build__",
    "__version__",
    "antenna_array",
    "base_station",
    "beam_pattern",
    "beamformer",
    "bundler",
    "channel_estimator",
    "channel_quality",
    "channel_source",
    "channel_sources",
    "check",
    "check_recording",
    "codebook",
    "codebook_dequantizer",
    "codebook_quantizer",
    "coder",
    "correlation_estimator",
    "dac_limiter",
    "decoder",
    "doppler_of",
    "encoder",
    "evaluate",
    "feedback_link",
    "feedback_station",
    "feedback_user",
    "feedback_users",
    "frame_extractor",
    "frame_scheduler",
    "grc",
    "kernel",
    "layout",
    "link_meter",
    "link_monitor",
    "load_array",
    "load_channels",
    "load_plugin",
    "no_report",
    "packet_checker",
    "packet_source",
    "payload_decoder",
    "predictor",
    "radio",
    "read_array",
    "recording_sink",
    "recording_source",
    "register_scheme",
    "report_packer",
    "sample_channel",
    "save_array",
    "scheme",
    "scheme_options",
    "schemes",
    "set_simd_target",
    "sgcs",
    "simd_target",
    "simd_targets",
    "simulate",
    "sounding_inserter",
    "tucker_decompose",
    "tucker_parts",
    "tucker_rotation",
    "unbundler",
    "user_scheduler",
    "user_terminal",
    "waveform",
    "with_bundled_input",
    "zf_precoder",
]
