# SPDX-License-Identifier: GPL-3.0-or-later
"""Numbered packets that a receiver can check byte for byte."""

import hashlib
from typing import Optional

import pmt

from ... import tuckercb_python as compiled
from .messages import Message, MessageBlock, from_pdu, to_pdu

NUMBER_BYTES = 4
#: The packets of each user that are kept waiting at the station.
BACKLOG = 16


def numbered_packet(user: int, number: int, size: int) -> bytes:
    head = (number % 256**NUMBER_BYTES).to_bytes(NUMBER_BYTES, "big")
    return head + hashlib.shake_128(head + bytes([user])).digest(size - NUMBER_BYTES)


class packet_source(MessageBlock):
    def __init__(self, waveform: compiled.waveform) -> None:
        if waveform.payload_bytes < NUMBER_BYTES:
            raise ValueError(
                f"packet_source: a packet's number takes {NUMBER_BYTES} bytes, but "
                f"the waveform carries {waveform.payload_bytes}"
            )
        super().__init__("packet_source", "frame", self._refill, "payload")
        self._size = waveform.payload_bytes
        self._offered = [0] * waveform.users
        #: For each user.
        self.sent = [0] * waveform.users

    def _refill(self, frame: Message) -> None:
        packets = pmt.dict_ref(pmt.car(frame), pmt.intern("packets"), pmt.PMT_NIL)
        for user, count in enumerate(pmt.u8vector_elements(packets)):
            self.sent[user] += count
            while self._offered[user] < self.sent[user] + BACKLOG:
                self.send(to_pdu(numbered_packet(user, self._offered[user], self._size), user=user))
                self._offered[user] += 1


class packet_checker(MessageBlock):
    def __init__(self, print_every: int = 100) -> None:
        super().__init__("packet_checker", "payload", self._check)
        self._print_every = print_every
        self._last: Optional[int] = None
        self.good = 0
        self.good_bytes = 0
        self.wrong = 0
        #: Between the first packet that came and the last.
        self.missing = 0

    def _check(self, pdu: Message) -> None:
        metadata, data = from_pdu(pdu)
        number = int.from_bytes(data[:NUMBER_BYTES], "big")
        if len(data) < NUMBER_BYTES or data != numbered_packet(metadata["user"], number, len(data)):
            self.wrong += 1
            return
        if self._last is not None:
            self.missing += max(0, number - self._last - 1)
        self._last = number
        self.good += 1
        self.good_bytes += len(data)
        if self._print_every and self.good % self._print_every == 0:
            print(
                f"user {metadata['user']}: {self.good} good, {self.missing} missing, "
                f"{self.wrong} wrong, SINR {metadata['sinr']:.1f} dB",
                flush=True,
            )
