# SPDX-License-Identifier: GPL-3.0-or-later
"""Arrays that stay in their file until a part of them is asked for."""

import io
import math
import os
import shutil
import tempfile
from dataclasses import dataclass
from typing import IO, Any, Callable, Iterable, Literal, Optional, Union

import numpy as np

MOST_RECEIVERS = 4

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
    #: A plain sequence of values, which the file gives no shape.
    is_stream: bool = False
    #: What the reader assumed or left out.
    remark: str = ""
    #: Why it must not be read unless the axes are named.
    doubt: str = ""
    #: The file itself says that the values are real.
    is_declared_real: bool = False
    #: MATLAB leaves out axes of size 1 at the end.
    is_from_matlab: bool = False
    #: So many of the first axes run over cells or members.
    stacked: int = 0
    #: A link to another array, or a member of a stack. It is read only when asked for by name.
    is_hidden: bool = False
    #: Along these axes the members of a stack differ in size, and are padded with zeros.
    padded: tuple[int, ...] = ()
    #: What was never written reads as NaN.
    has_fill: bool = False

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
    present = size_of_file(file) - offset
    if present < needed:
        raise ValueError(
            f"it is truncated: shape {shape} needs {needed} bytes, " f"and only {present} are there"
        )

    def read(index: Index) -> np.ndarray:
        if needed == 0:
            return np.empty(shape, dtype)[index]
        return np.array(np.memmap(file, dtype, "r", offset, shape, order)[index])

    return Stored(shape, np.dtype(dtype), read)


def remarks(*texts: str) -> str:
    return "; ".join(dict.fromkeys(filter(None, texts)))


def size_of_file(file: IO[bytes]) -> int:
    return os.fstat(file.fileno()).st_size


def gather(file: IO[bytes], segments: Iterable[tuple[int, int]]) -> IO[bytes]:
    """Joins the segments, each from a start to an end, in a temporary file without a name."""
    with tempfile.TemporaryFile() as joined:
        for start, end in segments:
            for at in range(start, min(end, size_of_file(file)), 2**20):
                joined.write(os.pread(file.fileno(), min(2**20, end - at), at))
        return kept(joined)


def spill(stream: IO[bytes]) -> IO[bytes]:
    """Unpacks a stream into a temporary file without a name."""
    with tempfile.TemporaryFile() as file:
        shutil.copyfileobj(stream, file)
        return kept(file)


def to_complex(real: np.ndarray, imaginary: np.ndarray) -> np.ndarray:
    values = real.astype(np.complex128)
    values.imag = imaginary
    return values
