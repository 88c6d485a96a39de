# SPDX-License-Identifier: GPL-3.0-or-later
"""The arrays in a file, by name. The format is told by content where it can be."""

import codecs
import contextlib
import csv
import lzma
import os
import re
import struct
import tarfile
import zipfile
import zlib
from dataclasses import replace
from tokenize import TokenError
from typing import IO, Any, Iterator

import numpy as np

from . import sigmf
from .stored import KeptFile, PathLike, Stored, in_memory, mapped, spill

HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
#: Raw samples have no signature, so they must not be mistaken for one of these.
SIGNED_SUFFIXES = (".npy", ".npz", ".h5", ".hdf5", ".hdf", ".he5")
UNREAD = {
    (".pkl", ".pickle", ".pt", ".pth"): "a pickle, which could run code",
    (".xls", ".xlsx", ".ods"): "a workbook",
    (".gz", ".xz", ".bz2", ".7z"): "compressed",
    (".wav", ".json", ".png", ".pdf", ".parquet"): "not of a format for channels",
}
DAMAGE = (
    EOFError,
    zipfile.BadZipFile,
    tarfile.TarError,
    zlib.error,
    lzma.LZMAError,
    struct.error,
    csv.Error,
    TokenError,
    SyntaxError,
    LookupError,
    TypeError,
    AttributeError,
    RuntimeError,
)


@contextlib.contextmanager
def reading(path: PathLike) -> Iterator[None]:
    """Turns whatever a library makes of a bad file into a ValueError that names it."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    except (OSError, *DAMAGE) as error:
        if getattr(error, "filename", None):
            raise
        raise ValueError(f"{path}: it is truncated or damaged: {error}") from None


def is_text(path: PathLike) -> bool:
    with open(path, "rb") as file:
        start = file.read(4096)
    if start.startswith((b"\x93NUMPY", b"PK", b"MATLAB")) or re.search(
        r"\.(sigmf[^/]*|mat|np[yz]|h5)$", os.fspath(path)
    ):
        return False
    printable = not start.translate(None, bytes(range(32, 127)) + b"\t\r\n")
    marked = start.startswith((codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    printable = printable or marked and sum(map(start.count, b"0123456789")) > len(start) // 8
    return bool(start) and (printable or os.fspath(path).lower().endswith(TEXT_SUFFIXES))


def sigmf_stem(path: PathLike) -> str:
    """Empty unless the path names a SigMF pair, by either file or by their stem."""
    stem = os.fspath(path).removesuffix(sigmf.META).removesuffix(sigmf.DATA)
    named = stem != os.fspath(path)
    return (
        stem
        if named == os.path.exists(path) and (named or os.path.exists(stem + sigmf.META))
        else ""
    )


def open_binary(path: PathLike) -> dict[str, Stored]:
    if sigmf_stem(path):
        return sigmf.open_pair(sigmf_stem(path))
    path, name = os.fspath(path), os.fspath(path).lower()
    with open(path, "rb") as file:
        start = file.read(520)
    if not start:
        raise ValueError("it is empty")
    if start.startswith(b"\x93NUMPY"):
        return {"": open_npy(KeptFile(path))}
    if ".sigmf" in os.path.basename(name) or start[257:262] == b"ustar":
        return sigmf.open_archive(path)
    for suffixes, reason in UNREAD.items():
        if name.endswith(suffixes):
            raise ValueError(f"it is {reason}; save the numbers as .npy, .mat, HDF5, SigMF or CSV")
    if start.startswith(b"PK\x03\x04"):
        return open_npz(path)
    if HDF5_SIGNATURE in (start[:8], start[512:]) or start.startswith(b"MATLAB 7.3"):
        return open_hdf5(path, start.startswith(b"MATLAB"))
    if start.startswith(b"MATLAB") or name.endswith(".mat"):
        return open_mat(path)
    if name.endswith(SIGNED_SUFFIXES):
        raise ValueError(
            f"it does not begin as a {os.path.splitext(name)[1]} file does: "
            "it is truncated, a pickle, or of another format"
        )
    return {"": open_raw(KeptFile(path))}


def open_npy(file: IO[bytes]) -> Stored:
    try:
        version = np.lib.format.read_magic(file)
        shape, fortran, dtype = (
            np.lib.format.read_array_header_1_0
            if version == (1, 0)
            else np.lib.format.read_array_header_2_0
        )(file)
    except ValueError as error:
        raise ValueError(f"its header is truncated or damaged: {error}") from None
    if dtype.hasobject:  # It is described, and never read.
        return Stored(shape, dtype, np.empty(0).__getitem__)
    return mapped(file, dtype, shape, file.tell(), "F" if fortran else "C")


def open_npz(path: str) -> dict[str, Stored]:
    with zipfile.ZipFile(path) as archive:
        return {
            name.removesuffix(".npy"): open_npy(spill(archive.open(name)))
            for name in archive.namelist()
            if name.endswith(".npy")
        }


def open_raw(file: IO[bytes]) -> Stored:
    size = os.fstat(file.fileno()).st_size
    if size % 8:
        raise ValueError(
            f"it is truncated, or not raw complex64: {size} bytes are not whole " "samples of 8"
        )
    # Another type of sample, read as floats, has exponents all over their range.
    parts = np.frombuffer(file.read(2**15), "<f4")
    exponents = np.frexp(parts[np.isfinite(parts) & (parts != 0)])[1]
    if np.mean(np.append(abs(exponents) > 80, False)) > 0.05:
        raise ValueError("it has no known signature, and its values are not those of raw complex64")
    return replace(
        mapped(file, "<c8", (size // 8,)),
        fold=lambda shape: mapped(file, "<c8", shape),
        remark="raw complex64",
    )


def open_mat(path: str) -> dict[str, Stored]:
    """Up to version 7, a file can only be read whole."""
    from scipy.io import loadmat, matlab

    def walk(name: str, value: Any) -> Iterator[tuple[str, Stored]]:
        if not isinstance(value, np.ndarray):
            return
        if value.dtype.names and value.size == 1:
            for field in value.dtype.names:
                yield from walk(f"{name}/{field}", value[field].item())
        elif value.dtype.hasobject and not value.dtype.names:
            for place, cell in enumerate(value.ravel("F"), 1):
                yield from walk(f"{name}/{place}", cell)
        else:
            yield name, in_memory(value)

    try:
        variables = loadmat(path, appendmat=False)
    except (ValueError, matlab.MatReadError) as error:
        raise ValueError(f"it is truncated or damaged: {error}") from None
    return dict(
        pair
        for name, value in variables.items()
        if not name.startswith("__")
        for pair in walk(name, value)
    )


def open_hdf5(path: str, from_matlab: bool) -> dict[str, Stored]:
    """MATLAB stores its axes in reverse, and a cell array as references."""
    import h5py

    file = h5py.File(path, "r")
    members: list[tuple[str, Any]] = []
    file.visititems(lambda name, data: None if name[0] == "#" else members.append((name, data)))
    found = {}
    for name, data in members:  # The list grows by the cells of each cell array.
        if not isinstance(data, h5py.Dataset) or data.shape is None:
            continue
        if not from_matlab:
            found[name] = Stored(data.shape, data.dtype, data.__getitem__)
        elif h5py.check_ref_dtype(data.dtype) and name.count("/") < 8:
            members += [
                (f"{name}/{place}", file[cell]) for place, cell in enumerate(data[...].ravel(), 1)
            ]
        else:
            found[name] = reversed_axes(data)
    return found


def reversed_axes(data: Any) -> Stored:
    return Stored(data.shape[::-1], data.dtype, lambda index: data[index[::-1]].T)
