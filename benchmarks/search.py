# SPDX-License-Identifier: GPL-3.0-or-later
"""The exact 16-bit search at 64 antennas, beside the bare product with the same codebook."""

import numpy as np

from .. import scheme
from ..studies.results import Row
from .common import draw, seconds

BATCH = 256
CASES = {"URA, 5 degrees": 5.0, "URA, 20 degrees": 20.0, "white": None}
COLUMNS = [
    ("case", "channel", "s"),
    ("batch", "batch", "d"),
    ("search_us", "search us/slot", ".1f"),
    ("numpy_us", "NumPy us/slot", ".1f"),
    ("speedup", "times faster", ".1f"),
    ("score_loss", "worst score loss", ".1e"),
]


def measure_drop(correlation: np.ndarray, channels: np.ndarray, feedback: scheme) -> list[Row]:
    book = feedback.codebook(correlation)
    codewords = book.codewords()
    conjugates = channels.conj()
    scores = np.empty((BATCH, len(codewords)), np.complex64)
    few = 16
    batched = (
        seconds(lambda: book.encode(channels)) / BATCH,
        seconds(lambda: np.matmul(conjugates, codewords.T, out=scores), 3) / BATCH,
    )
    chosen = np.abs(np.sum(conjugates * book.decode(book.encode(channels)), axis=1))
    loss = float(np.max(1 - (chosen / np.abs(scores).max(axis=1)) ** 2))
    single = (
        seconds(lambda: [book.encode(row) for row in channels[:, np.newaxis]], 3) / BATCH,
        seconds(lambda: [np.matmul(codewords, row, out=scores[0]) for row in conjugates[:few]], 3)
        / few,
    )
    return [
        {
            "batch": batch,
            "search_us": 1e6 * ours,
            "numpy_us": 1e6 * peer,
            "speedup": peer / ours,
            "score_loss": loss,
        }
        for batch, (ours, peer) in ((BATCH, batched), (1, single))
    ]


def measure(drops: int, seed: int) -> list[Row]:
    feedback = scheme("tdc", [8, 8], 16, seed)
    rows = []
    for case, spread in CASES.items():
        runs = [
            measure_drop(*draw("ura:8x8", spread, BATCH, seed, drop), feedback)
            for drop in range(drops)
        ]
        for same in zip(*runs):
            medians = {key: float(np.median([row[key] for row in same])) for key in same[0]}
            rows.append(
                {
                    "case": case,
                    **medians,
                    "batch": same[0]["batch"],
                    "score_loss": max(row["score_loss"] for row in same),
                }
            )
    return rows
