# SPDX-License-Identifier: GPL-3.0-or-later
"""Channels and a clock for the benchmarks."""

import time
from typing import Any, Callable, Optional, Sequence

import numpy as np
import pmt
from gnuradio import blocks, gr

from .. import channel_source, read_array
from ..blocks.bundles import size_of
from ..faults import CheckedGraph
from ..studies.results import Row

BATCH = 256
#: What a user really measures. R is learnt from such estimates too.
REALISTIC: dict[str, Any] = {"angles": "physical", "estimation_snr": 20}
#: Each channel's angular spread.
CHANNELS = {"URA, 5 degrees": 5.0, "URA, 20 degrees": 20.0, "white": None}


def side_by_side(*actions: tuple[Callable[[], Any], int], rounds: int = 5) -> list[float]:
    """For each (action, items), the median seconds per item.

    They take turns, so that a change in the machine's speed meets all alike. Each timed
    call follows one that warms the caches.
    """
    times = np.zeros((rounds, len(actions)))
    for own in times:
        for place, (action, items) in enumerate(actions):
            action()
            start = time.perf_counter()
            action()
            own[place] = (time.perf_counter() - start) / items
    return [float(median) for median in np.median(times, axis=0)]


def medians(rows: Sequence[Row]) -> Row:
    """Each figure's median. A whole number or a text is a setting, the same in every row."""
    return {
        key: (
            value if isinstance(value, (int, str)) else float(np.median([row[key] for row in rows]))
        )
        for key, value in rows[0].items()
    }


def run_seconds(graph: CheckedGraph) -> float:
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


def run_source(source: channel_source, slots: int) -> blocks.vector_sink_c:
    graph, size = CheckedGraph(), size_of(source)
    sink = blocks.vector_sink_c(size // gr.sizeof_gr_complex)
    graph.connect(source, blocks.head(size, slots), sink)
    graph.run()
    return sink


def source_rows(array: Any, slots: int, **model: Any) -> np.ndarray:
    sink = run_source(channel_source(array, **model), slots)
    return np.array(sink.data(), dtype=np.complex64).reshape(slots, -1)


def draw(
    array: str,
    spread: Optional[float],
    slots: int,
    seed: int,
    drop: int,
    user: int = 0,
    **model: Any
) -> tuple[np.ndarray, np.ndarray]:
    """One drop's R and channels. Without a spread, the channel is white.

    `model` holds further arguments of `channel_source`.
    """
    antennas = read_array(array).antennas
    if spread is None:
        parts = np.random.default_rng([seed, drop]).standard_normal((slots, 2 * antennas))
        return np.eye(antennas, dtype=complex), parts.astype(np.float32).view(np.complex64)
    sink = run_source(
        channel_source(
            array, spread, tag_correlation=True, seed=seed, user=user, first_drop=drop, **model
        ),
        slots,
    )
    tag = next(tag for tag in sink.tags() if str(tag.key) == "correlation")
    return (
        np.reshape(pmt.c64vector_elements(tag.value), (antennas, antennas)),
        np.array(sink.data(), dtype=np.complex64).reshape(slots, antennas),
    )
