# SPDX-License-Identifier: GPL-3.0-or-later
"""Shows how a user hears the station."""

from typing import Any

import numpy as np
import pmt

from .messages import Message, MessageBlock


class link_monitor(MessageBlock):
    def __init__(self, print_every: int = 500) -> None:
        if print_every < 1:
            raise ValueError(f"link_monitor: print_every is {print_every}, but must be 1 or more")
        super().__init__("link_monitor", "quality", self._take)
        self._print_every = print_every
        self._frames: list[dict[str, Any]] = []

    def _take(self, message: Message) -> None:
        self._frames.append(pmt.to_python(message))
        if len(self._frames) == self._print_every:
            frames, self._frames = self._frames, []
            print(describe(frames), flush=True)


def describe(frames: list[dict[str, Any]]) -> str:
    def mean(key: str, among: list[dict[str, Any]] = frames) -> float:
        return float(np.mean([frame[key] for frame in among]))

    served, last = [frame for frame in frames if frame["efficiency"]], frames[-1]
    packets = "no packets"
    if served:
        packets = (
            f"packets in {len(served) / len(frames):.0%} of frames, "
            f"SINR {mean('sinr', served):.1f} dB, {mean('efficiency', served):.1f} bits a point"
        )
    clipping = f"clipping {mean('clipping'):.2%}" if mean("clipping") else "no clipping"
    return (
        f"user {last['user']}: SNR {mean('snr'):.1f} dB, clock {last['clock_offset']:+.1f} ppm, "
        f"carrier {last['frequency_offset']:+.2f} subcarriers, {clipping}; {packets}"
    )
