# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads SigMF recordings: pairs of files, collections and archives."""

import contextlib
import hashlib
import json
import math
import os
import re
import tarfile
import zipfile
from dataclasses import replace
from typing import IO, Any, Callable, Iterator

import numpy as np

from . import raw, views
from .signatures import refuse_pointer
from .stored import KeptFile, Stored, gather, mapped, remarks, size_of_file, spill

META, DATA, COLLECTION, ARCHIVE = ".sigmf-meta", ".sigmf-data", ".sigmf-collection", ".sigmf"
DATATYPE = re.compile(r"([cr])(f32|f64|[iu](?:8|16|32))(?:_([lb])e)?")
#: Of the `tuckercb` extension, which holds an item's shape and the names of the axes.
EXTENSION_VERSION = "1.0.0"
#: Of a recording that also has the tags of a report stream.
TAGS_VERSION = "1.1.0"
#: Of one whose axes include `rx`.
RX_VERSION = "1.2.0"
#: Of one whose axes include `drop`, or that has the tag `simulation`.
DROPS_VERSION = "1.3.0"


def folder_of(archive: str) -> str:
    """Where an archive's pair lies while it is written, and stays if its writer is killed."""
    return archive + ".unpacked"


def stem_in(folder: str) -> str:
    return os.path.join(folder, os.path.basename(folder).removesuffix(folder_of(ARCHIVE)))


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
    with open(data, "rb") as file:
        refuse_pointer(file.read(200), os.path.basename(data))
    return {"": samples(meta, KeptFile(data))}


def members_of(text: bytes, member: Callable[[str], Stored]) -> dict[str, Stored]:
    """A collection's recordings by their numbers, so that they stack."""
    try:
        streams = json.loads(text)["collection"]["core:streams"]
    except (ValueError, KeyError) as error:
        raise ValueError(f"it is truncated, or no collection with core:streams: {error}") from None
    found = [member(one["name"] if isinstance(one, dict) else one[0]) for one in streams]
    lengths = sorted({one.shape[0] for one in found})
    if len(lengths) > 1 and lengths[0]:
        words = f"its recordings have up to {lengths[-1]} samples, and are cut to the shortest"
        found = [replace(views.select(one, 0, range(lengths[0])), remark=words) for one in found]
    return {str(place): one for place, one in enumerate(found, 1)}


def open_collection(path: str) -> dict[str, Stored]:
    folder = os.path.dirname(path)
    with open(path, "rb") as file:
        return members_of(file.read(), lambda name: open_pair(os.path.join(folder, name))[""])


@contextlib.contextmanager
def archive_members(path: str) -> Iterator[tuple[list[str], Callable[[str], Any]]]:
    """Members are read where they lie; none is written under its own name."""
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as packed:
            yield packed.namelist(), packed.open
        return
    try:
        archive = tarfile.open(path)
    except tarfile.ReadError:
        raise ValueError("it is truncated, or no SigMF archive: neither tar nor zip") from None
    with archive:
        yield [one.name for one in archive if one.isfile()], archive.extractfile


def open_archive(path: str) -> dict[str, Stored]:
    with archive_members(path) as (names, member):
        stems = [
            name.removesuffix(META)
            for name in names
            if name.endswith(META) and name.removesuffix(META) + DATA in names
        ]
        if not stems:
            raise ValueError(f"the archive holds no pair of {META} and {DATA}; is it truncated?")
        found = {
            os.path.basename(stem): samples(
                parse_meta(member(stem + META).read()), spill(member(stem + DATA))
            )
            for stem in stems
        }
        for name in (name for name in names if name.endswith(COLLECTION) and len(found) > 1):
            members = members_of(member(name).read(), lambda own: found[os.path.basename(own)])
            return {**{key: replace(one, is_hidden=True) for key, one in found.items()}, **members}
        return found


def annotations_of(path: str) -> list[dict[str, Any]]:
    """Of a metadata file, or of an archive's first recording."""
    if path.endswith(META):
        with open(path, "rb") as file:
            text = file.read()
    else:
        with archive_members(path) as (names, member):
            text = member(next(name for name in names if name.endswith(META))).read()
    return list(parse_meta(text).get("annotations", []))


def parse_meta(text: bytes) -> dict[str, Any]:
    refuse_pointer(text)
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
                f"and this release reads {DROPS_VERSION}"
            )
    return meta


def sha512_of(file: IO[bytes]) -> str:
    digest = hashlib.sha512()
    while block := file.read(2**20):
        digest.update(block)
    return digest.hexdigest()


def segments(captures: list[Any], sample_bytes: int, end: int) -> list[tuple[int, int]]:
    """Where the samples lie between the captures' headers."""
    found, headers = [(0, end)], 0
    for place, capture in enumerate(captures):
        if size := capture.get("core:header_bytes", 0):
            at = headers + bool(place) * capture["core:sample_start"] * sample_bytes
            found[-1:] = [(found[-1][0], at), (at + size, end)]
            headers += size
    return [(start, stop) for start, stop in found if start < stop] or [(0, 0)]


def samples(meta: dict[str, Any], file: IO[bytes]) -> Stored:
    fields = meta["global"]
    datatype = DATATYPE.fullmatch(fields["core:datatype"])
    if not datatype:
        raise ValueError(f"its core:datatype '{fields['core:datatype']}' is not one of SigMF's")
    channels = fields.get("core:num_channels", 1)
    if not isinstance(channels, int) or channels < 1:
        raise ValueError(f"its core:num_channels is {channels!r}")
    if (digest := fields.get("core:sha512", "").lower()) and sha512_of(file) != digest:
        raise ValueError("its samples fail their SHA-512: they are truncated or changed")
    is_complex = datatype[1] == "c"
    part = np.dtype(
        f"{'>' if datatype[3] == 'b' else '<'}{datatype[2][0]}{int(datatype[2][1:]) // 8}"
    )
    sample_bytes = channels * part.itemsize * (1 + is_complex)
    end = size_of_file(file) - fields.get("core:trailing_bytes", 0)
    own = segments(meta.get("captures") or [], sample_bytes, end)
    if len(own) > 1:
        file = gather(file, own)
        own = [(0, size_of_file(file))]
    start, end = own[0]
    if is_complex:
        stored = raw.samples(file, part, channels, start, end)
    else:
        shape = ((end - start) // sample_bytes, channels)[: 1 + (channels > 1)]
        stored = replace(
            mapped(file, part, shape, start),
            remark=f"SigMF's {fields['core:datatype']}",
            is_declared_real=True,
        )
    unknown = [
        f"it requires the extension {one.get('name')}, which is not known here and may change "
        "what the samples mean"
        for one in fields.get("core:extensions", [])
        if one.get("name") != "tuckercb" and one.get("optional") is False
    ]
    stored = replace(stored, remark=remarks(stored.remark, *unknown))
    if "tuckercb:item_shape" not in fields:
        return replace(stored, axes="slot,antenna" if channels > 1 else None)
    item = tuple(fields["tuckercb:item_shape"])
    if math.prod(item) != channels:
        raise ValueError(f"its item shape {item} is not its {channels} channels")
    if channels == 1:
        stored = views.split(stored, 0, (stored.shape[0], *item))
    else:
        stored = views.split(stored, 1, item)
    return replace(stored, axes=fields.get("tuckercb:axes"), is_stream=False)
