# SPDX-License-Identifier: GPL-3.0-or-later
"""Modules have moved since a release. This lets programs import them by their old paths."""

import sys
from importlib import import_module

MOVED = {
    "feedback_user": "blocks.feedback_user",
    "recording_sink": "blocks.recording_sink",
    "recording_source": "blocks.recording_source",
    "radio": "blocks.radio",
    "radio.base_station": "blocks.radio.base_station",
    "radio.buffers": "blocks.radio.buffers",
    "radio.feedback_link": "blocks.radio.feedback_link",
    "radio.messages": "blocks.radio.messages",
    "radio.traffic": "blocks.radio.traffic",
    "radio.user_terminal": "blocks.radio.user_terminal",
}


def add() -> None:
    for old, new in MOVED.items():
        sys.modules[f"gnuradio.tuckercb.{old}"] = import_module(f"gnuradio.tuckercb.{new}")
