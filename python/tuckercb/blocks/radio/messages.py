# SPDX-License-Identifier: GPL-3.0-or-later
"""Blocks that only handle messages, and the PDUs that they pass."""

from typing import Any, Callable, Optional

import pmt
from gnuradio import gr

from ...errors import cause_of
from ..base import PythonBlock

Message = Any


def to_pdu(data: bytes, **metadata: Any) -> Message:
    return pmt.cons(pmt.to_pmt(metadata), pmt.init_u8vector(len(data), list(data)))


def from_pdu(pdu: Message) -> tuple[dict[str, Any], bytes]:
    return pmt.to_python(pmt.car(pdu)) or {}, bytes(pmt.u8vector_elements(pmt.cdr(pdu)))


class MessageBlock(PythonBlock, gr.basic_block):
    """Calls `handle` for each message on `source`. Give it one sender: a block without
    streams stops when the first of its senders does."""

    def __init__(
        self,
        name: str,
        source: str,
        handle: Callable[[Message], None],
        target: Optional[str] = None,
    ) -> None:
        super().__init__(name, None, None)
        self._handle = handle
        self._source = pmt.intern(source)
        self.message_port_register_in(self._source)
        self.set_msg_handler(self._source, self._guarded)
        if target:
            self._target = pmt.intern(target)
            self.message_port_register_out(self._target)

    def backlog(self) -> int:
        return self.nmsgs(self._source)

    def send(self, message: Message) -> None:
        self.message_port_pub(self._target, message)

    def _guarded(self, message: Message) -> None:
        try:
            self._handle(message)
        except Exception as error:  # It would end this thread, and hang the flowgraph.
            self._log.warn_often(f"message ignored: {cause_of(error)}")
