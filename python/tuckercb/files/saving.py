# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes arrays as .npy or SigMF, slot by slot, and reads them back."""

import contextlib
import hashlib
import json
import math
import os
import shutil
import tarfile
import weakref
from typing import Any, Callable, Optional, Sequence

import numpy as np

from . import sigmf
from .containers import open_binary, reading
from .saved_tags import SavedTag, TagSpool
from .stored import PathLike

SUFFIXES = (".npy", sigmf.META, sigmf.DATA, sigmf.ARCHIVE)
DATATYPES = {
    "complex64": "cf32_le",
    "complex128": "cf64_le",
    "float32": "rf32_le",
    "float64": "rf64_le",
    "uint8": "ru8",
}


def pack(folder: str, path: str) -> None:
    """Makes an archive of a pair's folder. The last one stays until this one is whole."""

    def readable(member: tarfile.TarInfo) -> tarfile.TarInfo:
        member.mode = 0o755 if member.isdir() else 0o644
        return member

    unfinished = os.path.join(folder, "archive")
    with tarfile.open(unfinished, "w", format=tarfile.PAX_FORMAT) as archive:
        archive.add(folder, os.path.basename(sigmf.stem_in(folder)), filter=readable)
    os.replace(unfinished, path)


def channel_axes(users: int, items: Any) -> tuple[tuple[int, ...], str]:
    """The shape of a slot of these users' items, and the axes of a file of such slots."""
    inner = {"rx": items.receivers, "subband": items.subbands}
    inner = {name: size for name, size in inner.items() if size > 1}
    return (users, *inner.values(), items.antennas), ",".join(["slot", "user", *inner, "antenna"])


class ArrayWriter:
    """Appends items to a .npy file, a SigMF pair or an archive. After `flush`, the file is whole.
    If the writer is killed, its items can still be read."""

    def __init__(
        self, path: PathLike, dtype: Any, item_shape: Sequence[int], axes: Optional[str] = None
    ) -> None:
        self._path = path = os.fspath(path)
        self._dtype, self._item_shape = np.dtype(dtype).newbyteorder("<"), tuple(item_shape)
        self._axes, self._count, self._hash = axes, 0, hashlib.sha512()
        if not path.endswith(SUFFIXES):
            raise ValueError(f"{path}: the name must end in one of {', '.join(SUFFIXES)}")
        if self._dtype.name not in DATATYPES:
            raise ValueError(f"{path}: {self._dtype} is not one of {', '.join(DATATYPES)}")
        self._has_drops = "drop" in (axes or "")
        self._is_npy = path.endswith(".npy")
        self._stem = path.removesuffix(sigmf.META).removesuffix(sigmf.DATA)
        self._folder = sigmf.folder_of(path) if path.endswith(sigmf.ARCHIVE) else ""
        if self._folder:
            with contextlib.suppress(FileExistsError):
                os.mkdir(self._folder)
            self._stem = sigmf.stem_in(self._folder)
        self._file = open(path if self._is_npy else self._stem + sigmf.DATA, "wb")
        self._tags: Optional[TagSpool] = None
        self._tidy: Callable[[], Any] = lambda: None
        self._describe(is_whole=False)

    def __len__(self) -> int:
        return self._count

    def add_tag(self, tag: SavedTag) -> None:
        """In the order of their slots."""
        if self._tags is None:
            self._tags = TagSpool(os.path.dirname(os.path.abspath(self._file.name)))
        self._tags.add(tag)
        self._has_drops |= tag.key == "simulation"

    def append(self, items: np.ndarray) -> None:
        data = np.ascontiguousarray(items, self._dtype).reshape(-1, *self._item_shape)
        if self._is_whole:
            self._describe(is_whole=False)
        self._file.write(data.tobytes())
        self._hash.update(data.tobytes())
        self._count += len(data)
        if self._is_npy:
            self._describe(is_whole=False)
        self._file.flush()

    def flush(self) -> None:
        self._describe(is_whole=True)
        if self._folder:
            pack(self._folder, self._path)
            self._tidy = weakref.finalize(self, shutil.rmtree, self._folder, True)

    def _describe(self, is_whole: bool) -> None:
        """Writes the header or the metadata, and the tags."""
        self._is_whole = is_whole
        if isinstance(self._tidy, weakref.finalize):
            self._tidy.detach()
        if self._is_npy:  # NumPy leaves room in the header for the first axis to grow.
            self._file.seek(0)
            shape = (self._count, *self._item_shape)
            np.lib.format.write_array_header_1_0(
                self._file, {"descr": self._dtype.str, "fortran_order": False, "shape": shape}
            )
            end = self._file.seek(math.prod(shape) * self._dtype.itemsize, os.SEEK_CUR)
            if self._tags:  # They follow the items, so further items take their place.
                self._file.truncate()
                if is_whole:
                    self._tags.write_array(self._file)
                    self._file.seek(end)
        else:
            with open(self._stem + sigmf.META, "w") as file:
                text = json.dumps(self._meta(), indent=1)
                file.write(text.removesuffix("]\n}"))  # It ends with the empty annotations.
                if self._tags:
                    self._tags.write_annotations(file)
                file.write("]\n}")
        self._file.flush()

    def __del__(self) -> None:
        if hasattr(self, "_tags"):
            self._release()

    def _release(self) -> None:
        with contextlib.suppress(OSError):  # `flush` has said that already.
            self._file.close()
        if self._tags:
            self._tags.close()

    def close(self) -> None:
        self.flush()
        self._release()
        self._tidy()

    def _meta(self) -> dict[str, Any]:
        version = sigmf.TAGS_VERSION if self._tags else sigmf.EXTENSION_VERSION
        if "rx" in (self._axes or ""):
            version = sigmf.RX_VERSION
        if self._has_drops:
            version = sigmf.DROPS_VERSION
        fields = {
            "core:datatype": DATATYPES[self._dtype.name],
            "core:version": "1.0.0",
            "core:num_channels": math.prod(self._item_shape),
            "core:recorder": "gr-tuckercb",
            "core:extensions": [{"name": "tuckercb", "version": version, "optional": True}],
            "tuckercb:item_shape": self._item_shape,
        }
        if (
            self._is_whole and self._count
        ):  # Until then, a writer that is killed would leave a wrong one.
            fields["core:sha512"] = self._hash.hexdigest()
        if self._axes:
            fields["tuckercb:axes"] = self._axes
        return {"global": fields, "captures": [{"core:sample_start": 0}], "annotations": []}


def save_array(path: PathLike, values: Any, axes: Optional[str] = None) -> None:
    """Saves channels, beams, reports or results as .npy, a SigMF pair or a .sigmf archive.

    SigMF's samples run along the first axis. It also keeps `axes` for `load_channels`.
    """
    values = np.atleast_1d(values)
    writer = ArrayWriter(path, values.dtype, values.shape[1:], axes)
    writer.append(values)
    writer.close()


def load_array(path: PathLike) -> np.ndarray:
    """Reads back whatever `save_array` or `recording_sink` wrote, whole."""
    with reading(path):
        arrays = list(open_binary(path).values())
        if len(arrays) != 1 or arrays[0].dtype.hasobject:
            raise ValueError("it does not hold a single array of numbers")
        return arrays[0].whole().astype(arrays[0].dtype)
