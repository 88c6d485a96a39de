# SPDX-License-Identifier: GPL-3.0-or-later
"""The tags of a stream in a file: as SigMF annotations, or after a .npy array."""

import base64
import json
import os
import shutil
import tarfile
import tempfile
from dataclasses import dataclass
from typing import IO, Any, Iterator, Optional

import numpy as np

from . import sigmf
from .containers import NPY_SIGNATURE, npy_header, sigmf_stem

#: Those that hold until the next of their key.
STANDING_KEYS = ("layout", "drop", "statistics", "scheme")
#: All that a decoder needs.
KEYS = (*STANDING_KEYS, "no_report", "stamp")
NPY_HEADING = {"tuckercb:tags": sigmf.TAGS_VERSION}


@dataclass(frozen=True)
class SavedTag:
    slot: int
    user: int
    key: str
    #: Bytes, or anything that JSON holds.
    value: Any

    def annotation(self) -> dict[str, Any]:
        is_bytes = isinstance(self.value, bytes)
        return {
            "core:sample_start": self.slot,
            "core:sample_count": 1,
            "tuckercb:user": self.user,
            "tuckercb:tag": self.key,
            "tuckercb:bytes" if is_bytes else "tuckercb:value": (
                base64.b64encode(self.value).decode() if is_bytes else self.value
            ),
        }

    @staticmethod
    def from_annotation(fields: dict[str, Any]) -> "SavedTag":
        slot, user, key = (
            fields.get(name) for name in ("core:sample_start", "tuckercb:user", "tuckercb:tag")
        )
        if not (isinstance(slot, int) and isinstance(user, int) and isinstance(key, str)):
            raise ValueError("a saved tag lacks its slot, its user or its key")
        if "tuckercb:bytes" in fields:
            return SavedTag(slot, user, key, base64.b64decode(fields["tuckercb:bytes"], None, True))
        return SavedTag(slot, user, key, fields.get("tuckercb:value"))


class TagSpool:
    """Gathers tags on disk, since statistics can be far larger than their reports."""

    def __init__(self, folder: str) -> None:
        self._file = tempfile.TemporaryFile(dir=folder)

    def close(self) -> None:
        self._file.close()

    def add(self, tag: SavedTag) -> None:
        self._file.seek(0, os.SEEK_END)
        self._file.write(json.dumps(tag.annotation()).encode() + b"\n")

    def write_annotations(self, file: IO[str]) -> None:
        """The inside of a JSON list."""
        self._file.seek(0)
        for number, line in enumerate(self._file):
            file.write(("," if number else "") + "\n  " + line.decode().rstrip())

    def write_array(self, file: IO[bytes]) -> None:
        """A second array, of text: a heading, and then an annotation on each line."""
        heading = json.dumps(NPY_HEADING).encode() + b"\n"
        size = len(heading) + self._file.seek(0, os.SEEK_END)
        np.lib.format.write_array_header_1_0(
            file, {"descr": "|u1", "fortran_order": False, "shape": (size,)}
        )
        file.write(heading)
        self._file.seek(0)
        shutil.copyfileobj(self._file, file)


def saved_tags(path: str) -> Iterator[SavedTag]:
    """In the order of their slots. A file of another kind has none."""
    stem = sigmf_stem(path)
    if stem or path.endswith(sigmf.ARCHIVE):
        annotations = sigmf.annotations_of(stem + sigmf.META if stem else path)
        yield from (SavedTag.from_annotation(one) for one in annotations if "tuckercb:tag" in one)
    elif path.endswith(".npy"):
        with open(path, "rb") as file:
            yield from tags_after_array(file)


def saved_simulation(path: Any) -> Optional[dict[str, Any]]:
    """The `axes` and `flags` of a file from `simulate --save-channels`; None for any other."""
    try:
        tag = next(saved_tags(os.fspath(path)), None)
    except (OSError, ValueError, LookupError, TypeError, tarfile.TarError):
        return None  # Its reader names what is wrong with the file.
    if tag is None or tag.key != "simulation":
        return None
    value = tag.value if isinstance(tag.value, dict) else {}
    if not (isinstance(value.get("axes"), str) and isinstance(value.get("flags"), dict)):
        raise ValueError(f"{path}: its tag 'simulation' lacks the axes or the flags")
    return value


def tags_after_array(file: IO[bytes]) -> Iterator[SavedTag]:
    end = os.fstat(file.fileno()).st_size
    size = array_size(file)
    if os.pread(file.fileno(), 6, file.seek(size, os.SEEK_CUR)) != NPY_SIGNATURE:
        return
    if array_size(file) > end - file.tell():
        raise ValueError("its tags are truncated")
    heading = json.loads(file.readline())
    if not str(heading["tuckercb:tags"]).startswith("1."):
        raise ValueError(
            f"its tags are of version {heading['tuckercb:tags']}, "
            f"and this release reads {sigmf.TAGS_VERSION}"
        )
    yield from (SavedTag.from_annotation(json.loads(line)) for line in file)


def array_size(file: IO[bytes]) -> int:
    """Reads a .npy header, and gives the bytes that follow it."""
    shape, _, dtype = npy_header(file)
    return int(np.prod(shape)) * dtype.itemsize
