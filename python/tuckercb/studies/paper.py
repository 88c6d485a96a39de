# SPDX-License-Identifier: GPL-3.0-or-later
"""The paper's two experiments, and every scheme at equal bits."""

from dataclasses import dataclass
from typing import Sequence

from .. import read_array, scheme, schemes
from .comparison import Comparison
from .simulation import Simulation

SPREADS = (5.0, 20.0)
PAPERS_SCHEMES = ("perfect", "rc", "tdc", "iqc")
SNRS = tuple(float(snr) for snr in range(-10, 21, 5))


@dataclass(frozen=True)
class Experiment:
    name: str
    array: str
    comparison: Comparison
    #: The setting that changes from one column of the figure to the next.
    columns: str = ""


def is_possible(name: str, shape: Sequence[int], bits: int) -> bool:
    try:
        scheme(name, shape, bits)
    except ValueError:
        return False
    return True


def experiments() -> list[Experiment]:
    shape, users = (8, 8), (2, 4, 8)
    all_schemes = [line.name for line in schemes() if is_possible(line.name, shape, 8)]
    return [
        Experiment(
            "ura", "ura:8x8", Comparison(shape, PAPERS_SCHEMES, (16,), users, SNRS), "users"
        ),
        Experiment(
            "ucca", "ucca:8x8", Comparison(shape, PAPERS_SCHEMES, (8, 16), users, SNRS), "bits"
        ),
        Experiment("schemes", "ura:8x8", Comparison(shape, all_schemes, (8,))),
    ]


def simulation(experiment: Experiment, spread: float, seed: int) -> Simulation:
    return Simulation(
        read_array(experiment.array),
        experiment.comparison,
        spread,
        correlation="exact",
        slots=8,
        seed=seed,
    )
