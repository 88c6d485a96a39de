# SPDX-License-Identifier: GPL-3.0-or-later
"""Replays one user of a recording."""

from typing import Any, Optional

import numpy as np
from gnuradio import gr

from .files.recordings import Recording, load_channels
from .files.stored import PathLike

WORK_DONE = -1


class recording_source(gr.sync_block):
    """One user's channels from a file or a `Recording`.

    An item is one subband of a slot; with `subbands` at the recording's number, a whole slot.
    `axes` and `variable` are those of `load_channels`. With `normalize`, the user is
    scaled to unit mean power per antenna. Bad slots go out as they are stored.
    """

    def __init__(
        self,
        recording: PathLike | Recording,
        antennas: int,
        user: int = 0,
        axes: Optional[str] = None,
        variable: Optional[str] = None,
        normalize: bool = True,
        repeat: bool = False,
        subbands: int = 1,
    ) -> None:
        if not isinstance(recording, Recording):
            path, recording = recording, load_channels(recording, antennas, axes, variable)
            if not axes:
                gr.logger("recording_source").info(f"reading {path} as {recording.reading}")
        if recording.antennas != antennas:
            raise ValueError(
                f"recording_source: the recording has {recording.antennas} "
                f"antennas, not {antennas}"
            )
        if not 0 <= user < recording.users:
            raise ValueError(
                f"recording_source: user is {user}, but the recording has "
                f"users 0 to {recording.users - 1}"
            )
        if subbands not in (1, recording.subbands):
            raise ValueError(
                f"recording_source: subbands is {subbands}, but the recording has "
                f"{recording.subbands}"
            )
        super().__init__("recording_source", None, [(np.complex64, (antennas * subbands,))])
        self.recording = recording
        self._user = user
        self._repeat = repeat
        self._gain = recording.unit_gain(user) if normalize else 1.0
        self._next = 0
        self._waiting = np.empty((0, antennas * subbands), np.complex64)

    def work(self, _inputs: Any, outputs: Any) -> int:
        if len(self._waiting) == 0 and not self._refill():
            return WORK_DONE
        items, self._waiting = np.split(self._waiting, [len(outputs[0])])
        outputs[0][: len(items)] = items
        return len(items)

    def _refill(self) -> bool:
        if self._next >= self.recording.slots:
            if not self._repeat:
                return False
            self._next = 0
        start, self._next = self._next, self._next + self.recording.chunk_slots
        try:
            rows = self.recording.read(self._user, start, self._next, self._gain)
        except Exception as error:  # It would end this thread, and hang the flowgraph.
            gr.logger(self.alias()).error(f"cannot go on: {error}")
            return False
        self._waiting = rows.reshape(-1, self._waiting.shape[1])
        return True
