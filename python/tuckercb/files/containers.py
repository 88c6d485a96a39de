# SPDX-License-Identifier: GPL-3.0-or-later
"""The arrays in a file, by name. The format is told by content where it can be."""

import codecs
import contextlib
import csv
import lzma
import math
import os
import re
import struct
import tarfile
import zipfile
import zlib
from dataclasses import replace
from tokenize import TokenError
from typing import IO, Iterator, Optional

import numpy as np

from . import raw, scientific, sigmf
from .signatures import refuse_pointer, refuse_unread
from .stored import KeptFile, PathLike, Stored, mapped, size_of_file, spill

HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
NPY_SIGNATURE = b"\x93NUMPY"
TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
#: Raw samples have no signature, so they must not be mistaken for one of these.
SIGNED_SUFFIXES = (".npy", ".npz", ".h5", ".hdf5", ".hdf", ".he5", ".nc")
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
    OverflowError,
)


@contextlib.contextmanager
def reading(path: PathLike) -> Iterator[None]:
    """Turns whatever a library makes of a bad file into a ValueError that names it."""
    try:
        yield
    except ValueError as error:
        if isinstance(error, UnicodeError):
            raise ValueError(f"{path}: it is truncated or damaged: {error}") from None
        error.args = (f"{path}: {error}",)
        raise error.with_traceback(None) from None
    except (OSError, *DAMAGE) as error:
        if getattr(error, "filename", None):
            raise
        raise ValueError(f"{path}: it is truncated or damaged: {error}") from None


def is_text(path: PathLike) -> bool:
    with open(path, "rb") as file:
        start = file.read(4096)
    refuse_unread(start)
    if start.startswith((NPY_SIGNATURE, b"PK", b"MATLAB", b"CDF\x01", b"CDF\x02")) or re.search(
        r"\.(sigmf[^/]*|mat|np[yz]|h5|nc)$", os.fspath(path)
    ):
        return False
    printable = not start.translate(None, bytes(range(32, 127)) + b"\t\r\n")
    marked = start.startswith((codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    printable = printable or marked and sum(map(start.count, b"0123456789")) > len(start) // 8
    return bool(start) and (printable or os.fspath(path).lower().endswith(TEXT_SUFFIXES))


def sigmf_stem(path: PathLike) -> str:
    """Empty unless the path names a SigMF pair, by either file or by their stem."""
    for folder in (os.fspath(path).rstrip("/"), sigmf.folder_of(os.fspath(path))):
        if folder.endswith(sigmf.folder_of(sigmf.ARCHIVE)) and os.path.isdir(folder):
            return sigmf.stem_in(folder)
    stem = os.fspath(path).removesuffix(sigmf.META).removesuffix(sigmf.DATA)
    named = stem != os.fspath(path)
    return (
        stem
        if named == os.path.exists(path) and (named or os.path.exists(stem + sigmf.META))
        else ""
    )


def is_hdf5(path: str) -> bool:
    """Its signature follows a user block of 0, 512, 1024, ... bytes."""
    with open(path, "rb") as file:
        places = [0, *(2**power for power in range(9, size_of_file(file).bit_length()))]
        return any(os.pread(file.fileno(), 8, place) == HDF5_SIGNATURE for place in places)


def open_binary(path: PathLike, raw_type: Optional[str] = None) -> dict[str, Stored]:
    """`raw_type` is that of the samples, if the file has no header."""
    if sigmf_stem(path):
        return sigmf.open_pair(sigmf_stem(path))
    path, name = os.fspath(path), os.fspath(path).lower()
    with open(path, "rb") as file:
        start = file.read(520)
    if not start:
        raise ValueError("it is empty")
    refuse_pointer(start)
    if start.startswith(NPY_SIGNATURE):
        return {"": open_npy(KeptFile(path))}
    if name.endswith(sigmf.COLLECTION):
        return sigmf.open_collection(path)
    if ".sigmf" in os.path.basename(name) or start[257:262] == b"ustar":
        return sigmf.open_archive(path)
    for suffixes, reason in UNREAD.items():
        if name.endswith(suffixes):
            raise ValueError(f"it is {reason}; save the numbers as .npy, .mat, HDF5, SigMF or CSV")
    if start.startswith(b"PK\x03\x04"):
        return open_npz(path)
    if start.startswith((b"CDF\x01", b"CDF\x02")):
        return scientific.open_netcdf(path)
    if is_hdf5(path) or start.startswith(b"MATLAB 7.3"):
        return scientific.open_hdf5(path, start.startswith(b"MATLAB"))
    if start.startswith(b"MATLAB") or name.endswith(".mat"):
        return scientific.open_mat(path)
    if name.endswith(SIGNED_SUFFIXES):
        raise ValueError(
            f"it does not begin as a {os.path.splitext(name)[1]} file does: "
            "it is truncated, a pickle, or of another format"
        )
    is_inline = start.startswith(raw.META_SIGNATURE)
    if is_inline and path.endswith(".hdr"):
        path, is_inline = path.removesuffix(".hdr"), False
    if is_inline or os.path.exists(path + ".hdr") and not raw_type:
        return {"": raw.open_meta(path, is_inline)}
    return {raw_type if raw_type in raw.RAW_TYPES else "": raw.open_raw(path, raw_type)}


def npy_header(file: IO[bytes]) -> tuple[tuple[int, ...], bool, np.dtype]:
    """The shape, whether the order is Fortran's, and the type."""
    npy = np.lib.format
    try:
        is_first = npy.read_magic(file) == (1, 0)
        return (npy.read_array_header_1_0 if is_first else npy.read_array_header_2_0)(file)
    except ValueError as error:
        raise ValueError(f"its header is truncated or damaged: {error}") from None


def open_npy(file: IO[bytes]) -> Stored:
    shape, fortran, dtype = npy_header(file)
    if dtype.hasobject:  # It is described, and never read.
        return Stored(shape, dtype, np.empty(0).__getitem__)
    start, item = file.tell(), math.prod(shape[1:]) * dtype.itemsize
    if shape and item and not fortran:  # A writer that is killed leaves its count behind.
        count = (size_of_file(file) - start) // item
        if (
            count > shape[0]
            and os.pread(file.fileno(), 6, start + shape[0] * item) != NPY_SIGNATURE
        ):
            whole = mapped(file, dtype, (count, *shape[1:]), start)
            return replace(whole, remark=f"its writer did not finish, and left {count} slots")
    return mapped(file, dtype, shape, start, "F" if fortran else "C")


def open_npz(path: str) -> dict[str, Stored]:
    with zipfile.ZipFile(path) as archive:
        return {
            name.removesuffix(".npy"): open_npy(spill(archive.open(name)))
            for name in archive.namelist()
            if name.endswith(".npy")
        }
