# SPDX-License-Identifier: GPL-3.0-or-later
"""The one object on which both ends of a link agree."""

import math
import numbers
import operator
import os
import warnings
from typing import Any, Iterable, Optional, Sequence

import numpy as np
from numpy.typing import ArrayLike

from .files.codebooks import read_codebook
from .layouts import layout
from .tuckercb_python import scheme_base, scheme_description, schemes

COMPUTED_BASES = ("random", "grassmannian")
#: Those that every scheme takes.
COMMON_OPTIONS = ("statistics_bits", "receivers", "layers", "rank_snr")


class Caveat(UserWarning):
    """A scheme works with its settings, but not as its user may think."""


class scheme(scheme_base):
    _warns = True

    def __init__(
        self,
        name: str,
        shape: Sequence[int] | layout,
        bits: int = 16,
        seed: int = 1,
        **options: Any,
    ) -> None:
        sizes: layout | list[int] = shape if isinstance(shape, layout) else checked_shape(shape)
        given = {
            key: option_value(key, value) for key, value in options.items() if value is not None
        }
        bits = whole_number("bits", bits, 31)
        line = described(name)
        if isinstance(given.get("base"), str) and not (line and line.plugin):
            antennas = sizes.antennas if isinstance(sizes, layout) else math.prod(sizes)
            layers = given["layers"] if isinstance(given.get("layers"), int) else 1
            given["base"] = base_from(given["base"], bits // max(1, layers), antennas)
        super().__init__(name, sizes, bits, whole_number("seed", seed, 64), given)
        self._given = sizes, bits
        if self.caveat and self._warns:
            warnings.warn(self.caveat, Caveat, stacklevel=2)

    def precoders(self, report: ArrayLike) -> np.ndarray:
        """For a 3GPP codebook, one report's W: complex (subbands, ports, rank).

        The ports are in the standard's order, vertical fastest. The user receives H W s.
        A predicted PMI has a first axis more, for its N4 intervals.
        """
        W = np.array(self._precoders(report))
        return W.reshape(-1, self.subbands, *W.shape[1:]) if "N4" in self.options else W

    def to_uci(self, report: ArrayLike, cqi: int = 0) -> tuple[str, list[str]]:
        """For a 3GPP codebook, one report in the order of TS 38.212, as texts of 0 and 1:
        Part 1, and the groups of Part 2. A report of fixed rank takes its `cqi` from here."""
        first, groups = self._to_uci(report, cqi)
        return "".join(map(str, first)), ["".join(map(str, group)) for group in groups]

    def from_uci(self, part1: Any, part2: Any) -> np.ndarray:
        """The report of those bits. A part is a text or a sequence of 0 and 1, or a list of
        groups. `rank`, `cqi`, `indices` and `precoders` then tell what it holds."""
        return np.array(self._from_uci(bits_of("part1", part1), bits_of("part2", part2)), np.uint8)

    @classmethod
    def with_known_options(
        cls, name: str, shape: Sequence[int] | layout, bits: int, seed: int, **options: Any
    ) -> "scheme":
        """Leaves out the options that this scheme does not take, for forms that offer all."""
        known = {key: options.get(key) for key in [*scheme_options(name), *COMMON_OPTIONS]}
        if ":" in name and scheme_options(name):
            del known[scheme_options(name)[0]]  # The variant sets it.
        return cls(name, shape, bits, seed, **known)

    def __str__(self) -> str:
        """Short enough for a block's face in GRC."""
        count = f"{self.reports_per_slot} x " if self.reports_per_slot > 1 else ""
        layers = f", {'up to ' * self.chooses_rank}{self.layers} layers" if self.layers > 1 else ""
        return f"{self.name}, {count}{self.bits_per_report} bits{layers}"

    def __repr__(self) -> str:
        options = "".join(f", {key}={value!r}" for key, value in self.options.items())
        bits = self._given[1] if self.receivers > 1 else self.bits_per_report
        return (
            f"scheme({self.name!r}, shape={self._given[0]!r}, bits={bits}, "
            f"seed={self.seed}{options})"
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (self.name, *self._given, self.seed, self.options)


def _rebuild(name: str, shape: Any, bits: int, seed: int, options: dict[str, Any]) -> scheme:
    return scheme(name, shape, bits, seed, **options)


def bits_of(what: str, given: Any) -> list[int]:
    if isinstance(given, str) and len(given) != 1:
        given = list("".join(given.split()))
    if isinstance(given, Iterable) and not isinstance(given, str):
        return [bit for part in given for bit in bits_of(what, part)]
    if given not in (0, 1, "0", "1"):
        raise ValueError(f"from_uci: {what} holds {given!r}, but each bit must be 0 or 1")
    return [int(given)]


def checked_shape(shape: Any) -> list[int]:
    try:
        if isinstance(shape, str):
            raise TypeError
        return [whole_number("a size in the shape", size, 31) for size in shape]
    except TypeError:
        raise ValueError(
            f"scheme: shape is {shape!r}, not a layout or a list as in [8, 8]"
        ) from None


def whole_number(what: str, value: Any, bits: int) -> int:
    if not hasattr(value, "__index__") or not 0 <= value < 2**bits:
        raise ValueError(
            f"scheme: {what} is {value!r}, but must be a whole number " f"from 0 to 2^{bits} - 1"
        )
    return operator.index(value)


def option_value(key: str, value: Any) -> Any:
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, str) or getattr(value, "ndim", 0) > 0 or isinstance(value, list):
        return value
    if key != "statistics_bits" and isinstance(value, numbers.Real) and abs(float(value)) < 2**63:
        return int(value) if isinstance(value, numbers.Integral) else float(value)
    return whole_number(key, value, 63)


def base_from(text: str, bits: int, antennas: int) -> Any:
    """The name of a computed base codebook, or the codewords of the file that it names."""
    return text if text in COMPUTED_BASES else read_codebook(text, 2 ** min(bits, 32), antennas)


def described(name: str) -> Optional[scheme_description]:
    return next((line for line in schemes() if line.name == name.partition(":")[0]), None)


def scheme_options(name: str) -> list[str]:
    """The options that a scheme takes; none if there is no such scheme."""
    line = described(name)
    return line.options if line else []


def timing_options(name: str) -> list[str]:
    """Those of its options that a study fills in. A plug-in's options are all its own."""
    line = described(name)
    return [key for key in ("period", "ahead") if line and not line.plugin and key in line.options]
