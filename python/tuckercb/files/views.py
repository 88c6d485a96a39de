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


def select(stored: Stored, axis: int, places: range) -> Stored:
    def read(index: Index) -> np.ndarray:
        wanted = places[index[axis]]
        return stored.read(with_entries(index, axis, slice(wanted[0], wanted[-1] + 1, wanted.step)))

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


def without_fill(stored: Stored, fills: Sequence[float]) -> Stored:
    """Gives NaN where a part is one of these values."""

    def mask(values: np.ndarray) -> np.ndarray:
        is_fill = np.zeros(values.shape, bool)
        for part, fill in itertools.product((values.real, values.imag), fills):
            is_fill |= np.isclose(part, fill, rtol=1e-5 * (abs(fill) > 2**31), atol=0)
        return np.where(is_fill, np.nan, values)

    return changed(stored, mask)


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
    )
