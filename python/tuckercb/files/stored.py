# SPDX-License-Identifier: GPL-3.0-or-later
"""Arrays that stay in their file until a part of them is asked for."""

import io
import math
import os
import shutil
import tempfile
from dataclasses import dataclass
from typing import IO, Any, Callable, Literal, Optional, Union

import numpy as np

PathLike = Union[str, os.PathLike[str]]
Index = tuple[slice, ...]


@dataclass(frozen=True)
class Stored:
    """The shape is as the file's author sees it. `read` takes a slice for each axis."""

    shape: tuple[int, ...]
    dtype: np.dtype
    read: Callable[[Index], np.ndarray]
    #: The axes, where the file names them.
    axes: Optional[str] = None
    #: Gives a plain sequence of values another shape; None where the file has its own.
    fold: Optional[Callable[[tuple[int, ...]], "Stored"]] = None
    #: Says how the values were made complex, where that is an assumption.
    remark: str = ""

    def whole(self) -> np.ndarray:
        return self.read((slice(None),) * len(self.shape))


class KeptFile(io.FileIO):
    """A file that stays open for as long as an array refers to it."""

    def __del__(self) -> None:
        self.close()


def kept(file: IO[bytes]) -> KeptFile:
    """Outlives the closing of `file`, and reads it from the start."""
    file.seek(0)
    file.flush()
    return KeptFile(os.dup(file.fileno()))


def in_memory(values: np.ndarray) -> Stored:
    return Stored(values.shape, values.dtype, values.__getitem__)


def mapped(
    file: IO[bytes],
    dtype: Any,
    shape: tuple[int, ...],
    offset: int = 0,
    order: Literal["C", "F"] = "C",
) -> Stored:
    """Each read maps the file anew, so that what has been read does not stay in memory."""
    needed = math.prod(shape) * np.dtype(dtype).itemsize
    present = os.fstat(file.fileno()).st_size - offset
    if present < needed:
        raise ValueError(
            f"it is truncated: shape {shape} needs {needed} bytes, " f"and only {present} are there"
        )

    def read(index: Index) -> np.ndarray:
        if needed == 0:
            return np.empty(shape, dtype)[index]
        return np.array(np.memmap(file, dtype, "r", offset, shape, order)[index])

    return Stored(shape, np.dtype(dtype), read)


def spill(stream: IO[bytes]) -> IO[bytes]:
    """Unpacks a stream into a temporary file without a name."""
    with tempfile.TemporaryFile() as file:
        shutil.copyfileobj(stream, file)
        return kept(file)


def to_complex(real: np.ndarray, imaginary: np.ndarray) -> np.ndarray:
    values = real.astype(np.complex128)
    values.imag = imaginary
    return values
