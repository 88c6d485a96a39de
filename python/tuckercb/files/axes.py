# SPDX-License-Identifier: GPL-3.0-or-later
"""Which axis of a stored array is which."""

import itertools
import math
from typing import Optional, Sequence

NAMES = ("user", "slot", "antenna")
MOST_USERS = 64

Axes = tuple[str, ...]


def describe(axes: Sequence[str], shape: Sequence[int]) -> str:
    return ", ".join(f"{size} {name}{'s' * (size != 1)}" for name, size in zip(axes, shape))


def size_of(name: str, axes: Sequence[str], shape: Sequence[int]) -> int:
    return math.prod(size for axis, size in zip(axes, shape) if axis == name)


def parse_axes(text: str, shape: Sequence[int], antennas: Optional[int]) -> Axes:
    """Checks the user's own reading against the array."""
    axes = tuple(name.strip().lower() for name in text.split(","))
    for name in axes:
        if name not in NAMES:
            raise ValueError(f"'{name}' is not an axis; the names are {', '.join(NAMES)}")
        if name != "slot" and axes.count(name) > 1:
            raise ValueError(f"the axes {text} name '{name}' twice; only 'slot' may repeat")
    if len(axes) != len(shape):
        raise ValueError(f"{len(axes)} axes are named, but the data has shape {tuple(shape)}")
    if "antenna" not in axes:
        raise ValueError(f"the axes {text} lack 'antenna'")
    found = size_of("antenna", axes, shape)
    if antennas not in (None, found):
        raise ValueError(f"read as {text}, shape {tuple(shape)} has {found} antennas, "
                         f"but the array has {antennas}")
    return axes


def infer_axes(shape: Sequence[int], antennas: Optional[int]) -> Axes:
    """The one reading that fits. If there is none or several, says so."""
    long = [place for place, size in enumerate(shape) if size > 1]
    wanted = ["slot", "user"] if antennas == 1 else ["antenna", "slot", "user"]
    readings = []
    for names in itertools.permutations(wanted[:len(long)], len(long)):
        placed = dict(zip(long, names))
        axes = tuple(placed.get(place, "slot") for place in range(len(shape)))
        fits = antennas in (None, size_of("antenna", axes, shape))
        if fits and size_of("user", axes, shape) <= MOST_USERS:
            readings.append(axes)
    if len(readings) == 1:
        return readings[0]
    if readings:
        choices = "; ".join(f"{','.join(axes)} ({describe(axes, shape)})" for axes in readings)
        raise ValueError(f"shape {tuple(shape)} can be read in several ways; "
                         f"choose with --axes: {choices}")
    if antennas is not None and antennas not in shape:
        raise ValueError(f"no axis of shape {tuple(shape)} has the array's {antennas} antennas")
    raise ValueError(f"name the axes of shape {tuple(shape)} with --axes, "
                     f"from {', '.join(NAMES)}; 'slot' may repeat")
