# SPDX-License-Identifier: GPL-3.0-or-later
"""Moving users on a CDL channel. Every scheme gets the same estimates, delay and predictor."""

from dataclasses import dataclass
from typing import Any, Optional, Sequence

from .. import read_array
from .cdl import STANDARD, SUBBANDS, Case
from .comparison import Comparison
from .simulation import Simulation

ARRAY = "ura:8x2x2"
#: In km/h: where bits are varied, and where they are fixed.
PACES = (3.0, 30.0)
SPEEDS = (0.0, 3.0, 10.0, 20.0, 30.0, 45.0, 60.0, 90.0, 120.0)
#: tdc-plus learns from all slots before the scored ones, and renews its statistics this often.
WARM_UP, INTERVAL = 128, 64
#: The standard's codebooks may spend their bits on large reports that come seldom.
PERIODS = (1, 2, 4, 8, 16)
#: In bits a slot, where the speed is varied.
BUDGETS = (40, 80)


@dataclass(frozen=True)
class Entrant:
    schemes: Sequence[str]
    bits: Sequence[int] = (16,)
    statistics_bits: Optional[int] = None
    periods: Sequence[int] = (1,)


AGAINST_BITS = (
    Entrant(STANDARD, periods=PERIODS),
    *(Entrant(["tdc-plus"], [bits], 24 * bits) for bits in (24, 48, 80, 128, 200)),
    Entrant(["perfect", "tdc-track"], (16, 24, 32, 64, 112, 192, 280)),
)
AGAINST_SPEED = (
    Entrant(STANDARD, periods=PERIODS[:4]),
    *(Entrant(["tdc-plus"], [bits * 3 // 4], bits // 4 * INTERVAL) for bits in BUDGETS),
    Entrant(["perfect", "tdc-track"], BUDGETS),
)

#: For users with four antennas, at the first pace. The standard's combination 8 ends at rank 2.
WITH_LAYERS = {
    layers: (
        Entrant(("type1", *(f"etype2:{number}" for number in combinations)), periods=(1, 4, 8, 16)),
        Entrant(["perfect", "tdc-track"], (32, 64, 128, 256)),
    )
    for layers, combinations in {1: (1, 3, 4, 8), 2: (1, 3, 4, 8), 4: (1, 3, 4, 6)}.items()
}


def case(
    figure: str, entrant: Entrant, channel: dict[str, Any], seed: int, layers: int = 0
) -> Case:
    array = read_array(ARRAY)
    comparison = Comparison(
        array.shape,
        entrant.schemes,
        entrant.bits,
        statistics_bits=entrant.statistics_bits,
        delay=1,
        subbands=SUBBANDS,
        periods=entrant.periods,
        predict=None,
        receivers=4 if layers else 1,
        layers=layers or 1,
    )
    study = Simulation(
        array, comparison, channel=channel, window=WARM_UP, interval=INTERVAL, slots=64, seed=seed
    )
    interval = INTERVAL if entrant.statistics_bits else None
    return Case(figure, study, {"array": ARRAY, "drift": 0.0, **channel, "interval": interval})


def cases(seed: int, **channel: Any) -> list[Case]:
    """Further keywords are those of `channel_source`."""
    return [
        case(figure, entrant, {**channel, "speed": speed}, seed)
        for figure, speeds, entrants in (
            ("bits", PACES, AGAINST_BITS),
            ("speed", SPEEDS, AGAINST_SPEED),
        )
        for speed in speeds
        for entrant in entrants
    ] + [
        case("layers", entrant, {**channel, "speed": PACES[0]}, seed, layers)
        for layers, entrants in WITH_LAYERS.items()
        for entrant in entrants
    ]
