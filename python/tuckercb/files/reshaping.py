# SPDX-License-Identifier: GPL-3.0-or-later
"""From a stored array and its axes to a recording."""

import math
from dataclasses import replace
from typing import Any, Optional, Sequence

import numpy as np

from . import views
from .axes import PORTS, TRANSFORMS, Axes, Remainder, fit, sizes_in, usual_sizes
from .recordings import CHUNK_VALUES, Recording, describe, size_of
from .stored import MOST_RECEIVERS, Stored, remarks
from .variables import is_real

LIMITS = {("user",): 64, ("rx",): MOST_RECEIVERS, PORTS: 1024}
MOST_VALUES = 32768


class TooWide(ValueError):
    """A reading fits but for its many subbands."""


def over_limit(axes: Sequence[str], shape: Sequence[int]) -> Optional[str]:
    for names, limit in LIMITS.items():
        if (size := size_of(names, axes, shape)) > limit:
            name = "antenna" if names == PORTS else names[0]
            return f"{describe([name], [size])}, but the limit is {limit}; pick some, as {name}[:4]"
    values = size_of(("rx", "subband", *PORTS), axes, shape)
    if values > MOST_VALUES:
        step = -(-size_of(["subband"], axes, shape) // 13)
        return (
            f"{values} values a slot, but the limit is {MOST_VALUES}; "
            f"thin the subbands, as subband[::{step}]"
        )
    return None


def fold(stream: Stored, axes: Axes, usual: dict[str, int], is_stated: bool) -> tuple[Axes, Any]:
    """A stream has all terms in its one axis."""
    group, count = tuple(axes.terms), stream.shape[0]
    # A writer that is killed ends on a whole page. Any other rest may be a wrong antenna count.
    spare = is_stated or count * stream.dtype.itemsize % 4096 == 0
    try:
        return replace(axes, groups=(group,)), [sizes_in(group, count, usual, spare)]
    except ValueError as error:
        cure = "; if its writer was killed, name the axes, as in --axes slot,antenna" * (not spare)
        raise ValueError(
            f"it stores no shape, and is truncated or has another antenna count: {error}{cure}"
            if isinstance(error, Remainder)
            else f"it stores no shape; {error}"
        ) from None


def apply(values: Stored, axes: Axes, sizes: list[list[int]]) -> tuple[Stored, list[str]]:
    """Gives a view with an axis for each term that remains, and those terms' names."""
    for place, own in reversed(list(enumerate(sizes))):
        if place in values.padded and [term.pick for term in axes.groups[place]] != ["sum"]:
            raise ValueError(
                f"its members' shapes differ in {Axes((axes.groups[place],))}, but may only where "
                "an axis is summed; choose one member with --variable"
            )
        values = views.split(values, place, own)
    terms = axes.terms
    if "part" in axes.names:
        place = axes.names.index("part")
        if not is_real(values) or values.shape[place] != 2 or axes.names.count("part") > 1:
            raise ValueError("'part' must be one axis of 2 real numbers: real and imaginary")
        values = views.from_parts(values, place)
        del terms[place]
    if "fill" in axes.settings:
        values = views.without_fill(values, [axes.settings["fill"]])
    if "parts" in axes.settings:
        values = views.with_parts(values, axes.settings["parts"].split(":"))
    if offset := axes.settings.get("offset", 0.0) * (1 + 1j):
        values = views.changed(values, lambda block: block - offset)
    names = []
    for place, term in enumerate(terms):
        name, change = TRANSFORMS.get(term.name, (term.name, None))
        if change:
            values = views.along(values, place, values.shape[place], change)
        if term.pick == "sum":
            values = views.along(values, place, 1, lambda block: block.sum(-1, keepdims=True))
        elif term.pick:
            values = views.select(values, place, term.places(values.shape[place]))
        elif name == "layer":
            remark = remarks(values.remark, f"the first of {values.shape[place]} layers")
            values = replace(views.select(values, place, range(1)), remark=remark)
        if name in ("other", "layer") and values.shape[place] > 1:
            raise ValueError(
                f"in {axes}, the axis '{name}' has {values.shape[place]} entries; "
                f"pick one, as {name}[0]"
            )
        names.append("slot" if name in ("other", "layer") else name)
    return values, names


def without_unwritten(values: Stored, names: Sequence[str]) -> Stored:
    """Leaves out the last drops or slots, if they hold nothing but the fill value."""
    long = [at for name in ("drop", "slot") for at, own in enumerate(names) if own == name]
    for axis in [at for at in long if values.shape[at] > 1][:1]:
        size = values.shape[axis]
        step = max(1, CHUNK_VALUES * size // math.prod(values.shape))
        for stop in range(size, 0, -step):
            block = views.select(values, axis, range(max(0, stop - step), stop)).whole()
            is_written = np.isfinite(np.moveaxis(block, axis, 0)).reshape(block.shape[axis], -1)
            if is_written.any():
                count = stop - int(is_written.any(1)[::-1].argmax())
                words = f"the last {size - count} {names[axis]}s are unwritten and left out"
                remark = remarks(values.remark, words * (count < size))
                return replace(views.select(values, axis, range(count)), remark=remark)
    return values


def read_as(
    name: str,
    stored: Stored,
    axes: Axes,
    antennas: Optional[int],
    modes: Sequence[int],
    asked: bool,
) -> Recording:
    if antennas != 1 and not set(axes.names) & {*PORTS, "angle"}:
        raise ValueError(f"the axes {axes} lack 'antenna'")
    usual = usual_sizes(axes, modes, antennas)
    if stored.is_stream:
        grouped, sizes = fold(stored, axes, usual, asked)
        rest = stored.shape[0] - math.prod(sizes[0])
        cut = f"it is truncated, and its last {rest} values are left out" * bool(rest)
        folded = "one stream, folded into the antennas" * (not asked and antennas != 1)
        stored = replace(stored, remark=remarks(stored.remark, folded, cut))
    else:
        grouped, sizes = fit(axes, stored.shape, usual)
    values, names = apply(stored, grouped, sizes)
    if values.has_fill:
        values = without_unwritten(values, names)
    for port, size in usual.items():
        if port in PORTS and port != "antenna" and port in names:
            if (found := size_of([port], names, values.shape)) != size:
                raise ValueError(f"read as {axes}, {port} is {found}, but the array's is {size}")
    if antennas not in (None, found := size_of(PORTS, names, values.shape)):
        raise ValueError(
            f"read as {axes}, shape {stored.shape} has {found} antennas, "
            f"but the array has {antennas}"
        )
    if words := over_limit(names, values.shape):
        fits = all(size_of(own, names, values.shape) <= most for own, most in LIMITS.items())
        raise (TooWide if fits else ValueError)(f"read as {axes}, it has {words}")
    stated = axes if stored.is_stream else grouped
    recording = Recording(values, names, name, stated=stated, modes=modes)
    recording.is_folded = stored.is_stream and not asked
    recording.read_as = lambda other: read_as(name, stored, other, antennas, modes, True)
    for place, size in recording.terms("subband"):
        if size == recording.subbands and stated.terms[place].pick:
            recording.subband_numbers = np.array(stated.terms[place].places(sum(sizes, [])[place]))
    return recording
