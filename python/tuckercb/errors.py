# SPDX-License-Identifier: GPL-3.0-or-later
"""How a study tells of a failure, and of what its user should know."""

import contextvars
import sys
from typing import Callable

#: False in the package that pip installs.
HAS_BLOCKS = __package__ != "tuckercb"


class RunError(RuntimeError):
    """A run failed, ended short or rejected a tag, so that it has no result."""


def needs_gnuradio(what: str) -> str:
    return (
        f"{what} needs GNU Radio, which pip's package lacks; in a checkout, use scripts/run or "
        "scripts/python, or run scripts/install"
    )


def cause_of(error: BaseException) -> str:
    return "out of memory" if isinstance(error, MemoryError) else str(error) or repr(error)


def print_note(message: str) -> None:
    print("gr_tuckercb:", message, file=sys.stderr)


#: A call from Python gets the notes as warnings.
listener: contextvars.ContextVar[Callable[[str], None]] = contextvars.ContextVar(
    "listener", default=print_note
)


def note(message: str) -> None:
    listener.get()(" ".join(message.split()))
