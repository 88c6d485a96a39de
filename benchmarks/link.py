# SPDX-License-Identifier: GPL-3.0-or-later
"""The whole link on one core, from the channel model to the meter, beside NumPy."""

import time

import numpy as np

from .. import read_array, scheme
from ..studies.comparison import Comparison, codebook_seed
from ..studies.results import Row
from ..studies.simulation import Simulation
from . import numpy_link
from .common import CHANNELS, REALISTIC, draw, medians

COLUMNS = [
    ("case", "four users, estimates at 20 dB, one core", "s"),
    ("reports_per_s", "reports/s", ",.0f"),
    ("numpy_reports_per_s", "NumPy's", ",.0f"),
    ("speedup", "times faster", ".1f"),
    ("sum_rate", "bit/s/Hz", ".2f"),
    ("numpy_sum_rate", "NumPy's", ".2f"),
]


def run_link(spread: float, users: int, slots: int, seed: int, drop: int, subbands: int = 1) -> Row:
    feedback = scheme("tdc", [8, 8], 16, codebook_seed(seed, drop))
    feedback.codebook()  # The base codebook is made once, and is not timed.
    study = Simulation(
        read_array("ura:8x8"),
        Comparison([8, 8], users=[users], subbands=subbands, options={"search": "fast"}),
        spread,
        channel=REALISTIC,
        window=numpy_link.WINDOW,
        interval=numpy_link.INTERVAL,
        slots=slots,
        seed=seed,
    )
    start = time.perf_counter()
    score = study.run(drop)[0]
    spent = time.perf_counter() - start
    return {"reports_per_s": users * subbands * score.slots / spent, "sum_rate": score.sum_rate}


def measure_drop(spread: float, base: np.ndarray, seed: int, drop: int) -> Row:
    users = [
        numpy_link.User(
            draw("ura:8x8", spread, 1, seed, drop, user, **REALISTIC)[0],
            base,
            [seed, drop, user],
            REALISTIC["estimation_snr"],
        )
        for user in range(4)
    ]
    row = run_link(spread, len(users), 8 * numpy_link.INTERVAL, seed, drop)
    start = time.perf_counter()
    rate = numpy_link.sum_rate(users)
    peer = len(users) * numpy_link.INTERVAL / (time.perf_counter() - start)
    return {
        **row,
        "numpy_reports_per_s": peer,
        "speedup": row["reports_per_s"] / peer,
        "numpy_sum_rate": rate,
    }


def measure(drops: int, seed: int) -> list[Row]:
    base = scheme("tdc", [8, 8], 16, seed).codebook().codewords()
    wide = [run_link(5, 4, 2 * numpy_link.INTERVAL, seed, drop, 13) for drop in range(drops)]
    return [
        {"case": case, **medians([measure_drop(spread, base, seed, drop) for drop in range(drops)])}
        for case, spread in CHANNELS.items()
        if spread is not None
    ] + [{"case": "5 degrees, 13 subbands", **medians(wide)}]
