# SPDX-License-Identifier: GPL-3.0-or-later
"""What it costs that a scheme is in Python: one that does nothing, beside `perfect`."""

import time

import numpy as np

from .. import coder, read_array, register_scheme
from ..plugins.coder import Settings
from ..studies.comparison import Comparison
from ..studies.results import Row
from ..studies.simulation import Simulation
from .common import medians

COLUMNS = [
    ("case", "a plug-in that copies, four users", "s"),
    ("slots_per_s", "slots/s", ",.0f"),
    ("perfect_slots_per_s", "perfect's", ",.0f"),
    ("speedup", "times as fast", ".2f"),
]
CASES = (("ura:4x2", 1, 40000), ("ura:8x8", 1, 20000), ("ura:4x4x2", 13, 4000))


class Copy(coder):
    """the channel's own bytes"""

    @classmethod
    def report_bits(cls, scheme: Settings) -> int:
        return 64 * scheme.item_length

    def encode(self, channels: np.ndarray) -> np.ndarray:
        return channels.view(np.uint8)

    def decode(self, reports: np.ndarray) -> np.ndarray:
        return reports.view(np.complex64)


def measure_drop(name: str, subbands: int, slots: int, seed: int, drop: int) -> Row:
    array, rates = read_array(name), []
    for scheme in ("benchmark-copy", "perfect"):
        study = Simulation(
            array, Comparison(array.shape, [scheme], subbands=subbands), slots=slots, seed=seed
        )
        start = time.perf_counter()
        study.run(drop)
        rates.append(slots / (time.perf_counter() - start))
    return {
        "slots_per_s": rates[0],
        "perfect_slots_per_s": rates[1],
        "speedup": rates[0] / rates[1],
    }


def measure(drops: int, seed: int) -> list[Row]:
    register_scheme("benchmark-copy")(Copy)
    return [
        {
            "case": f"{name}, {subbands} subband{'s' * (subbands > 1)}",
            **medians([measure_drop(name, subbands, slots, seed, drop) for drop in range(drops)]),
        }
        for name, subbands, slots in CASES
    ]
