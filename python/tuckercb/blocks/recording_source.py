# SPDX-License-Identifier: GPL-3.0-or-later
"""Replays one user of a recording."""

import numbers
from typing import Any, Iterator, Optional

import numpy as np
import pmt
from gnuradio import gr

from .base import WORK_DONE, StreamBlock
from ..files.findings import numbered
from ..files.loading import load_channels
from ..files.plausibility import check_recording
from ..files.recordings import Recording
from ..files.reports import SavedReports, load_reports
from ..files.saved_tags import STANDING_KEYS, SavedTag
from ..files.stored import PathLike
from ..layouts import layout, layout_of


class recording_source(StreamBlock):
    def __init__(
        self,
        recording: PathLike | Recording,
        antennas: int | layout,
        user: int = 0,
        axes: Optional[str] = None,
        variable: Optional[str] = None,
        normalize: bool = True,
        repeat: bool = False,
        subbands: int = 1,
        dtype: Optional[str] = None,
        receivers: int = 1,
    ) -> None:
        array: Any = antennas
        if not isinstance(antennas, numbers.Integral):
            array = items = layout_of("recording_source", antennas, subbands)
            antennas, subbands, receivers = items.antennas, items.subbands, items.receivers
        assert not isinstance(antennas, layout)
        opened = open_recording(recording, array, antennas, axes, variable, dtype)
        if not 0 <= user < opened.users:
            raise ValueError(
                f"recording_source: user is {user}, but the recording has "
                f"users 0 to {opened.users - 1}"
            )
        remarks: list[Any] = []
        if isinstance(opened, Recording) and opened is not recording:
            if empty := opened.empty_subbands():
                filled = opened.subbands - len(empty)
                if subbands == filled > 1:
                    opened = opened.without_subbands(empty)
                cure = (
                    "left out" if opened.subbands == filled else f"{filled} subbands leave them out"
                )
                remarks.append(f"{numbered('subband', empty)}: always empty; {cure}")
            remarks += check_recording(opened, [user])
        if subbands not in (1, opened.subbands):
            raise ValueError(
                f"recording_source: subbands is {subbands}, but the recording has "
                f"{opened.subbands}"
            )
        if receivers != opened.receivers:
            raise ValueError(
                f"recording_source: receivers is {receivers}, but the recording has "
                f"{opened.receivers}; give a layout with as many"
            )
        length = antennas * subbands * receivers
        item = np.complex64 if isinstance(opened, Recording) else np.uint8
        super().__init__("recording_source", None, [(item, (length,))])
        self.recording = opened
        self._user = user
        self._repeat = repeat
        self._gains = []
        if isinstance(opened, Recording):
            drops = map(opened.drop, range(opened.drops))
            self._gains = [one.unit_gain(user) if normalize else 1.0 for one in drops]
        self._items_per_slot = opened.subbands // subbands
        self._waiting = np.empty((0, length), item)
        self._rewind()
        for remark in remarks:
            self._log.warn(f"{recording}: {remark}")
        if self._tag is None:
            self._log.warn(
                f"{recording} has no saved tags, so its reports are decoded without statistics; "
                "only the Recording Sink saves them"
            )

    def _rewind(self) -> None:
        self._next_slot = self._next_item = 0
        self._tags: Iterator[SavedTag]
        if isinstance(self.recording, Recording):
            layout = {"antennas": self.recording.antennas, "subbands": self.recording.subbands}
            if self.recording.receivers > 1:
                layout["receivers"] = self.recording.receivers
            tags = [SavedTag(0, self._user, "layout", layout)]
            drops, slots = self.recording.drops, self.recording.slots
            for number in range(drops if drops > 1 else 0):
                value = pmt.from_uint64(number)
                tags.append(SavedTag(number * slots // drops, self._user, "drop", value))
            self._tags = iter(tags)
        else:
            self._tags = self.recording.tags(self._user)
        self._tag = next(self._tags, None)

    def begin_stream(self) -> None:
        self._take(-self._next_item % self._items_per_slot)  # It begins with a whole slot.

    def process(self, _inputs: Any, outputs: Any) -> int:
        if len(self._waiting) == 0 and not self._refill():
            return WORK_DONE
        first, items = self._next_item, self._take(len(outputs[0]))
        outputs[0][: len(items)] = items
        while self._tag and self._tag.slot * self._items_per_slot < self._next_item:
            place = max(0, self._tag.slot * self._items_per_slot - first)
            key = self._tag.key
            self.send_tag(place, key, tag_value(self._tag.value), standing=key in STANDING_KEYS)
            self._tag = next(self._tags, None)
        return len(items)

    def _take(self, count: int) -> np.ndarray:
        items, self._waiting = np.split(self._waiting, [count])
        self._next_item += len(items)
        return items

    def _refill(self) -> bool:
        if self._next_slot >= self.recording.slots:
            if not self._repeat or self.recording.slots == 0:
                return False
            self._rewind()
        start, self._next_slot = self._next_slot, self._next_slot + self.recording.chunk_slots
        if isinstance(self.recording, Recording):
            slots = self.recording.slots // self.recording.drops
            drop = start // slots
            self._next_slot = min(self._next_slot, (drop + 1) * slots)
            rows = self.recording.read(self._user, start, self._next_slot, self._gains[drop])
            rows = rows.reshape(len(rows), self.recording.receivers, self._items_per_slot, -1)
            rows = rows.swapaxes(1, 2)
        else:
            rows = self.recording.read(self._user, start, self._next_slot)
        self._waiting = rows.reshape(-1, self._waiting.shape[1])
        return True


def open_recording(
    given: PathLike | Recording,
    array: Any,
    length: int,
    axes: Optional[str],
    variable: Optional[str],
    dtype: Optional[str],
) -> Recording | SavedReports:
    kind = np.dtype(dtype).name if dtype else None
    if kind not in (None, "complex64", "uint8"):
        raise ValueError(f"recording_source: dtype is {kind}, but must be complex64 or uint8")
    if not isinstance(given, Recording) and kind != "complex64":
        if reports := load_reports(given):
            if reports.length != length:
                raise ValueError(
                    f"recording_source: {given} has reports of {reports.length} bytes, not {length}"
                )
            return reports
    if kind == "uint8":
        raise ValueError(f"recording_source: {given} holds no reports of the Recording Sink")
    if isinstance(given, Recording):
        return load_channels(given, length)
    opened = load_channels(given, array, axes, variable)
    if not axes or ";" in opened.reading:
        gr.logger("recording_source").info(f"reading {given} as {opened.reading}")
    return opened


def tag_value(value: Any) -> Any:
    if isinstance(value, bytes):
        return pmt.init_u8vector(len(value), list(value))
    return value if isinstance(value, pmt.pmt_base) else pmt.to_pmt(value)
