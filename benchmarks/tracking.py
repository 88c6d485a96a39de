# SPDX-License-Identifier: GPL-3.0-or-later
"""tdc-track and the predictor beside eType II's encoder, for a user at 30 km/h; and
that encoder's higher ranks."""

from functools import partial

from .. import layout, predictor, scheme
from ..studies.results import Row
from .common import comparison, medians, side_by_side, source_rows

SLOTS = 256


def measure_drop(seed: int, drop: int) -> list[Row]:
    items = layout("ura:8x2x2", 13)
    channels = source_rows(
        items, SLOTS, channel="cdl-c", speed=30, estimation_snr=20, seed=seed, first_drop=drop
    )
    small, large = (scheme("tdc-track", items, bits) for bits in (64, 256))
    reports = small.encoder().encode(channels)
    actions = {
        "tdc-track encodes 64 bits": lambda: small.encoder().encode(channels),
        "tdc-track encodes 256 bits": lambda: large.encoder().encode(channels),
        "tdc-track decodes 64 bits": lambda: small.decoder().decode(reports),
        "the predictor": lambda: predictor(items).predict(channels),
        "etype2:6": lambda: scheme("etype2:6", items).encoder().encode(channels),
    }
    *ours, theirs = side_by_side(*((action, SLOTS) for action in actions.values()), rounds=1)
    return [comparison(case, own, "etype2:6 encodes", theirs) for case, own in zip(actions, ours)]


def ranks_of_drop(seed: int, drop: int) -> list[Row]:
    items = layout("ura:8x2x2", 13, 4)
    channels = source_rows(
        items, 32, channel="cdl-c", drop_slots=1, seed=seed, first_drop=32 * drop
    )
    ends = {rank: scheme("etype2:6", items, layers=rank).encoder() for rank in (1, 2, 4)}
    first, *others = side_by_side(
        *((partial(end.encode, channels), len(channels)) for end in ends.values()), rounds=1
    )
    return [
        comparison(f"etype2:6 encodes rank {rank}", own, "its rank 1", first)
        for rank, own in zip((2, 4), others)
    ]


def measure(drops: int, seed: int) -> list[Row]:
    runs = [measure_drop(seed, drop) + ranks_of_drop(seed, drop) for drop in range(drops)]
    return [medians(rows) for rows in zip(*runs)]
