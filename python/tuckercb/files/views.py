# SPDX-License-Identifier: GPL-3.0-or-later
"""Other ways to see a stored array. None reads anything until it is read itself."""

import itertools
import math
from dataclasses import replace
from typing import Callable, Sequence, TypeVar

import numpy as np

from .stored import Index, Stored, remarks, to_complex

Entry = TypeVar("Entry")
Change = Callable[[np.ndarray], np.ndarray]


def with_entries(whole: tuple[Entry, ...], axis: int, *entries: Entry) -> tuple[Entry, ...]:
    return (*whole[:axis], *entries, *whole[axis + 1 :])


def as_slice(places: range, shift: int = 0) -> slice:
    return slice(places.start + shift, places.stop + shift, places.step)


def select(stored: Stored, axis: int, places: Sequence[int]) -> Stored:
    def read(index: Index) -> np.ndarray:
        wanted = places[index[axis]]
        if isinstance(wanted, range):
            span = slice(wanted[0], wanted[-1] + 1, wanted.step)
            return stored.read(with_entries(index, axis, span))
        block = stored.read(with_entries(index, axis, slice(min(wanted), max(wanted) + 1)))
        return block.take(np.subtract(wanted, min(wanted)), axis)

    return replace(stored, shape=with_entries(stored.shape, axis, len(places)), read=read)


def split(stored: Stored, axis: int, sizes: Sequence[int]) -> Stored:
    """Makes several axes of one. The last runs fastest."""
    if len(sizes) == 1:
        return replace(stored, shape=with_entries(stored.shape, axis, sizes[0]))
    inner = math.prod(sizes[1:])

    def read(index: Index) -> np.ndarray:
        rows, columns = range(sizes[0])[index[axis]], range(inner)[index[axis + 1]]

        def part(places: slice) -> np.ndarray:
            return stored.read((*index[:axis], places, *index[axis + 2 :]))

        if inner > 256 and inner * rows.step > 4 * len(columns):  # Most would be thrown away.
            return np.stack([part(as_slice(columns, row * inner)) for row in rows], axis)
        block = part(slice(rows[0] * inner, (rows[-1] + 1) * inner))
        block = block.reshape(with_entries(block.shape, axis, -1, inner))
        return block[(*[slice(None)] * axis, slice(None, None, rows.step), as_slice(columns))]

    both = replace(stored, shape=with_entries(stored.shape, axis, sizes[0], inner), read=read)
    return split(both, axis + 1, sizes[1:])


def along(stored: Stored, axis: int, size: int, change: Change) -> Stored:
    """`change` needs the whole of an axis. It gets that as its last, and leaves `size` of it."""

    def read(index: Index) -> np.ndarray:
        block = np.moveaxis(stored.read(with_entries(index, axis, slice(None))), axis, -1)
        return np.moveaxis(change(block)[..., index[axis]], -1, axis)

    return replace(stored, shape=with_entries(stored.shape, axis, size), read=read)


def changed(stored: Stored, change: Change) -> Stored:
    """Value by value."""
    return replace(stored, read=lambda index: change(stored.read(index)))


def from_parts(stored: Stored, axis: int) -> Stored:
    """An axis of the real and the imaginary part gives way to complex values."""

    def read(index: Index) -> np.ndarray:
        parts = stored.read((*index[:axis], slice(None), *index[axis:]))
        return to_complex(*np.moveaxis(parts, axis, 0))

    return replace(stored, shape=with_entries(stored.shape, axis), dtype=np.dtype("c16"), read=read)


def with_parts(stored: Stored, names: Sequence[str]) -> Stored:
    """What was read as real and imaginary part holds these two instead."""

    def join(block: np.ndarray) -> np.ndarray:
        parts = dict(zip(names, (block.real.astype(float), block.imag.astype(float))))
        if "real" in parts:
            return to_complex(parts["real"], parts["imaginary"])
        with np.errstate(over="ignore", invalid="ignore"):
            size = 10 ** (parts["db"] / 20) if "db" in parts else parts["magnitude"]
            turn = np.radians(parts["degrees"]) if "degrees" in parts else parts["radians"]
            return size * np.exp(1j * turn)

    return changed(stored, join)


def padded(stored: Stored, shape: tuple[int, ...]) -> Stored:
    """With zeros at the end of each axis that is shorter."""

    def read(index: Index) -> np.ndarray:
        lacking = [whole - own for whole, own in zip(shape, stored.shape)]
        inner = tuple(slice(None) if more else own for more, own in zip(lacking, index))
        outer = tuple(own if more else slice(None) for more, own in zip(lacking, index))
        return np.pad(stored.read(inner), [(0, more) for more in lacking])[outer]

    uneven = tuple(axis for axis, size in enumerate(shape) if size != stored.shape[axis])
    return replace(stored, shape=shape, read=read, padded=stored.padded + uneven)


def without_fill(stored: Stored, fills: Sequence[float]) -> Stored:
    """Gives NaN where a part is one of these values."""

    def mask(values: np.ndarray) -> np.ndarray:
        is_fill = np.zeros(values.shape, bool)
        for part, fill in itertools.product((values.real, values.imag), fills):
            with np.errstate(over="ignore", invalid="ignore"):
                is_large = 2**32 < abs(fill) < np.inf  # It may be rounded.
                is_fill |= abs(part - fill) < 1e-5 * abs(fill) if is_large else part == fill
        return np.where(is_fill, np.nan, values)

    return replace(changed(stored, mask), has_fill=True)


def stack(members: Sequence[Stored]) -> Stored:
    """Along a new first axis."""
    first = members[0]
    return Stored(
        (len(members), *first.shape),
        np.result_type(*{one.dtype for one in members}),
        lambda index: np.stack([one.read(index[1:]) for one in members[index[0]]]),
        remark=remarks(*(one.remark for one in members)),
        is_declared_real=first.is_declared_real,
        is_from_matlab=first.is_from_matlab,
        stacked=first.stacked + 1,
        padded=tuple({axis + 1 for one in members for axis in one.padded}),
    )
