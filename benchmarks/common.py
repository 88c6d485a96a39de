# SPDX-License-Identifier: GPL-3.0-or-later
"""Channels and a clock for the benchmarks."""

import time
from typing import Any, Callable, Optional

import numpy as np
import pmt
from gnuradio import blocks, gr

from .. import channel_source, read_array
from ..studies.results import Row


def seconds(action: Callable[[], Any], repeats: int = 5) -> float:
    """The median time of a call, after one that warms the caches."""
    action()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return float(np.median(times))


def run_seconds(graph: gr.top_block) -> float:
    start = time.perf_counter()
    graph.run()
    return time.perf_counter() - start


def comparison(case: str, ours: float, peer: str, theirs: float) -> Row:
    """Of two times in seconds."""
    return {
        "case": case,
        "us": 1e6 * ours,
        "peer": peer,
        "peer_us": 1e6 * theirs,
        "speedup": theirs / ours,
    }


def draw(
    array: str, spread: Optional[float], slots: int, seed: int, drop: int
) -> tuple[np.ndarray, np.ndarray]:
    """One drop's R and channels. Without a spread, the channel is white."""
    antennas = read_array(array).antennas
    if spread is None:
        parts = np.random.default_rng([seed, drop]).standard_normal((slots, 2 * antennas))
        return np.eye(antennas, dtype=complex), parts.astype(np.float32).view(np.complex64)
    graph = gr.top_block()
    sink = blocks.vector_sink_c(antennas)
    graph.connect(
        channel_source(array, spread, tag_correlation=True, seed=seed, first_drop=drop),
        blocks.head(antennas * gr.sizeof_gr_complex, slots),
        sink,
    )
    graph.run()
    tag = next(tag for tag in sink.tags() if str(tag.key) == "correlation")
    return (
        np.reshape(pmt.c64vector_elements(tag.value), (antennas, antennas)),
        np.array(sink.data(), dtype=np.complex64).reshape(slots, antennas),
    )
