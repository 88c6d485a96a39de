# SPDX-License-Identifier: GPL-3.0-or-later
"""What the package has only with GNU Radio."""

from .. import grc
from ..faults import check
from ..tuckercb_python import (
    beam_pattern, beamformer, bundler, channel_estimator, channel_quality, channel_source,
    codebook_dequantizer, codebook_quantizer, correlation_estimator, dac_limiter, frame_extractor,
    frame_scheduler, link_meter, payload_decoder, report_packer, sample_channel, sounding_inserter,
    tucker_rotation, unbundler, user_scheduler, waveform, zf_precoder,
)
from . import radio
from .all_users import channel_sources, feedback_station, feedback_users
from .bundles import with_bundled_input
from .feedback_user import feedback_user
from .radio.base_station import base_station
from .radio.feedback_link import feedback_link
from .radio.link_monitor import link_monitor
from .radio.traffic import packet_checker, packet_source
from .radio.user_terminal import user_terminal
from .recording_sink import recording_sink
from .recording_source import recording_source

__all__: list[str] = [
    "base_station", "beam_pattern", "beamformer", "bundler", "channel_estimator", "channel_quality",
    "channel_source", "channel_sources", "check", "codebook_dequantizer", "codebook_quantizer",
    "correlation_estimator", "dac_limiter", "feedback_link", "feedback_station", "feedback_user",
    "feedback_users", "frame_extractor", "frame_scheduler", "grc", "link_meter", "link_monitor",
    "packet_checker", "packet_source", "payload_decoder", "radio", "recording_sink",
    "recording_source", "report_packer", "sample_channel", "sounding_inserter", "tucker_rotation",
    "unbundler", "user_scheduler", "user_terminal", "waveform", "with_bundled_input", "zf_precoder",
]
