# SPDX-License-Identifier: GPL-3.0-or-later
"""A user that gets a slot every 0.5 ms: how long its reports take around an update."""

import numpy as np
from gnuradio import blocks

from .. import channel_source, feedback_user, scheme
from ..blocks.bundles import size_of
from ..faults import CheckedGraph
from ..studies.results import Row
from ..tuckercb_python import stopwatch
from .common import REALISTIC, medians

COLUMNS = [
    ("case", "a slot every 0.5 ms", "s"),
    ("lag", "lag", "d"),
    ("median_us", "median slot us", ".0f"),
    ("worst_us", "worst around an update", ".0f"),
    ("ratio", "times the median", ".1f"),
]
PERIOD, INTERVAL, UPDATES = 0.5e-3, 256, 5


def measure_drop(feedback: scheme, lag: int, seed: int, drop: int) -> Row:
    """The first update also makes the base codebook, and is left out."""
    graph = CheckedGraph()
    source = channel_source("ura:8x8", seed=seed, first_drop=drop, **REALISTIC)
    before, after = stopwatch(size_of(source), PERIOD), stopwatch(feedback.report_bytes)
    graph.connect(
        source,
        blocks.head(size_of(source), (2 + UPDATES) * INTERVAL),
        before,
        feedback_user(feedback, interval=INTERVAL, lag=lag),
        after,
        blocks.null_sink(feedback.report_bytes),
    )
    graph.run()
    delays = 1e6 * np.subtract(after.times, before.times).reshape(-1, INTERVAL)[2:]
    median, worst = np.median(delays), np.median(delays[:, : lag + 16].max(axis=1))
    return {"lag": lag, "median_us": median, "worst_us": worst, "ratio": worst / median}


def measure(drops: int, seed: int) -> list[Row]:
    feedback = scheme("tdc", [8, 8], 16, seed, search="fast")
    return [
        {
            "case": "5 degrees, estimates at 20 dB",
            **medians([measure_drop(feedback, lag, seed, drop) for drop in range(drops)]),
        }
        for lag in (0, 100)
    ]
