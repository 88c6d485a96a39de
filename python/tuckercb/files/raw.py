# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples as GNU Radio's File Sink and File Meta Sink write them."""

import os
import re
from dataclasses import replace
from typing import IO, Any, Iterator, Optional

import numpy as np

from . import views
from .stored import KeptFile, Stored, gather, mapped, remarks, size_of_file

#: The types of a file without a header, by the names that choose them.
RAW_TYPES = {"complex64": "<f4", "complex128": "<f8", "int16": "<i2", "int8": "i1", "uint8": "u1"}
#: A serialized dictionary begins so.
META_SIGNATURE = b"\x09\x07\x02\x00"
#: The fixed part of a header has so many bytes. An entry is a key, and then one of PMT's true,
#: false, int32 or uint64.
META_LENGTH = 149
META_ENTRY = re.compile(rb"(?s)(strt|bytes|cplx|type|size)(\x00|\x01|\x03.{4}|\x0b.{8})")
#: By GNU Radio's gr_file_types.
META_TYPES = {0: "i1", 1: "<i2", 2: "<i4", 5: "<f4", 6: "<f8"}


def samples(file: IO[bytes], part: Any, width: int, offset: int = 0, end: int = 0) -> Stored:
    """Rows of `width` pairs of real and imaginary part, up to the last whole one. Whole numbers
    are scaled to within 1. A width of 1 gives a stream."""
    part = np.dtype(part)
    count, spare = divmod(max(0, (end or size_of_file(file)) - offset), 2 * width * part.itemsize)
    shape = (count,) if width == 1 else (count, width)
    values = mapped(file, part, (*shape, 2), offset)
    if part.kind != "f":
        scale = 2.0 ** (8 * part.itemsize - 1)
        values = views.changed(values, lambda block: block / scale - (part.kind == "u"))
    return replace(
        views.from_parts(values, len(shape)),
        dtype=np.dtype("c8" if part.name == "float32" else "c16"),
        is_stream=width == 1,
        remark=f"it is truncated, and its last {spare} bytes are left out" * bool(spare),
    )


def looks_misread(values: np.ndarray) -> bool:
    """Bytes of another type give floats of every size, or parts that are unlike each other.

    A whole number in double precision leaves its first four bytes zero.
    """
    filled = values[values != 0]
    if filled.size >= 16 and np.mean(filled.real == 0) > 0.4 + np.mean(filled.imag == 0):
        return True
    parts = [part[np.isfinite(part) & (part != 0)] for part in (values.real, values.imag)]
    real, imaginary = (np.frexp(part)[1] for part in parts)
    if min(real.size, imaginary.size) < 16:
        return False
    spreads = [np.subtract(*np.quantile(own, (0.9, 0.1))) for own in (real, imaginary)]
    return bool(max(spreads) > 60)


def fits_type(file: IO[bytes], name: str) -> bool:
    stored = samples(file, RAW_TYPES[name], 1)
    starts = range(0, max(1, stored.shape[0]), max(1024, stored.shape[0] // 16))
    with np.errstate(invalid="ignore"):
        values = np.concatenate([stored.read((slice(at, at + 1024),)) for at in starts])
        values = values[np.isfinite(values) & (values != 0)]
    exponents = np.frexp(values.view(float))[1]
    is_wild = np.mean(np.append(abs(exponents) > 80, False)) > 0.05
    return not (is_wild or looks_misread(values))


def open_raw(path: str, kind: Optional[str]) -> Stored:
    file = KeptFile(path)
    if kind not in RAW_TYPES:
        kind = "complex64"
        if not fits_type(file, kind):
            doubles = fits_type(file, "complex128")
            raise ValueError(
                "it has no known signature, and its values are not those of raw complex64"
                + (" but of complex128; read it with --variable complex128" * doubles)
                + f"; name its type with --variable: {', '.join(RAW_TYPES)}" * (not doubles)
            )
        if size_of_file(file) % 8:
            raise ValueError(
                f"it is truncated, or not raw complex64: {size_of_file(file)} bytes are not whole "
                "samples of 8; --variable complex64 reads the whole ones"
            )
    stream = samples(file, RAW_TYPES[kind], 1)
    return replace(stream, remark=remarks(f"raw {kind}", stream.remark))


def meta_headers(file: IO[bytes], is_inline: bool) -> Iterator[tuple[dict[str, Any], int, int]]:
    """Each segment's header, and where its samples would begin and end."""
    at, end = 0, size_of_file(file)
    while at + META_LENGTH <= end:
        text = os.pread(file.fileno(), META_LENGTH, at)
        header = {
            key.decode(): int.from_bytes(value[1:], "big") if value[1:] else value == b"\x00"
            for key, value in META_ENTRY.findall(text)
        }
        if not text.startswith(META_SIGNATURE) or len(header) < 5:
            raise ValueError(f"it is truncated or damaged: no header begins at byte {at}")
        start = at + max(header["strt"], META_LENGTH)
        # A writer that is killed leaves the size of its last segment at 0.
        is_open = not header["bytes"] and os.pread(file.fileno(), 4, start) != META_SIGNATURE
        at = start if not is_inline else end if is_open else start + header["bytes"]
        yield header, start, at


def open_meta(path: str, is_inline: bool) -> Stored:
    """The headers are in the file, or beside it in PATH.hdr."""
    with KeptFile(path if is_inline else path + ".hdr") as file:
        segments = list(meta_headers(file, is_inline))
        if not segments:
            raise ValueError("its File Meta Sink header is truncated")
        data = gather(file, (one[1:] for one in segments)) if is_inline else KeptFile(path)
        is_cut = is_inline and segments[-1][2] != size_of_file(file)
    header = segments[0][0]
    if not header["cplx"] or header["type"] not in META_TYPES:
        raise ValueError("its File Meta Sink header says that the values are not complex")
    own = np.dtype(META_TYPES[header["type"]])
    stored = samples(data, own, max(1, header["size"] // (2 * own.itemsize)))
    cut = stored.remark or "it is truncated" * is_cut
    return replace(stored, remark=remarks("from a File Meta Sink", cut))
