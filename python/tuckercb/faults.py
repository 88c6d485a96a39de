# SPDX-License-Identifier: GPL-3.0-or-later
"""Tells a program whether a flowgraph's results can be trusted."""

from typing import Any, Iterator

from gnuradio import gr

from .blocks.base import PythonBlock
from .tuckercb_python import fault_log


class RunError(RuntimeError):
    """A run failed, ended short or rejected a tag, so that it has no result."""


def check(*parts: Any) -> None:
    """Raises `RunError` if a block gave up or has bad tags.

    A part is a block, a list of parts, or a flowgraph or hierarchical block that has its
    blocks as attributes, as those of GNU Radio Companion do.
    """
    found = list(blocks_in(parts, set()))
    if not found:
        raise ValueError("check: none of this module's blocks was found; pass the blocks too")
    for block in found:
        if block.error() is not None:
            raise RunError(f"{block.name()} gave up: {block.error()}")
    for block in found:
        if hasattr(block, "bad_tags") and block.bad_tags():
            raise RunError(f"{block.name()}: {'; '.join(block.warnings())}")


def blocks_in(part: Any, seen: set[int]) -> Iterator[Any]:
    if id(part) in seen:
        return
    seen.add(id(part))
    if isinstance(part, (fault_log, PythonBlock)):
        yield part
    elif isinstance(part, (gr.top_block, gr.hier_block2)):
        yield from blocks_in(vars(part), seen)
    elif isinstance(part, (list, tuple, dict)):
        for inner in part.values() if isinstance(part, dict) else part:
            yield from blocks_in(inner, seen)


class CheckedGraph(gr.top_block):
    """A flowgraph that remembers what it connects, and whose `run` ends with `check`."""

    def __init__(self, name: str = "top_block") -> None:
        super().__init__(name)
        self._connected: list[Any] = []

    def connect(self, *ports: Any) -> None:
        super().connect(*ports)
        self._connected += ports

    def msg_connect(self, *ports: Any) -> None:
        super().msg_connect(*ports)
        self._connected += ports

    def run(self, max_noutput_items: int = 10000000) -> None:
        super().run(max_noutput_items)
        check(self)
