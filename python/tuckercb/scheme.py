# SPDX-License-Identifier: GPL-3.0-or-later
"""The one object on which both ends of a link agree."""

import math
import numbers
import operator
import os
from typing import Any, Optional, Sequence

from .files.codebooks import read_codebook
from .layouts import layout
from .tuckercb_python import scheme_base, scheme_description, schemes

COMPUTED_BASES = ("random", "grassmannian")


class scheme(scheme_base):
    """A way to feed a channel's direction back. It never changes and is cheap to make.

    `shape` gives the size of each mode, fastest first, and `bits` the size of a report.
    In a shape of four or more sizes, the last counts the subbands that a report covers.
    Given a `layout`, a scheme that is not wideband gets a report for each subband, and
    `bits` is the size of each.
    Further keywords are the options that `schemes()` lists; None means the default.
    """

    def __init__(
        self,
        name: str,
        shape: Sequence[int] | layout,
        bits: int = 16,
        seed: int = 1,
        **options: Any,
    ) -> None:
        for key in ("receivers", "layers"):
            if (count := options.pop(key, None)) not in (None, 1):
                raise ValueError(f"scheme: {key} is {count!r}, but the limit is 1")
        sizes: layout | list[int] = shape if isinstance(shape, layout) else checked_shape(shape)
        given = {
            key: option_value(key, value) for key, value in options.items() if value is not None
        }
        bits = whole_number("bits", bits, 31)
        line = described(name)
        if isinstance(given.get("base"), str) and not (line and line.plugin):
            antennas = sizes.antennas if isinstance(sizes, layout) else math.prod(sizes)
            given["base"] = base_from(given["base"], bits, antennas)
        super().__init__(name, sizes, bits, whole_number("seed", seed, 64), given)
        self._given = sizes, bits

    @staticmethod
    def with_known_options(
        name: str, shape: Sequence[int] | layout, bits: int, seed: int, **options: Any
    ) -> "scheme":
        """Leaves out the options that this scheme does not take, for forms that offer all."""
        known = {key: options.get(key) for key in scheme_options(name) + ["statistics_bits"]}
        if ":" in name and scheme_options(name):
            del known[scheme_options(name)[0]]  # The variant sets it.
        return scheme(name, shape, bits, seed, **known)

    def __str__(self) -> str:
        """Short enough for a block's face in GRC."""
        count = f"{self.reports_per_slot} x " if self.reports_per_slot > 1 else ""
        return f"{self.name}, {count}{self.bits_per_report} bits"

    def __repr__(self) -> str:
        options = "".join(f", {key}={value!r}" for key, value in self.options.items())
        return (
            f"scheme({self.name!r}, shape={self._given[0]!r}, bits={self.bits_per_report}, "
            f"seed={self.seed}{options})"
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (self.name, *self._given, self.seed, self.options)


def _rebuild(name: str, shape: Any, bits: int, seed: int, options: dict[str, Any]) -> scheme:
    return scheme(name, shape, bits, seed, **options)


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
