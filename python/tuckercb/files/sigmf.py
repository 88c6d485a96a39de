# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads SigMF recordings: pairs of files, and archives."""

import hashlib
import json
import math
import os
import re
import tarfile
import zipfile
from dataclasses import replace
from typing import IO, Any

import numpy as np

from .stored import Index, KeptFile, Stored, mapped, spill, to_complex

META, DATA = ".sigmf-meta", ".sigmf-data"
#: Of the `tuckercb` extension, which holds an item's shape and the names of the axes.
EXTENSION_VERSION = "1.0.0"
#: Of a recording that also has the tags of a report stream.
TAGS_VERSION = "1.1.0"
#: Of one whose axes include `rx`.
RX_VERSION = "1.2.0"


def open_pair(stem: str) -> dict[str, Stored]:
    if not os.path.exists(stem + META):
        raise ValueError(f"its metadata, {os.path.basename(stem)}{META}, is missing")
    with open(stem + META, "rb") as file:
        meta = parse_meta(file.read())
    own_name = meta["global"].get("core:dataset")
    data = (
        os.path.join(os.path.dirname(stem), os.path.basename(own_name)) if own_name else stem + DATA
    )
    if not os.path.exists(data):
        raise ValueError(f"its samples, {os.path.basename(data)}, are missing")
    return {"": samples(meta, KeptFile(data))}


def open_archive(path: str) -> dict[str, Stored]:
    """Members are read where they lie; none is written under its own name."""
    archive: Any = zipfile.ZipFile(path) if zipfile.is_zipfile(path) else tarfile.open(path)
    with archive:
        if isinstance(archive, zipfile.ZipFile):
            names, member = archive.namelist(), archive.open
        else:
            names, member = [one.name for one in archive if one.isfile()], archive.extractfile
        stems = [
            name.removesuffix(META)
            for name in names
            if name.endswith(META) and name.removesuffix(META) + DATA in names
        ]
        if not stems:
            raise ValueError(f"the archive holds no pair of {META} and {DATA}; is it truncated?")
        return {
            os.path.basename(stem): samples(
                parse_meta(member(stem + META).read()), spill(member(stem + DATA))
            )
            for stem in stems
        }


def parse_meta(text: bytes) -> dict[str, Any]:
    try:
        meta = json.loads(text)
    except ValueError as error:
        raise ValueError(f"its metadata is truncated or not JSON: {error}") from None
    if not isinstance(meta, dict) or "core:datatype" not in meta.get("global", {}):
        raise ValueError("its metadata has no global core:datatype")
    for extension in meta["global"].get("core:extensions", []):
        if extension.get("name") == "tuckercb" and not extension["version"].startswith("1."):
            raise ValueError(
                f"it has version {extension['version']} of the tuckercb extension, "
                f"and this release reads {RX_VERSION}"
            )
    return meta


def samples(meta: dict[str, Any], file: IO[bytes]) -> Stored:
    facts, captures = meta["global"], meta.get("captures") or [{}]
    datatype = re.fullmatch(r"([cr])(f32|f64|[iu](?:8|16|32))(?:_([lb])e)?", facts["core:datatype"])
    if not datatype:
        raise ValueError(f"its core:datatype '{facts['core:datatype']}' is not one of SigMF's")
    if any(capture.get("core:header_bytes") for capture in captures[1:]):
        raise ValueError("it has headers between its captures; save it as a conforming dataset")
    channels = facts.get("core:num_channels", 1)
    if not isinstance(channels, int) or channels < 1:
        raise ValueError(f"its core:num_channels is {channels!r}")
    bits, parts = int(datatype[2][1:]), 2 if datatype[1] == "c" else 1
    dtype = np.dtype(f"{'>' if datatype[3] == 'b' else '<'}{datatype[2][0]}{bits // 8}")
    offset = captures[0].get("core:header_bytes", 0)
    size = os.fstat(file.fileno()).st_size - offset - facts.get("core:trailing_bytes", 0)
    count, spare = divmod(size, channels * parts * dtype.itemsize)
    if spare or count < 0:
        raise ValueError(
            f"it is truncated: {size} bytes are not whole samples of {channels} "
            f"channels of {facts['core:datatype']}"
        )
    digest = facts.get("core:sha512", "").lower()
    if digest and hashlib.file_digest(file, "sha512").hexdigest() != digest:  # type: ignore
        raise ValueError("its samples fail their SHA-512: they are truncated or changed")

    def folded(shape: tuple[int, ...]) -> Stored:
        if parts == 1:
            return mapped(file, dtype, shape, offset)
        pairs = mapped(file, dtype, (*shape, 2), offset)

        def read(index: Index) -> np.ndarray:
            values = pairs.read((*index, slice(None)))
            if dtype.kind != "f":
                values = values / 2 ** (bits - 1) - (dtype.kind == "u")
            return to_complex(values[..., 0], values[..., 1])

        return Stored(shape, np.dtype("c8" if dtype.name == "float32" else "c16"), read)

    if "tuckercb:item_shape" in facts:
        item = tuple(facts["tuckercb:item_shape"])
        if math.prod(item) != channels:
            raise ValueError(f"its item shape {item} is not its {channels} channels")
        stored = replace(folded((count, *item)), axes=facts.get("tuckercb:axes"))
    elif channels == 1:
        stored = replace(folded((count,)), fold=folded)
    else:
        stored = replace(folded((count, channels)), axes="slot,antenna")
    return stored if parts == 2 else replace(stored, remark=f"SigMF's {facts['core:datatype']}")
