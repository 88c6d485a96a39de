# SPDX-License-Identifier: GPL-3.0-or-later
"""Channel recordings."""

import math
from typing import Any, Iterator, Optional, Sequence

import numpy as np

from .axes import NAMES, Ambiguous, Axes, describe, fold_shape, infer_axes, parse_axes, size_of
from .containers import reading
from .stored import Index, PathLike, Stored
from .variables import listing, open_variables, why_not_complex

#: About so many values are read at a time.
CHUNK_VALUES = 2**16


def boxes(start: int, stop: int, sizes: Sequence[int]) -> Iterator[Index]:
    """Slices of several axes that cover a range of their combined index, in order."""
    if not sizes:
        yield ()
        return
    inner = math.prod(sizes[1:])
    while start < stop:
        row, column = divmod(start, inner)
        rows = 0 if column else (stop - start) // inner
        end = start + rows * inner if rows else min(stop, (row + 1) * inner)
        for rest in boxes(column, inner if rows else end - row * inner, sizes[1:]):
            yield (slice(row, row + max(rows, 1)), *rest)
        start = end


class Recording:
    """Channels of `users` x `slots` x `receivers` x `subbands` x `antennas`, read as needed.

    `reading` says how the file was understood. `np.asarray(recording)` reads all of it, and
    leaves out the axis of a single receiver or subband.
    """

    def __init__(self, values: Stored, axes: Axes, variable: str = "") -> None:
        self.axes = axes
        self.variable = variable
        self.users, self.slots, self.receivers, self.subbands, self.antennas = (
            size_of(name, axes, values.shape) for name in NAMES
        )
        self.item_length = self.receivers * self.subbands * self.antennas
        self.reading = "; ".join(
            filter(
                None,
                [
                    variable and f"variable {variable}",
                    values.remark,
                    f"{','.join(axes)}: {describe(axes, values.shape)}",
                ],
            )
        )
        self.chunk_slots = max(1, CHUNK_VALUES // self.item_length)
        self._values = values
        self._gains: dict[int, float] = {}

    def __array__(self, dtype: Any = None) -> np.ndarray:
        rows = np.array([self.read(user) for user in range(self.users)], dtype)
        inner = [size for size in (self.receivers, self.subbands) if size > 1]
        return rows.reshape(*rows.shape[:2], *inner, -1)

    def read(
        self, user: int, start: int = 0, stop: Optional[int] = None, gain: float = 1.0
    ) -> np.ndarray:
        """One user's slots, times `gain`: complex64 (slots, item_length)."""
        stop = self.slots if stop is None else min(stop, self.slots)
        if not (0 <= user < self.users and 0 <= start < stop):
            raise ValueError(
                f"user {user} from slot {start} to {stop} is not within "
                f"{self.users} users and {self.slots} slots"
            )
        with np.errstate(over="ignore", invalid="ignore"):
            rows = self._rows(user, start, stop)
            return (rows if gain == 1 else rows * gain).astype(np.complex64)

    def unit_gain(self, user: int) -> float:
        """The gain that gives the user's good rows unit mean power per antenna."""
        if user not in self._gains:
            power, count = 0.0, 0
            for good in self._good_powers(user, self.slots):
                power, count = power + good.sum(), count + good.size
            self._gains[user] = math.sqrt(count / power) if count else 1.0
        return self._gains[user]

    def has_direction(self, user: int, slots: int) -> bool:
        """Whether any row of the first `slots` is finite and not all zero."""
        return any(good.size for good in self._good_powers(user, slots))

    def _good_powers(self, user: int, slots: int) -> Iterator[np.ndarray]:
        for start in range(0, slots, self.chunk_slots):
            rows = self._rows(user, start, min(start + self.chunk_slots, slots))
            with np.errstate(over="ignore", invalid="ignore"):
                powers = np.mean(abs(rows.reshape(-1, self.antennas)) ** 2, axis=1)
            yield powers[np.isfinite(powers) & (powers > 0)]

    def _rows(self, user: int, start: int, stop: int) -> np.ndarray:
        order = sorted(range(len(self.axes)), key=lambda place: NAMES.index(self.axes[place]))
        sizes = [size for axis, size in zip(self.axes, self._values.shape) if axis == "slot"]
        parts = []
        for box in boxes(start, stop, sizes):
            slots = iter(box)
            index = tuple(
                (
                    next(slots)
                    if axis == "slot"
                    else slice(user, user + 1) if axis == "user" else slice(None)
                )
                for axis in self.axes
            )
            parts.append(self._values.read(index).transpose(order).reshape(-1, self.item_length))
        return np.concatenate(parts).astype(np.complex128)


def is_correlation(values: Stored) -> bool:
    """Whether the first matrix along the first or the last two axes is Hermitian."""
    first, spare = slice(0, 1), len(values.shape) - 2
    for pair, index in (
        (values.shape[:2], (slice(0, 8),) * 2 + (first,) * spare),
        (values.shape[-2:], (first,) * spare + (slice(0, 8),) * 2),
    ):
        if spare >= 0 and pair[0] == pair[1] > 1:
            corner = values.read(index).squeeze()
            if np.any(corner.imag) and np.allclose(corner, corner.conj().T, rtol=1e-4, atol=0):
                return True
    return False


def understand(
    name: str, values: Stored, antennas: Optional[int], axes: Optional[str]
) -> Recording:
    if 0 in values.shape:
        raise ValueError(f"it is empty: its shape is {values.shape}")
    if is_correlation(values):
        raise ValueError(
            f"{name or 'it'} holds covariance matrices (they are Hermitian), not "
            "channels; give one to scheme.codebook() instead"
        )
    axes = axes or values.axes
    if values.fold:
        axes = axes or "slot,antenna"
        folded = values.fold(fold_shape(axes, values.shape[0], antennas))
        values = Stored(folded.shape, folded.dtype, folded.read, remark=values.remark)
    shape = values.shape
    return Recording(
        values, parse_axes(axes, shape, antennas) if axes else infer_axes(shape, antennas), name
    )


def load_channels(
    path: PathLike,
    antennas: Optional[int] = None,
    axes: Optional[str] = None,
    variable: Optional[str] = None,
) -> Recording:
    """Opens a recording: .npy, .npz, .mat, HDF5, SigMF, raw complex64 or CSV.

    `axes` names its axes, as in 'user,slot,antenna', and `variable` one of its arrays.
    Where only one choice fits `antennas`, they may be left out. Raises ValueError otherwise.
    """
    with reading(path):
        candidates, stored = open_variables(path, antennas, variable)
        if not candidates:
            raise ValueError(why_not_complex(stored))
        outcomes: dict[str, Recording | ValueError] = {}
        for name, values in candidates.items():
            try:
                outcomes[name] = understand(name, values, antennas, axes)
            except ValueError as error:
                outcomes[name] = error.with_traceback(None)  # It would keep the file open.
        fitting = [
            name
            for name, outcome in outcomes.items()
            if isinstance(outcome, Ambiguous)
            or isinstance(outcome, Recording)
            and outcome.slots > 1
        ]
        if len(fitting) > 1:
            raise ValueError(
                "several variables could be meant; choose with --variable: "
                + listing({name: candidates[name] for name in fitting})
            )
        name = (fitting or sorted(candidates, key=lambda one: -math.prod(candidates[one].shape)))[0]
        outcome = outcomes[name]
        if isinstance(outcome, ValueError):
            others = f"; it holds {listing(candidates, 4)}" if len(candidates) > 1 else ""
            raise ValueError(f"{outcome}{others}")
        if not fitting and outcome.reading.count("last axis") and len(stored) > 1:
            raise ValueError(why_not_complex(stored))
        return outcome
