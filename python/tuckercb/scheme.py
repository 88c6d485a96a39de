# SPDX-License-Identifier: GPL-3.0-or-later
"""The one object on which both ends of a link agree."""

import math
import operator
import os
from typing import Any, Optional, Sequence

from .files.codebooks import read_codebook
from .tuckercb_python import scheme_base, scheme_description, schemes

COMPUTED_BASES = ("random", "grassmannian")


class scheme(scheme_base):
    """A way to feed a channel's direction back. It never changes and is cheap to make.

    `shape` gives the size of each mode, fastest first, and `bits` the size of a report.
    In a shape of four or more sizes, the last counts the subbands that a report covers.
    Further keywords are the options that `schemes()` lists; None means the default.
    """

    def __init__(
        self, name: str, shape: Sequence[int], bits: int = 16, seed: int = 1, **options: Any
    ) -> None:
        try:
            if isinstance(shape, str):
                raise TypeError
            sizes = [whole_number("a size in the shape", size, 31) for size in shape]
        except TypeError:
            raise ValueError(f"scheme: shape is {shape!r}, not a list as in [8, 8]") from None
        given = {
            key: option_value(key, value) for key, value in options.items() if value is not None
        }
        bits = whole_number("bits", bits, 31)
        if isinstance(given.get("base"), str):
            given["base"] = base_from(given["base"], bits, math.prod(sizes))
        super().__init__(name, sizes, bits, whole_number("seed", seed, 64), given)

    @staticmethod
    def with_known_options(
        name: str, shape: Sequence[int], bits: int, seed: int, **options: Any
    ) -> "scheme":
        """Leaves out the options that this scheme does not take, for forms that offer all."""
        known = {key: options.get(key) for key in scheme_options(name) + ["statistics_bits"]}
        if ":" in name and scheme_options(name):
            del known[scheme_options(name)[0]]  # The variant sets it.
        return scheme(name, shape, bits, seed, **known)

    def __str__(self) -> str:
        """Short enough for a block's face in GRC."""
        return f"{self.name}, {self.bits} bits"

    def __repr__(self) -> str:
        options = "".join(f", {key}={value!r}" for key, value in self.options.items())
        return (
            f"scheme({self.name!r}, shape={self.shape}, bits={self.bits}, "
            f"seed={self.seed}{options})"
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (self.name, self.shape, self.bits, self.seed, self.options)


def _rebuild(name: str, shape: list[int], bits: int, seed: int, options: dict[str, Any]) -> scheme:
    return scheme(name, shape, bits, seed, **options)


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


def report_shape(array_shape: Sequence[int], subbands: int) -> list[int]:
    """The shape of a scheme whose report covers this array in so many subbands."""
    sizes = list(array_shape)
    if subbands == 1 and len(sizes) < 4:
        return sizes
    return sizes + [1] * (3 - len(sizes)) + [subbands]
