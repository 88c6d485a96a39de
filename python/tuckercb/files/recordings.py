# SPDX-License-Identifier: GPL-3.0-or-later
"""Channel recordings."""

import math
import os
from typing import Optional, Union

import numpy as np

from .axes import Axes, describe, infer_axes, parse_axes, size_of

PathLike = Union[str, os.PathLike[str]]


class Recording:
    """Channels of `users` x `slots` x `antennas`, read from the file as they are needed."""

    def __init__(self, values: np.ndarray, axes: Axes) -> None:
        self.axes = axes
        self.reading = describe(axes, values.shape)
        self.users, self.slots, self.antennas = (
            size_of(name, axes, values.shape) for name in ("user", "slot", "antenna")
        )
        self._values = values
        self._gains: dict[int, float] = {}

    def read(self, user: int, start: int, stop: int, gain: float = 1.0) -> np.ndarray:
        """One user's slots from `start` to `stop`, times `gain`: complex64 (slots, antennas)."""
        with np.errstate(over="ignore", invalid="ignore"):
            return (self._rows(user, start, stop) * gain).astype(np.complex64)

    def unit_gain(self, user: int) -> float:
        """The gain that gives the user's good slots unit mean power per antenna."""
        if user not in self._gains:
            power, count = 0.0, 0
            for start in range(0, self.slots, 1024):
                rows = self._rows(user, start, min(start + 1024, self.slots))
                powers = np.mean(np.abs(rows) ** 2, axis=1)
                good = powers[np.isfinite(powers) & (powers > 0)]
                power, count = power + good.sum(), count + good.size
            self._gains[user] = math.sqrt(count / power) if count else 1.0
        return self._gains[user]

    def _rows(self, user: int, start: int, stop: int) -> np.ndarray:
        sizes = [size for axis, size in zip(self.axes, self._values.shape) if axis == "slot"]
        slots = iter(np.unravel_index(np.arange(start, stop)[:, np.newaxis], sizes or [1]))
        fixed = {"user": user, "antenna": np.arange(self.antennas)}
        rows = self._values[tuple(next(slots) if axis == "slot" else fixed[axis]
                                  for axis in self.axes)]
        return np.asarray(rows, dtype=np.complex128).reshape(stop - start, self.antennas)


def open_npy(path: PathLike) -> np.ndarray:
    try:
        return np.lib.format.open_memmap(path, mode="r")
    except (ValueError, EOFError) as error:
        raise ValueError(f"{path}: not a whole .npy file of numbers: {error}") from None


def load_channels(
    path: PathLike,
    antennas: Optional[int] = None,
    axes: Optional[str] = None,
    variable: Optional[str] = None,
) -> Recording:
    """Opens a `.npy` recording. `axes` names its axes, as in 'user,slot,antenna'.

    Without `axes`, the one reading that fits `antennas` is taken.
    """
    values = open_npy(path)
    try:
        if variable:
            raise ValueError(f"it holds one unnamed array, so there is no '{variable}'")
        if values.dtype.kind != "c":
            raise ValueError(f"it holds {values.dtype} values, but a channel is complex")
        if values.size == 0:
            raise ValueError(f"it is empty: its shape is {values.shape}")
        shape = values.shape
        return Recording(
            values, parse_axes(axes, shape, antennas) if axes else infer_axes(shape, antennas)
        )
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
