# SPDX-License-Identifier: GPL-3.0-or-later
"""Tells a program whether a flowgraph's results can be trusted."""

import re
from typing import Any, Iterator

from gnuradio import gr

from .blocks import lifetime
from .blocks.base import PythonBlock
from .errors import RunError
from .tuckercb_python import compiled_block, fault_log


def check(*parts: Any) -> None:
    """Raises `RunError` if a block gave up or has bad tags.

    A part is a flowgraph that has run, a block, a hierarchical block, or a list of parts.
    """
    found = list(blocks_in(parts, set()))
    if not found:
        raise ValueError("check: none of this module's blocks was found; pass the blocks too")
    for name, block in found:
        if block.error() is not None:
            raise RunError(f"{name} gave up: {block.error()}")
    for name, block in found:
        if hasattr(block, "bad_tags") and block.bad_tags():
            raise RunError(f"{name}: {'; '.join(block.warnings())}")


def blocks_in(part: Any, seen: set[int]) -> Iterator[tuple[str, Any]]:
    """Each of this module's blocks, with its name."""
    if id(part) in seen:
        return
    seen.add(id(part))
    if isinstance(part, (fault_log, PythonBlock)):
        yield getattr(part, "name")(), part
    elif isinstance(part, (gr.top_block, gr.hier_block2)):
        yield from blocks_in(vars(part), seen)
        if isinstance(part, gr.top_block):
            yield from connected_blocks(part)
    elif isinstance(part, (list, tuple, dict)):
        for inner in part.values() if isinstance(part, dict) else part:
            yield from blocks_in(inner, seen)


def connected_blocks(graph: Any) -> Iterator[tuple[str, Any]]:
    """GNU Radio tells them only as text: a line `alias:port->alias:port` for each connection."""
    ends = re.split(r"->|\n", graph.edge_list() + graph.msg_edge_list())
    in_python = {block.alias(): block for block in lifetime.kept()}
    for alias in dict.fromkeys(end.rpartition(":")[0] for end in ends if end):
        if block := in_python.get(alias) or compiled_block(alias):
            yield alias.rstrip("0123456789"), block


class CheckedGraph(gr.top_block):
    """A flowgraph whose `run` ends with `check`."""

    def run(self, max_noutput_items: int = 10000000) -> None:
        super().run(max_noutput_items)
        check(self)
