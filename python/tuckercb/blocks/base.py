# SPDX-License-Identifier: GPL-3.0-or-later
"""What every block in Python shares."""

from typing import Any, Optional

import pmt
from gnuradio import gr

from ..errors import cause_of
from ..tuckercb_python import open_fault_log
from . import lifetime

WORK_DONE = -1


class PythonBlock:
    """Goes before a GNU Radio block class among the bases. It stays alive while it is
    connected, and tells what went wrong as the compiled blocks do."""

    def __init__(self, name: str, inputs: Any, outputs: Any) -> None:
        super().__init__(name, inputs, outputs)  # type: ignore[call-arg]
        self._log = open_fault_log(name)
        self._bad_tags = 0
        lifetime.keep(self)

    def to_basic_block(self) -> Any:
        lifetime.keep(self)
        return super().to_basic_block()  # type: ignore[misc]

    def error(self) -> Optional[str]:
        """Why the block gave up, or None."""
        return self._log.error()

    def warnings(self) -> dict[str, int]:
        """Each warning so far, and how often it applied."""
        return self._log.warnings()

    def bad_tags(self) -> int:
        """The tags so far that disagreed with the block's settings."""
        return self._bad_tags


class StreamBlock(PythonBlock, gr.sync_block):
    """An exception in `process` ends the stream. It would otherwise end this thread alone,
    and hang the flowgraph."""

    def __init__(self, name: str, inputs: Any, outputs: Any) -> None:
        super().__init__(name, inputs, outputs)
        self._standing: dict[str, Any] = {}
        self._beginning = True

    def process(self, inputs: Any, outputs: Any) -> int:
        raise NotImplementedError

    def begin_stream(self) -> None:
        """The flowgraph starts, or starts again: what was on its way is lost."""

    def send_tag(self, item: int, key: str, value: Any, standing: bool) -> None:
        """Tags an item of this call. A standing tag is sent again after a restart."""
        self.add_item_tag(0, self.nitems_written(0) + item, pmt.intern(key), value)
        if standing:
            self._standing.pop(key, None)
            self._standing[key] = value

    def start(self) -> bool:
        self._beginning = True
        return True

    def work(self, inputs: Any, outputs: Any) -> int:
        try:
            if self._beginning:
                self._beginning = False
                for key, value in self._standing.items():
                    self.add_item_tag(
                        0, self.nitems_written(0), pmt.intern(key), value, pmt.intern("repeated")
                    )
                self.begin_stream()
            return self.process(inputs, outputs)
        except Exception as error:
            self._log.fail(cause_of(error))
            return WORK_DONE
