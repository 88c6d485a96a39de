# SPDX-License-Identifier: GPL-3.0-or-later
"""The exact 16-bit search at 64 antennas, beside the bare product with the same codebook."""

from typing import Any

import numpy as np

from .. import scheme
from ..studies.results import Row
from ..tuckercb_python import volk_search
from .common import BATCH, CHANNELS, draw, medians, side_by_side

COLUMNS = [
    ("case", "search, one core", "s"),
    ("batch", "batch", "d"),
    ("search_us", "us/slot", ".1f"),
    ("numpy_us", "NumPy's", ".0f"),
    ("speedup", "times faster", ".1f"),
    ("volk_us", "VOLK loop's", ".0f"),
    ("score_loss", "worst score loss", ".1e"),
]
#: With noise, R is learnt from noisy estimates too.
SEARCHED: dict[str, dict[str, Any]] = {
    **{case: {"spread": spread} for case, spread in CHANNELS.items()},
    "URA, 20 degrees, physical angles": {"spread": 20, "angles": "physical"},
    "URA, 5 degrees, estimates at 20 dB": {"spread": 5, "estimation_snr": 20},
    "URA, 5 degrees, estimates at 10 dB": {"spread": 5, "estimation_snr": 10},
}
CODER_COLUMNS = [
    ("case", "encoding at 20 degrees", "s"),
    ("batch", "batch", "d"),
    ("us", "us/slot", ".1f"),
    ("peer_us", "tdc's at 16 bits", ".1f"),
    ("speedup", "times faster", ".1f"),
]


def measure_drop(correlation: np.ndarray, channels: np.ndarray, feedback: scheme) -> list[Row]:
    book = feedback.codebook(correlation)
    codewords = book.codewords()
    conjugates = channels.conj()
    scores = np.empty((BATCH, len(codewords)), np.complex64)
    batched = side_by_side(
        (lambda: book.encode(channels), BATCH),
        (lambda: np.matmul(conjugates, codewords.T, out=scores), BATCH),
    )
    chosen = np.abs(np.sum(conjugates * book.decode(book.encode(channels)), axis=1))
    loss = float(np.max(1 - (chosen / np.abs(scores).max(axis=1)) ** 2))
    few = 8
    *single, volk = side_by_side(
        (lambda: [book.encode(row) for row in channels], BATCH),
        (lambda: [np.matmul(codewords, row, out=scores[0]) for row in conjugates[:few]], few),
        (lambda: [volk_search(codewords, row) for row in channels[:few]], few),
    )
    return [
        {
            "batch": batch,
            "search_us": 1e6 * ours,
            "numpy_us": 1e6 * peer,
            "speedup": peer / ours,
            "volk_us": 1e6 * volk,
            "score_loss": loss,
        }
        for batch, (ours, peer) in ((BATCH, batched), (1, single))
    ]


def searched_drop(seed: int, drop: int, model: dict[str, Any]) -> tuple[np.ndarray, np.ndarray]:
    if "estimation_snr" not in model:
        return draw("ura:8x8", slots=BATCH, seed=seed, drop=drop, **model)
    _, channels = draw("ura:8x8", slots=2 * BATCH, seed=seed, drop=drop, **model)
    return channels[:BATCH].T.astype(complex) @ channels[:BATCH].conj(), channels[BATCH:]


def measure(drops: int, seed: int) -> list[Row]:
    feedback = scheme("tdc", [8, 8], 16, seed)
    rows = []
    for case, model in SEARCHED.items():
        runs = [measure_drop(*searched_drop(seed, drop, model), feedback) for drop in range(drops)]
        for same in zip(*runs):
            worst = max(row["score_loss"] for row in same)
            rows.append({"case": case, **medians(same), "score_loss": worst})
    return rows


def compare_coders(correlation: np.ndarray, channels: np.ndarray, both: list[scheme]) -> list[Row]:
    plus, paper = (one.codebook(correlation) for one in both)
    times = side_by_side(
        (lambda: plus.encode(channels), BATCH),
        (lambda: paper.encode(channels), BATCH),
        (lambda: [plus.encode(row) for row in channels], BATCH),
        (lambda: [paper.encode(row) for row in channels], BATCH),
    )
    return [
        {"batch": batch, "us": 1e6 * ours, "peer_us": 1e6 * peer, "speedup": peer / ours}
        for batch, (ours, peer) in ((BATCH, times[:2]), (1, times[2:]))
    ]


def coders(drops: int, seed: int) -> list[Row]:
    both = [scheme("tdc-plus", [8, 8], 64, seed), scheme("tdc", [8, 8], 16, seed)]
    runs = [compare_coders(*draw("ura:8x8", 20, BATCH, seed, drop), both) for drop in range(drops)]
    return [{"case": "tdc-plus, 64 bits", **medians(same)} for same in zip(*runs)]
