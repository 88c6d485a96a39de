# SPDX-License-Identifier: GPL-3.0-or-later
"""The 16-bit search at 64 antennas, beside the bare product with the same codebook."""

from functools import partial
from typing import Any, Callable

import numpy as np

from .. import scheme
from ..studies.results import Row
from ..tuckercb_python import volk_search
from .common import BATCH, REALISTIC, draw, medians, side_by_side

COLUMNS = [
    ("case", "search, one core", "s"),
    ("search", "search", "s"),
    ("batch", "batch", "d"),
    ("search_us", "us/slot", ".1f"),
    ("numpy_us", "NumPy's", ".0f"),
    ("speedup", "times faster", ".1f"),
    ("volk_us", "VOLK loop's", ".0f"),
    ("score_loss", "worst score loss", ".1e"),
    ("sgcs_loss", "SGCS loss", ".4f"),
]
#: With noise, R is learnt from noisy estimates too.
SEARCHED: dict[str, dict[str, Any]] = {
    **{
        f"{spread} degrees, {f'estimates at {snr} dB' if snr else 'noiseless'}": {
            **REALISTIC,
            "spread": spread,
            "estimation_snr": snr,
        }
        for snr in (20, 10, None)
        for spread in (5, 20)
    },
    "5 degrees, noiseless, the paper's angles": {"spread": 5},
    "white": {"spread": None},
}
CODER_COLUMNS = [
    ("case", "encoding at 20 degrees", "s"),
    ("batch", "batch", "d"),
    ("us", "us/slot", ".1f"),
    ("peer_us", "tdc's at 16 bits", ".1f"),
    ("speedup", "times faster", ".1f"),
]


def searched_drop(seed: int, drop: int, model: dict[str, Any]) -> tuple[np.ndarray, ...]:
    """R, the channels as they are measured, and as they are."""
    noiseless: dict[str, Any] = {**model, "estimation_snr": None}
    correlation, truth = draw("ura:8x8", slots=2 * BATCH, seed=seed, drop=drop, **noiseless)
    if model.get("estimation_snr") is None:
        return correlation, truth[BATCH:], truth[BATCH:]
    _, channels = draw("ura:8x8", slots=2 * BATCH, seed=seed, drop=drop, **model)
    learnt = channels[:BATCH].T.astype(complex) @ channels[:BATCH].conj()
    return learnt, channels[BATCH:], truth[BATCH:]


def one_by_one(encode: Callable[[np.ndarray], Any], channels: np.ndarray) -> None:
    for row in channels:
        encode(row)


def measure_drop(drop: tuple[np.ndarray, ...], exact: scheme, fast: scheme) -> list[Row]:
    correlation, channels, truth = drop
    books = exact.codebook(correlation), fast.codebook(correlation)
    codewords, conjugates, few = books[0].codewords(), channels.conj(), 8
    scores = np.empty((BATCH, len(codewords)), np.complex64)
    *batched, peer = side_by_side(
        *((partial(book.encode, channels), BATCH) for book in books),
        (lambda: np.matmul(conjugates, codewords.T, out=scores), BATCH),
        rounds=3,
    )
    found = [book.decode(book.encode(channels)) for book in books]
    chosen = np.abs(np.sum(conjugates * found[0], axis=1))
    loss = float(np.max(1 - (chosen / np.abs(scores).max(axis=1)) ** 2))
    units = truth.conj() / np.linalg.norm(truth, axis=1, keepdims=True)
    sgcs = [float(np.mean(np.abs(np.sum(units * one, axis=1)) ** 2)) for one in found]
    *singly, lone_peer, volk = side_by_side(
        *((partial(one_by_one, book.encode, channels), BATCH) for book in books),
        (lambda: [np.matmul(codewords, row, out=scores[0]) for row in conjugates[:few]], few),
        (lambda: [volk_search(codewords, row) for row in channels[:few]], few),
        rounds=1,
    )
    qualities = {"exact": {"score_loss": loss}, "fast": {"sgcs_loss": sgcs[0] - sgcs[1]}}
    return [
        {
            "search": search,
            "batch": batch,
            "search_us": 1e6 * ours,
            "numpy_us": 1e6 * theirs,
            "speedup": theirs / ours,
            "volk_us": 1e6 * volk,
            **quality,
        }
        for batch, times, theirs in ((BATCH, batched, peer), (1, singly, lone_peer))
        for ours, (search, quality) in zip(times, qualities.items())
    ]


def measure(drops: int, seed: int) -> list[Row]:
    exact, fast = (scheme("tdc", [8, 8], 16, seed, search=kind) for kind in ("exact", "fast"))
    rows = []
    for case, model in SEARCHED.items():
        runs = [measure_drop(searched_drop(seed, n, model), exact, fast) for n in range(drops)]
        for same in zip(*runs):
            rows.append({"case": case, **medians(same)})
            if "score_loss" in same[0]:
                rows[-1]["score_loss"] = max(row["score_loss"] for row in same)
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
