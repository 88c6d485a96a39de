# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps a Python block alive for as long as a flowgraph holds it.

GNU Radio's side of such a block does not own its Python object, and crashes when that
is gone, as it is after `connect(source(...), sink(...))`.
"""

import gc
import threading
import weakref
from typing import Any

from ..tuckercb_python import is_in_flowgraph

_kept: dict[int, Any] = {}
#: Those that no flowgraph holds, while it is found out whether Python still does.
_on_trial: "weakref.WeakValueDictionary[int, Any]" = weakref.WeakValueDictionary()
#: Not re-entrant: a collection can begin in the middle of `keep`, and must then do nothing.
_lock = threading.Lock()


def keep(block: Any) -> None:
    """Keeps the block, and lets go of earlier ones that nobody uses any more."""
    with _lock:
        _let_go()
        _take_back()
        _kept[id(block)] = block


def kept() -> list[Any]:
    with _lock:
        return [*_kept.values(), *_on_trial.values()]


def _let_go() -> None:
    for key, block in list(_kept.items()):
        if not is_in_flowgraph(block.gateway):
            _on_trial[key] = block
            _kept.pop(key, None)


def _take_back() -> None:
    """A block that Python still holds may yet be connected."""
    _kept.update(_on_trial.items())
    _on_trial.clear()


def _at_collection(phase: str, metadata: dict[str, int]) -> None:
    if metadata["generation"] == 2 and _lock.acquire(blocking=False):
        try:
            (_let_go if phase == "start" else _take_back)()
        finally:
            _lock.release()


gc.callbacks.append(_at_collection)
