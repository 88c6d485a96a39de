# SPDX-License-Identifier: GPL-3.0-or-later
"""The fixed studies on CDL channels: of moving users, and of slots that fade independently."""

from itertools import product
from typing import Any, NamedTuple, Optional, Sequence

from .. import read_array
from .comparison import Comparison, Setting
from .contest import PERIODS, STATISTICS_PER_BIT, each, variants
from .simulation import Simulation

PROFILES = tuple(f"cdl-{letter}" for letter in "abcde")
SUBBANDS = 13
STANDARD = ("type1", *variants("etype2", range(1, 9)))

#: The bits of tdc-plus in a report, and in an update every 64 slots.
BUDGETS = ((24, 640), (40, 1024), (64, 1536), (128, 3072), (216, 4096))
#: In degrees per slot.
DRIFTS = (0.0, 0.01, 0.03, 0.1, 0.2, 0.3, 0.5, 1.0)
#: At the 91 bits of etype2:2's payload: the slots between updates, the bits of a report, and
#: those of an update.
TRACKERS = ((64, 64, 1728), (16, 48, 688))

#: In km/h: where bits are varied, and where they are fixed at each of `SPEED_BUDGETS`.
PACES = (3.0, 30.0)
SPEEDS = (0.0, 3.0, 10.0, 20.0, 30.0, 45.0, 60.0, 90.0, 120.0)
SPEED_BUDGETS = (40, 80)
#: For users with four antennas, eType II's combinations at each rank. The eighth ends at 2.
RANKS = {1: (1, 3, 4, 8), 2: (1, 3, 4, 8), 4: (1, 3, 4, 6)}


class Case(NamedTuple):
    figure: str
    array: str
    study: Simulation


def case(
    figure: str,
    array: str,
    settings: Sequence[Setting],
    study: dict[str, Any],
    **comparison: Any,
) -> Case:
    """Every case scores 64 slots, after at least 64 that the schemes may learn from."""
    made = read_array(array)
    compared = Comparison(made.shape, subbands=SUBBANDS, settings=settings, **comparison)
    return Case(figure, array, Simulation(made, compared, least_warm_up=64, slots=64, **study))


def independent(seed: int) -> list[Case]:
    def study(channel: str, window: int = 64, drift: float = 0.0) -> dict[str, Any]:
        return {"channel": {"channel": channel, "drift": drift}, "window": window, "seed": seed}

    settings = each(("perfect", *STANDARD)) + [Setting("tdc-plus", *bits) for bits in BUDGETS]
    at_91_bits = [(64, Setting("etype2:2"))] + [(n, Setting("tdc-plus", *x)) for n, *x in TRACKERS]
    return [
        case("profiles", array, settings, study(profile))
        for array, profile in product(("ura:4x4x2", "ura:8x4x2"), PROFILES)
    ] + [
        case("drift", "ura:4x4x2", [setting], study("cdl-c", window, drift))
        for drift, (window, setting) in product(DRIFTS, at_91_bits)
    ]


def moving(seed: int, **channel: Any) -> list[Case]:
    """Every scheme gets the same estimates, delay and predictor."""

    def at(figure: str, speed: float, rivals: list[Setting], rank: Optional[int] = None) -> Case:
        model = {**channel, "drift": 0.0, "speed": speed}
        study = {"channel": model, "window": 128, "interval": 64, "seed": seed}
        link = {"delay": 1, "predict": None, "receivers": 4 if rank else 1, "layers": rank or 1}
        return case(figure, "ura:8x2x2", rivals + each(["perfect"]), study, **link)

    against_bits = (
        each(STANDARD, PERIODS)
        + [Setting("tdc-plus", bits, STATISTICS_PER_BIT * bits) for bits in (24, 48, 80, 128, 200)]
        + each(["tdc-track"], bits=(16, 24, 32, 64, 112, 192, 280))
    )
    against_speed = (
        each(STANDARD, PERIODS[:4])
        + [Setting("tdc-plus", bits * 3 // 4, bits // 4 * 64) for bits in SPEED_BUDGETS]
        + each(["tdc-track"], bits=SPEED_BUDGETS)
    )
    with_layers = {
        rank: each(("type1", *variants("etype2", numbers)), (1, 4, 8, 16))
        + each(["tdc-track"], bits=(32, 64, 128, 256))
        for rank, numbers in RANKS.items()
    }
    return (
        [at("bits", speed, against_bits) for speed in PACES]
        + [at("speed", speed, against_speed) for speed in SPEEDS]
        + [at("layers", PACES[0], settings, rank) for rank, settings in with_layers.items()]
    )
