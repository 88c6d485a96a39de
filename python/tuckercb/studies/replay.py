# SPDX-License-Identifier: GPL-3.0-or-later
"""Saves a simulation's channels, and runs the same link on them again."""

import os
from dataclasses import dataclass
from typing import Sequence

import numpy as np

from ..files.saved_tags import SavedTag
from ..files.saving import ArrayWriter, channel_axes
from ..tuckercb_python import kernel
from .evaluation import Reader
from .simulation import Simulation


def warm_up_path(path: str) -> str:
    """Of the file that holds the slots before each drop's scored ones."""
    stem, suffix = os.path.splitext(path)
    return f"{stem}.warm-up{suffix}"


def save_channels(
    path: str, studies: Sequence[Simulation], drops: int, flags: dict[str, list[str]]
) -> str:
    """The drops of each study in turn. `flags` gave the studies. It returns a remark."""
    first, count = studies[0], len(studies) * drops
    shape, axes = channel_axes(first.comparison.all_users, first.comparison.layout)
    axes = f"drop={count}*{axes}" if count > 1 else axes
    paths = [path, warm_up_path(path)][: 2 if first.unscored else 1]
    writers = [ArrayWriter(one, np.complex64, shape, axes) for one in paths]
    for writer in writers:
        writer.add_tag(SavedTag(0, 0, "simulation", {"axes": axes, "flags": flags}))
    for study in studies:
        for drop in range(drops):
            early = study.unscored
            for chunk in study.chunks(drop):
                before, scored = np.split(chunk.truth.swapaxes(0, 1), [early])
                early -= len(before)
                writers[0].append(scored)
                writers[-1].append(before)
    for writer in writers:
        writer.close()
    return f"saved {path}, with the axes {axes}" + "".join(
        f", and the slots that the schemes learn from in {one}" for one in paths[1:]
    )


@dataclass(frozen=True)
class Replay(Simulation):
    """A simulation whose true channels come from its files. The model adds the same noise."""

    #: Of the warm-up, if there is one, and of the scored slots.
    files: Sequence[Reader] = ()
    #: The place of this study's first drop in them.
    first_drop: int = 0
    #: The drops of all studies in them.
    saved_drops: int = 1

    def _draw(
        self, model: kernel.channel, user: int, drop: int, span: range
    ) -> tuple[np.ndarray, np.ndarray]:
        parts, start = [], 0
        for file in self.files:
            length = file().slots // self.saved_drops
            slots = range(file().slots)[(self.first_drop + drop) * length :][:length]
            own = slots[max(0, span.start - start) : max(0, span.stop - start)]
            parts += [file().read(user, own.start, own.stop)] if own else []
            start += len(slots)
        truth = np.concatenate(parts)
        return truth, model.measure(truth)
