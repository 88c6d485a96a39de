# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads the reports that the Recording Sink saved."""

import os
from typing import Iterator, Optional

import numpy as np

from .containers import open_binary, reading
from .folders import members_of
from .saved_tags import SavedTag, saved_tags
from .stored import PathLike, Stored


class SavedReports:
    """Bytes of shape (slots, users, length) or (slots, users, subbands, length), and tags."""

    receivers = 1

    def __init__(self, path: PathLike, stored: Stored) -> None:
        self._path, self._stored = os.fspath(path), stored
        self.slots, self.users = stored.shape[:2]
        self.subbands = stored.shape[2] if len(stored.shape) == 4 else 1
        self.length = stored.shape[-1]
        self.chunk_slots = max(1, 2**16 // (self.users * self.subbands * self.length))
        with reading(path):  # A damaged tag is named now, not in the middle of a run.
            slots = [tag.slot for tag in saved_tags(self._path)]
            if slots != sorted(slots):
                raise ValueError("its tags are not in the order of their slots")

    def read(self, user: int, start: int, stop: int) -> np.ndarray:
        rest = (slice(None),) * (len(self._stored.shape) - 2)
        return self._stored.read((slice(start, stop), slice(user, user + 1), *rest))

    def tags(self, user: int) -> Iterator[SavedTag]:
        return (tag for tag in saved_tags(self._path) if tag.user == user)


def load_reports(path: PathLike) -> Optional[SavedReports]:
    """None for a file that holds something else."""
    if not os.fspath(path).endswith((".npy", ".sigmf", ".sigmf-meta", ".sigmf-data")):
        return None
    with reading(path):
        if members_of(path):
            return None
        arrays = list(open_binary(path).values())
    if len(arrays) != 1 or arrays[0].dtype != np.uint8 or len(arrays[0].shape) not in (3, 4):
        return None
    return SavedReports(path, arrays[0])
