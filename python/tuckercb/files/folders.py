# SPDX-License-Identifier: GPL-3.0-or-later
"""A folder or a pattern of files, each of which is one entry of a first axis."""

import glob
import os
import re
from dataclasses import replace
from typing import Callable

import numpy as np

from . import sigmf, views
from .containers import reading, sigmf_stem
from .stored import Index, PathLike, Stored, remarks

Arrays = dict[str, Stored]


def natural(name: str) -> list[str | int]:
    """Sorts sample9 before sample10."""
    return [int(run) if n % 2 else run for n, run in enumerate(re.split(r"(\d+)", name))]


def members_of(path: PathLike) -> list[str]:
    """Empty for one file. Of a folder, it takes the files whose names differ only in numbers."""
    path = os.fspath(path)
    is_pattern = bool(re.search(r"[*?[]", path)) and not os.path.exists(path)
    if not is_pattern and (not os.path.isdir(path) or sigmf_stem(path)):
        return []
    found = glob.glob(path if is_pattern else os.path.join(glob.escape(path), "*"))
    files = set(filter(os.path.isfile, found))
    files -= {name + ".hdr" for name in files} | {
        name.removesuffix(sigmf.META) + sigmf.DATA for name in files
    }
    if not files:
        raise ValueError("no file matches this pattern" if is_pattern else "the folder has no file")
    if not is_pattern:
        families: dict[str, set[str]] = {}
        for name in files:
            stem, suffix = os.path.splitext(os.path.basename(name))
            families.setdefault(re.sub(r"\d+", "*", stem) + suffix, set()).add(name)
        several = [pattern for pattern in families if len(families[pattern]) > 1]
        if len(several) != 1:
            patterns = (os.path.join(path, one) for one in sorted(several or families)[:4])
            raise ValueError(
                "the folder has no single series of numbered files; give a file, or a pattern in "
                f"quotes, from: {', '.join(patterns)}"
            )
        files = families[several[0]]
    return sorted(files, key=natural)


def stacked(members: list[str], first: Arrays, open_member: Callable[[str], Arrays]) -> Arrays:
    """A file is open only while it is read, since there may be more than a process may hold."""
    ends = [os.path.basename(members[place]) for place in (0, -1)]
    remark = f"{len(members)} files along the first axis, from {ends[0]} to {ends[1]}"

    def stack(name: str, like: Stored) -> Stored:
        def read_one(member: str, index: Index) -> np.ndarray:
            with reading(member):
                own = open_member(member).get(name)
                if own is None or own.shape != like.shape:
                    raise ValueError(
                        f"it has no array {name or 'of shape'} {like.shape}, as {ends[0]} has; "
                        "give a pattern that takes only files of one shape"
                    )
                return own.read(index)

        return replace(
            views.stack([like]),
            shape=(len(members), *like.shape),
            read=lambda index: np.stack([read_one(one, index[1:]) for one in members[index[0]]]),
            remark=remarks(like.remark, remark),
            doubt=like.doubt,
        )

    return {name: stack(name, like) for name, like in first.items()}
