# SPDX-License-Identifier: GPL-3.0-or-later
"""Saves streams as .npy or SigMF."""

from typing import Any

import numpy as np
from gnuradio import gr

from .files.saving import ArrayWriter
from .files.stored import PathLike
from .recording_source import WORK_DONE


class recording_sink(gr.sync_block):
    """Saves one stream for each user as an array of (slots, users, length).

    `dtype` is complex64 for channels and beams, float32 for results, uint8 for reports.
    The file is whole once the flowgraph has stopped.
    """

    def __init__(
        self, path: PathLike, length: int, users: int = 1, dtype: str = "complex64"
    ) -> None:
        if not (1 <= length <= 16384 and 1 <= users <= 64):
            raise ValueError(
                f"recording_sink: length is {length} and users {users}, but they "
                "must be from 1 to 16384 and from 1 to 64"
            )
        super().__init__("recording_sink", [(np.dtype(dtype), (length,))] * users, None)
        self._writer = ArrayWriter(path, dtype, (users, length), "slot,user,antenna")

    def work(self, inputs: Any, _outputs: Any) -> int:
        try:
            self._writer.append(np.stack(inputs, axis=1))
        except OSError as error:  # It would end this thread, and hang the flowgraph.
            gr.logger(self.alias()).error(f"cannot go on: {error}")
            return WORK_DONE
        return len(inputs[0])

    def stop(self) -> bool:
        try:
            self._writer.flush()
        except OSError as error:
            gr.logger(self.alias()).error(f"the file is not whole: {error}")
        return True
