# SPDX-License-Identifier: GPL-3.0-or-later
"""Channels from a stored array whose axes are known."""

import copy
import math
from typing import Any, Callable, Iterator, Optional, Sequence

import numpy as np

from . import views
from .axes import PORTS, Axes, parse_axes
from .containers import reading
from .stored import Index, Stored, remarks

#: The axes of a recording, slowest first.
ORDER = ("user", "drop", "slot", "rx", "subband", *PORTS)
NOUNS = {"rx": "receive antenna"}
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


def size_of(names: Sequence[str], axes: Sequence[str], shape: Sequence[int]) -> int:
    return math.prod(size for axis, size in zip(axes, shape) if axis in names)


def describe(axes: Sequence[str], shape: Sequence[int]) -> str:
    """The sizes in words, in the order of the axes."""
    kinds = ["antenna" if name in PORTS else name for name in axes]
    sizes = {kind: size_of([kind], kinds, shape) for kind in kinds}
    return ", ".join(
        f"{n} {NOUNS.get(kind, kind)}{'s' * (n != 1)}"
        + " a drop" * (kind == "slot" and sizes.get("drop", 1) > 1)
        for kind, n in sizes.items()
    )


class Recording:
    """Channels of `users` x `slots` x `receivers` x `subbands` x `antennas`, read as needed.

    `reading` says how the file was understood, and `tuckercb.check_recording` whether that is
    plausible. `np.asarray(recording)` reads all of it, and leaves out the axis of a single
    receiver or subband.

    The slots are those of all `drops`, one drop after the other, and `drop(i)` gives one alone.
    Drops of a single slot each count as one drop of independent slots.
    """

    def __init__(
        self,
        values: Stored,
        axes: Sequence[str],
        variable: str = "",
        *,
        stated: Optional[Axes] = None,
        modes: Sequence[int] = (),
    ) -> None:
        self.axes = tuple(axes)
        self.variable = variable
        #: As `load_channels` takes them.
        self.stated = stated or parse_axes(",".join(axes))
        #: The array's shape, if it was given.
        self.modes = list(modes)
        self.users, drops, slots, self.receivers, self.subbands = (
            size_of([name], axes, values.shape) for name in ORDER[:5]
        )
        self.drops, self.slots = drops if slots > 1 else 1, drops * slots
        self.antennas = size_of(PORTS, axes, values.shape)
        self.reading = remarks(
            f"{self.stated}: {describe(axes, values.shape)}",
            "the drops are read as one series of independent slots" * (drops > self.drops),
            self._port_order(),
            variable and f"variable {variable}",
            values.remark,
        )
        #: Neither the file nor its user named the axes.
        self.is_inferred = False
        #: One stream that nobody asked to fold into the antennas.
        self.is_folded = False
        #: Each subband's place in the file.
        self.subband_numbers = np.arange(self.subbands)
        #: Gives the same array with other axes.
        self.read_as: Optional[Callable[[Axes], Recording]] = None
        self.chunk_slots = max(1, CHUNK_VALUES // self.item_length)
        self._values = values
        self._gains: dict[int, float] = {}
        self._kept_subbands: slice | np.ndarray = slice(None)

    @property
    def item_length(self) -> int:
        return self.receivers * self.subbands * self.antennas

    def terms(self, name: str) -> list[tuple[int, int]]:
        """The place among the `stated` terms, and the size, of each such axis longer than 1."""
        places = [place for place, own in enumerate(self.stated.names) if own != "part"]
        axes = zip(places, self.axes, self._values.shape)
        return [(place, size) for place, own, size in axes if own == name and size > 1]

    def _port_order(self) -> str:
        sizes = dict(zip(("horizontal", "vertical", "polarization"), self.modes))
        long = [name for name, size in sizes.items() if size > 1]
        if len(long) < 2:
            return ""
        named = [name for name in reversed(self.axes) if name in long]
        order = ", then ".join(f"{sizes[name]} {name}" for name in dict.fromkeys(named + long))
        return f"ports {'as stated' if named else 'assumed'}, fastest first: {order}"

    def empty_subbands(self) -> list[int]:
        """Those that are zero or not finite for every user in every slot."""
        is_empty = np.ones(self.subbands, bool)
        for user in range(self.users):
            for rows in self.chunks(user):
                is_empty &= ~(np.isfinite(rows) & (rows != 0)).any(axis=(0, 1, 3))
                if not is_empty.any():
                    return []
        return [] if is_empty.all() else list(map(int, np.flatnonzero(is_empty)))

    def gaps(self, user: int) -> int:
        """How many of the user's slots have a subband that is zero or not finite."""
        return sum(
            np.count_nonzero(~(np.isfinite(rows).all((1, 2, 3)) & rows.any((1, 3)).all(1)))
            for rows in self.chunks(user)
        )

    def without_subbands(self, unwanted: Sequence[int]) -> "Recording":
        rest = copy.copy(self)
        stored = np.arange(size_of(["subband"], self.axes, self._values.shape))
        rest._kept_subbands = np.delete(stored[self._kept_subbands], list(unwanted))
        rest.subbands, rest._gains = len(rest._kept_subbands), {}
        rest.subband_numbers = np.delete(self.subband_numbers, list(unwanted))
        return rest

    def drop(self, number: int) -> "Recording":
        """That drop alone, counted from 0."""
        if not 0 <= number < self.drops:
            raise ValueError(f"drop is {number}, but the recording has drops 0 to {self.drops - 1}")
        if self.drops == 1:
            return self
        one = copy.copy(self)
        places = [place for place, name in enumerate(self.axes) if name == "drop"]
        for place, at in zip(places, np.unravel_index(number, self._sizes("drop"))):
            one._values = views.select(one._values, place, range(at, at + 1))
        one.drops, one.slots, one._gains = 1, self.slots // self.drops, {}
        one.reading = remarks(self.reading, f"drop {number} alone")
        return one

    def chunks(self, user: int, slots: Optional[int] = None) -> Iterator[np.ndarray]:
        """The user's first slots, as complex128 (some slots, receivers, subbands, antennas)."""
        slots = self.slots if slots is None else min(slots, self.slots)
        for start in range(0, slots, self.chunk_slots):
            yield self._rows(user, start, min(start + self.chunk_slots, slots))

    def __array__(self, dtype: Any = None, copy: Optional[bool] = None) -> np.ndarray:
        if copy is False:
            raise ValueError("a recording is read from its file, so its array is always a copy")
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
            rows = self._rows(user, start, stop).reshape(stop - start, -1)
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
        for rows in self.chunks(user, slots):
            with np.errstate(over="ignore", invalid="ignore"):
                powers = np.mean(abs(rows.reshape(-1, self.antennas)) ** 2, axis=1)
            yield powers[np.isfinite(powers) & (powers > 0)]

    def _sizes(self, name: str) -> list[int]:
        return [size for axis, size in zip(self.axes, self._values.shape) if axis == name]

    def _rows(self, user: int, start: int, stop: int) -> np.ndarray:
        order = sorted(range(len(self.axes)), key=lambda place: ORDER.index(self.axes[place]))
        own, parts = next(boxes(user, user + 1, self._sizes("user"))), []
        drops = self._sizes("drop")
        subbands = size_of(["subband"], self.axes, self._values.shape)
        for box in boxes(start, stop, drops + self._sizes("slot")):
            picked = {"user": iter(own), "drop": iter(box), "slot": iter(box[len(drops) :])}
            index = tuple(next(picked[n]) if n in picked else slice(None) for n in self.axes)
            with reading(self.variable or "the recording"):
                block = self._values.read(index).transpose(order)
            parts.append(block.reshape(-1, self.receivers, subbands, self.antennas))
        with np.errstate(invalid="ignore"):
            return np.concatenate(parts)[:, :, self._kept_subbands].astype(np.complex128)
