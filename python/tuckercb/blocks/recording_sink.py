# SPDX-License-Identifier: GPL-3.0-or-later
"""Saves streams as .npy or SigMF."""

import numbers
from types import SimpleNamespace
from typing import Any

import numpy as np
import pmt

from .base import StreamBlock
from ..errors import cause_of
from ..files.saved_tags import KEYS, SavedTag
from ..files.saving import ArrayWriter, channel_axes
from ..files.stored import PathLike
from ..layouts import layout, layout_of
from ..tuckercb_python import layout_disagreement


class recording_sink(StreamBlock):
    def __init__(
        self,
        path: PathLike,
        length: int | layout,
        users: int = 1,
        dtype: str = "complex64",
        subbands: int = 1,
        receivers: int = 1,
    ) -> None:
        if not isinstance(length, numbers.Integral):
            items = layout_of("recording_sink", length, subbands)
            length, subbands, receivers = items.antennas, items.subbands, items.receivers
        assert not isinstance(length, layout)
        item = length * subbands * receivers
        if not (min(length, subbands, receivers) >= 1 and item <= 32768 and 1 <= users <= 64):
            raise ValueError(
                f"recording_sink: an item's length is {item} and users {users}, "
                "but they must be from 1 to 32768 and from 1 to 64"
            )
        super().__init__("recording_sink", [(np.dtype(dtype), (item,))] * users, None)
        sizes = SimpleNamespace(antennas=length, subbands=subbands, receivers=receivers)
        self._shape, self.axes = channel_axes(users, sizes)
        self._writer = ArrayWriter(path, dtype, self._shape, self.axes)
        self._layout = length, subbands, receivers

    def process(self, inputs: Any, _outputs: Any) -> int:
        tags = [
            (user, tag)
            for user, items in enumerate(inputs)
            for tag in self.get_tags_in_window(user, 0, len(items))
        ]
        for user, tag in sorted(tags, key=lambda found: found[1].offset):
            key = str(tag.key)
            if inputs[0].dtype == np.uint8 and key in KEYS:
                slot = len(self._writer) + tag.offset - self.nitems_read(user)
                self._writer.add_tag(SavedTag(slot, user, key, plain_value(tag.value)))
            elif inputs[0].dtype.kind == "c" and key == "layout":
                if words := layout_disagreement(tag.value, *self._layout):
                    self._bad_tags += 1
                    self._log.warn(words)
        self._writer.append(np.stack(inputs, axis=1).reshape(-1, *self._shape))
        return len(inputs[0])

    def stop(self) -> bool:
        try:
            self._writer.flush()
        except OSError as error:
            self._log.fail(f"the file is not whole: {cause_of(error)}")
        return True


def plain_value(value: Any) -> Any:
    return bytes(pmt.u8vector_elements(value)) if pmt.is_u8vector(value) else pmt.to_python(value)
