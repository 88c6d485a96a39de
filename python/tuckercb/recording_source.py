# SPDX-License-Identifier: GPL-3.0-or-later
"""Replays one user of a recording."""

from typing import Any, Optional

import numpy as np
from gnuradio import gr

from .files.recordings import PathLike, Recording, load_channels

WORK_DONE = -1


class recording_source(gr.sync_block):
    """One user's channels from a file or a `Recording`, a slot an item.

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
    ) -> None:
        if not isinstance(recording, Recording):
            recording = load_channels(recording, antennas, axes, variable)
        if recording.antennas != antennas:
            raise ValueError(f"recording_source: the recording has {recording.antennas} "
                             f"antennas, not {antennas}")
        if not 0 <= user < recording.users:
            raise ValueError(f"recording_source: user is {user}, but the recording has "
                             f"users 0 to {recording.users - 1}")
        super().__init__("recording_source", None, [(np.complex64, (antennas,))])
        self.recording = recording
        self._user = user
        self._repeat = repeat
        self._gain = recording.unit_gain(user) if normalize else 1.0
        self._next = 0

    def work(self, _inputs: Any, outputs: Any) -> int:
        if self._repeat:
            self._next %= self.recording.slots
        count = min(len(outputs[0]), self.recording.slots - self._next)
        if count == 0:
            return WORK_DONE
        try:
            rows = self.recording.read(self._user, self._next, self._next + count, self._gain)
        except (OSError, ValueError) as error:
            # An exception would end this thread alone, and leave the flowgraph hanging.
            gr.logger(self.alias()).error(f"cannot go on: {error}")
            return WORK_DONE
        outputs[0][:count] = rows.reshape(outputs[0][:count].shape)
        self._next += count
        return count
