# SPDX-License-Identifier: GPL-3.0-or-later
"""The commands `evaluate`, `simulate` and `compare` as functions."""

import contextvars
import difflib
import importlib
import os
import warnings
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from .errors import listener
from .files.arrays import read_array
from .scheme import Caveat, scheme
from .studies.contest import Contest
from .studies.results import Result

PLURALS = {"schemes": "scheme", "options": "option", "plugins": "plugin"}
#: What a parser gives beside its flags.
HIDDEN = ("file", "given", "by_slot", "sweeps")


def evaluate(channels: Any, /, **flags: Any) -> Result:
    """Runs the link on channels: a file, a `Recording`, or what `numpy.asarray` takes.

    Each flag of `gr_tuckercb evaluate` is a keyword, with `_` for `-`. A list stands for a LIST,
    True for a flag without a value, and a dict for the `options`. `schemes` is `--scheme`.
    What the command would remark comes as a warning.
    """
    return run("evaluate", flags, file=channels)


def simulate(**flags: Any) -> Result:
    """Runs the link on the channel model. Its keywords are the flags of `gr_tuckercb simulate`,
    as for `evaluate`."""
    return run("simulate", flags)


def compare(channels: Any = None, /, **flags: Any) -> Contest:
    """Runs each scheme at all of its settings and periods, on the channel model or on `channels`.

    Its keywords are the flags of `gr_tuckercb compare`, as for `evaluate`. It draws only with
    `plot`. The result's `needs` has the bits that each scheme needs for a quality.
    """
    return cast(Contest, run("compare", flags, **({} if channels is None else {"file": channels})))


def sgcs(channels: ArrayLike, directions: ArrayLike) -> np.ndarray:
    """|h^H f|^2 / (|h|^2 |f|^2) over the last axis, which should be one subband's antennas.

    It is 0 for a direction of zeros, and NaN for a channel of zeros.
    """
    h, f = (np.asarray(one).astype(complex) for one in (channels, directions))
    if not h.ndim or h.shape[-1:] != f.shape[-1:]:
        raise ValueError(f"sgcs: the shapes {h.shape} and {f.shape} differ in their last axis")
    with np.errstate(invalid="ignore"):
        h = h / np.linalg.norm(h, axis=-1, keepdims=True)
        f = f / np.maximum(np.linalg.norm(f, axis=-1, keepdims=True), np.finfo(float).tiny)
        return np.asarray(abs(np.sum(h.conj() * f, axis=-1)) ** 2)


def array_of(given: Any) -> Any:
    """A scheme's shape, such as [8, 8], would pass for the positions of two antennas."""
    if np.ndim(given) <= 1 and np.size(given) <= 3 and np.asarray(given).dtype.kind == "i":
        raise ValueError(f"array is {given}; give it as 'ura:8x8' or 'ula:16', or as positions")
    return read_array(given)


def run(name: str, keywords: dict[str, Any], **objects: Any) -> Result:
    from .command.arguments import Parser, as_flags  # The command imports this package.

    command = importlib.import_module(f".command.{name}", __package__)
    parser, words = Parser(prog=f"gr_tuckercb {name}"), ["FILE"] * len(objects)
    command.add_arguments(parser)
    known = [*vars(parser.parse_args(words)), *PLURALS]
    flags = {PLURALS.get(key, key): value for key, value in keywords.items()}
    if len(flags) < len(keywords):
        raise TypeError(f"{name}: give a keyword in the singular or in the plural, not both")
    for key in (key for key in flags if key not in known or key in HIDDEN):
        near = "".join(f"; do you mean {one}?" for one in difflib.get_close_matches(key, known, 1))
        raise TypeError(f"{name}: there is no keyword {key}{near}")
    # An array's object and an option's value have no text that would bring them back.
    if not isinstance(flags.get("array"), (str, os.PathLike, type(None))):
        objects["array"] = array_of(flags.pop("array"))
    if any(isinstance(one, (scheme, type)) for one in np.ravel(flags.get("scheme", ""))):
        raise TypeError(f"{name}: give each scheme by its name, and its settings as keywords")
    if isinstance(flags.get("option"), dict):
        objects["option"] = list(flags["option"].items())
    options = parser.parse_args([*words, *as_flags(flags)])
    vars(options).update(objects, by_slot=True)
    notes: list[str] = []
    context = contextvars.copy_context()
    context.run(listener.set, notes.append)
    try:
        result: Result = context.run(command.run, options)
    finally:
        for message in dict.fromkeys(notes):
            warnings.warn(message.removeprefix("warning: "), Caveat, stacklevel=3)
    return result
