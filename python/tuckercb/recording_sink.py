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

    With several `subbands`, an item is that many times longer, and they get an axis.
    `dtype` is complex64 for channels and beams, float32 for results, uint8 for reports.
    The file is whole once the flowgraph has stopped.
    """

    def __init__(
        self,
        path: PathLike,
        length: int,
        users: int = 1,
        dtype: str = "complex64",
        subbands: int = 1,
    ) -> None:
        if not (1 <= length <= length * subbands <= 16384 and 1 <= users <= 64):
            raise ValueError(
                f"recording_sink: an item's length is {length * subbands} and users {users}, "
                "but they must be from 1 to 16384 and from 1 to 64"
            )
        super().__init__("recording_sink", [(np.dtype(dtype), (length * subbands,))] * users, None)
        self._shape = (users, subbands, length) if subbands > 1 else (users, length)
        axes = "slot,user,subband,antenna" if subbands > 1 else "slot,user,antenna"
        self._writer = ArrayWriter(path, dtype, self._shape, axes)

    def work(self, inputs: Any, _outputs: Any) -> int:
        try:
            self._writer.append(np.stack(inputs, axis=1).reshape(-1, *self._shape))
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
