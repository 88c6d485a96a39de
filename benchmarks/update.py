# SPDX-License-Identifier: GPL-3.0-or-later
"""From R to ready to search, beside NumPy; a very long item; and a user's memory."""

import os
import time
from pathlib import Path

import numpy as np

from .. import layout, scheme
from ..studies.results import Row
from .common import CHANNELS, draw, medians, side_by_side, source_rows

COLUMNS = [
    ("case", "update, one core", "s"),
    ("update_ms", "ms", ".1f"),
    ("numpy_ms", "NumPy's", ".0f"),
    ("speedup", "times faster", ".1f"),
    ("tuned_numpy_ms", "tuned NumPy's", ".0f"),
    ("tuned_speedup", "times faster", ".1f"),
]
MEMORY_COLUMNS = [("case", "memory", "s"), ("megabytes_per_user", "MB a user", ".1f")]
LONG_COLUMNS = [("case", "a long update, one core", "s"), ("update_s", "seconds", ".2f")]


def square_root(correlation: np.ndarray) -> np.ndarray:
    powers, vectors = np.linalg.eigh(correlation)
    return ((vectors * np.sqrt(powers.clip(0))) @ vectors.conj().T).astype(np.complex64)


def rotate(base: np.ndarray, root: np.ndarray) -> np.ndarray:
    """As the formula reads."""
    rotated = base @ root.T
    rotated /= np.linalg.norm(rotated, axis=1, keepdims=True)
    return rotated


def rotate_in_place(base: np.ndarray, root: np.ndarray, rotated: np.ndarray) -> None:
    """With no allocation, and the norms in real arithmetic."""
    parts = np.matmul(base, root.T, out=rotated).view(np.float32)
    parts *= np.einsum("ij,ij->i", parts, parts)[:, np.newaxis] ** -0.5


def measure_drop(
    correlation: np.ndarray, channels: np.ndarray, feedback: scheme, base: np.ndarray
) -> Row:
    rotated = np.empty_like(base)
    ours, plain, tuned = side_by_side(
        (lambda: feedback.codebook(correlation).encode(channels[0]), 1),
        (lambda: rotate(base, square_root(correlation)), 1),
        (lambda: rotate_in_place(base, square_root(correlation), rotated), 1),
    )
    return {
        "update_ms": 1e3 * ours,
        "numpy_ms": 1e3 * plain,
        "speedup": plain / ours,
        "tuned_numpy_ms": 1e3 * tuned,
        "tuned_speedup": tuned / ours,
    }


def measure(drops: int, seed: int) -> list[Row]:
    feedback = scheme("tdc", [8, 8], 16, seed)
    base = feedback.codebook().codewords()
    rows = []
    for case, spread in CHANNELS.items():
        runs = [
            measure_drop(*draw("ura:8x8", spread, 1, seed, drop, angles="physical"), feedback, base)
            for drop in range(drops)
        ]
        rows.append({"case": case, **medians(runs)})
    return rows


def long_item(drops: int, seed: int) -> list[Row]:
    items = layout("ura:16x8x2", 52)
    feedback, rows = scheme("tdc-plus", items, 128, seed, statistics_bits=4096), []
    for drop in range(min(drops, 3)):
        snapshots = source_rows(items, 64, channel="cdl-c", seed=seed, first_drop=drop)
        start = time.perf_counter()
        feedback.codebook(snapshots=snapshots)
        rows.append({"update_s": time.perf_counter() - start})
    return [{"case": "tdc-plus, 256 ports x 52 subbands", **medians(rows)}]


def resident_megabytes() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE") / 1e6


def memory(_drops: int, seed: int, users: int = 12) -> list[Row]:
    """What further users add, after as many again have taken up all spare pages."""
    feedback = scheme("tdc", [8, 8], 16, seed)
    correlation, channels = draw("ura:8x8", 20, 16, seed, 0)
    white, strangers = draw("ura:8x8", None, 16, seed, 0)
    cases = {
        "URA, 20 degrees": (correlation, channels),
        "white": (white, strangers),
        "noisy R, channels that do not follow it": (correlation + 1e-3 * white, strangers),
    }
    rows = []
    for case, (statistics, sent) in cases.items():
        books, sizes = [], []
        for _ in range(2 * users):
            books.append(feedback.codebook(statistics))
            books[-1].encode(sent)
            sizes.append(resident_megabytes())
        rows.append({"case": case, "megabytes_per_user": (sizes[-1] - sizes[users - 1]) / users})
    return rows
