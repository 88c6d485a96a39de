# SPDX-License-Identifier: GPL-3.0-or-later
"""tdc-plus against the 3GPP codebooks on CDL channels whose slots fade independently."""

from dataclasses import dataclass, replace
from typing import Any, Optional

from .. import read_array
from .comparison import Comparison
from .simulation import Simulation

PROFILES = tuple(f"cdl-{letter}" for letter in "abcde")
ARRAYS = ("ura:4x4x2", "ura:8x4x2")
SUBBANDS = 13
STANDARD = ("type1", *(f"etype2:{number}" for number in range(1, 9)))
#: The bits of tdc-plus in a report, and in an update every 64 slots.
BUDGETS = ((24, 640), (40, 1024), (64, 1536), (128, 3072), (216, 4096))
#: In degrees per slot.
DRIFTS = (0.0, 0.01, 0.03, 0.1, 0.2, 0.3, 0.5, 1.0)
#: At the 91 bits of etype2:2's payload: the slots between updates, the bits of a report, and
#: those of an update.
TRACKERS = ((64, 64, 1728), (16, 48, 688))


@dataclass(frozen=True)
class Case:
    #: The figure that it belongs to.
    figure: str
    study: Simulation
    #: What its rows say of it.
    labels: dict[str, Any]


def case(
    figure: str,
    array: str,
    channel: dict[str, Any],
    comparison: dict[str, Any],
    seed: int,
    interval: Optional[int] = None,
) -> Case:
    """Every case scores the same 64 slots, after 64 that the estimator may learn from."""
    layout = read_array(array)
    study = Simulation(
        layout,
        replace(Comparison(layout.shape, subbands=SUBBANDS), **comparison),
        channel=channel,
        window=interval or 64,
        least_warm_up=64,
        slots=64,
        seed=seed,
    )
    return Case(figure, study, {"array": array, "drift": 0.0, **channel, "interval": interval})


def ours(bits: int, statistics_bits: int) -> dict[str, Any]:
    return {"schemes": ["tdc-plus"], "bits": [bits], "statistics_bits": statistics_bits}


def cases(seed: int) -> list[Case]:
    found = []
    for array in ARRAYS:
        for channel in ({"channel": profile} for profile in PROFILES):
            found.append(
                case("profiles", array, channel, {"schemes": ("perfect", *STANDARD)}, seed)
            )
            found += [case("profiles", array, channel, ours(*bits), seed, 64) for bits in BUDGETS]
    for moving in ({"channel": "cdl-c", "drift": drift} for drift in DRIFTS):
        found.append(case("drift", ARRAYS[0], moving, {"schemes": ["etype2:2"]}, seed))
        found += [
            case("drift", ARRAYS[0], moving, ours(*bits), seed, slots) for slots, *bits in TRACKERS
        ]
    return found
