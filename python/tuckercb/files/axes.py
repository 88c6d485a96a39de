# SPDX-License-Identifier: GPL-3.0-or-later
"""Which axis of a stored array is which."""

import itertools
import math
from typing import Optional, Sequence

NAMES = ("user", "slot", "rx", "subband", "antenna")
MOST_RECEIVERS = 4
LIMITS = {"user": 64, "rx": MOST_RECEIVERS, "antenna": 1024}
NOUNS = {"rx": "receive antenna"}
MOST_VALUES = 16384

Axes = tuple[str, ...]


class Ambiguous(ValueError):
    """Several readings fit."""


def describe(axes: Sequence[str], shape: Sequence[int]) -> str:
    return ", ".join(
        f"{size} {NOUNS.get(name, name)}{'s' * (size != 1)}" for name, size in zip(axes, shape)
    )


def size_of(name: str, axes: Sequence[str], shape: Sequence[int]) -> int:
    return math.prod(size for axis, size in zip(axes, shape) if axis == name)


def over_limit(axes: Sequence[str], shape: Sequence[int]) -> Optional[str]:
    for name, limit in LIMITS.items():
        if size_of(name, axes, shape) > limit:
            return f"{describe([name], [size_of(name, axes, shape)])}, but the limit is {limit}"
    values = math.prod(size_of(name, axes, shape) for name in NAMES[2:])
    return (
        f"{values} values a slot, but the limit is {MOST_VALUES}" if values > MOST_VALUES else None
    )


def split_axes(text: str) -> tuple[Axes, list[Optional[int]]]:
    """The names, and the sizes that are given as in 'user=4'."""
    parts = [part.lower().replace(" ", "").partition("=") for part in text.split(",")]
    axes = tuple(name for name, _, _ in parts)
    for name, equals, size in parts:
        if name not in NAMES:
            raise ValueError(f"'{name}' is not an axis; the names are {', '.join(NAMES)}")
        if name != "slot" and axes.count(name) > 1:
            raise ValueError(f"the axes {text} name '{name}' twice; only 'slot' may repeat")
        if equals and not (size.isdecimal() and int(size) > 0):
            raise ValueError(f"the size of '{name}' is '{size}', not a whole number above 0")
    if "antenna" not in axes:
        raise ValueError(f"the axes {text} lack 'antenna'")
    return axes, [int(size) if size else None for _, _, size in parts]


def fold_shape(text: str, count: int, antennas: Optional[int]) -> tuple[int, ...]:
    """The shape of `count` values that the file gives none."""
    axes, sizes = split_axes(text)
    sizes = [size or (antennas if name == "antenna" else None) for name, size in zip(axes, sizes)]
    if sizes.count(None) > 1:
        raise ValueError(
            "it stores no shape; give all sizes but one, as in " "--axes slot,user=4,antenna=16"
        )
    item = math.prod(filter(None, sizes))
    if count % item or (None not in sizes and count != item):
        raise ValueError(
            f"it is truncated, or has another antenna count: {count} values are not "
            f"whole slots of {item}"
        )
    return tuple(size or count // item for size in sizes)


def parse_axes(text: str, shape: Sequence[int], antennas: Optional[int]) -> Axes:
    """Checks the user's own reading against the array."""
    axes, sizes = split_axes(text)
    if len(axes) != len(shape) or any(size not in (None, own) for size, own in zip(sizes, shape)):
        raise ValueError(f"the {len(axes)} axes {text} do not fit the data's shape {tuple(shape)}")
    found = size_of("antenna", axes, shape)
    if antennas not in (None, found):
        raise ValueError(
            f"read as {text}, shape {tuple(shape)} has {found} antennas, "
            f"but the array has {antennas}"
        )
    if over_limit(axes, shape):
        raise ValueError(f"read as {text}, it has {over_limit(axes, shape)}")
    return axes


def infer_axes(shape: Sequence[int], antennas: Optional[int]) -> Axes:
    """The one reading that fits. If there is none or several, says so.

    The axes longer than 1 are the antennas and the slots, then the users, then the subbands.
    """
    long = [place for place, size in enumerate(shape) if size > 1]
    wanted = ["antenna", "slot", "user", "subband"][antennas == 1 :]
    readings = []
    for names in itertools.permutations(wanted[: len(long)], len(long)):
        placed = dict(zip(long, names))
        axes = tuple(placed.get(place, "slot") for place in range(len(shape)))
        if antennas in (None, size_of("antenna", axes, shape)) and not over_limit(axes, shape):
            readings.append(axes)
    if len(readings) == 1:
        return readings[0]
    if readings:
        choices = "; ".join(f"{','.join(axes)} ({describe(axes, shape)})" for axes in readings)
        raise Ambiguous(
            f"shape {tuple(shape)} can be read in several ways; " f"choose with --axes: {choices}"
        )
    if antennas is not None and antennas not in shape:
        raise ValueError(f"no axis of shape {tuple(shape)} has the array's {antennas} antennas")
    raise Ambiguous(
        f"name the axes of shape {tuple(shape)} with --axes, "
        f"from {', '.join(NAMES)}; 'slot' may repeat"
    )
