# SPDX-License-Identifier: GPL-3.0-or-later
"""Antenna arrays from a description, a list of positions or a file of them."""

import os
import re
from typing import Any, Optional, Sequence

import numpy as np

from ..tuckercb_python import antenna_array, layout_base
from .containers import is_text, open_binary, reading
from .stored import PathLike
from .text import open_table
from .variables import is_real, listing

AXIS_WORDS = {"x": "x", "y": "y|horizontal", "z": "z|vertical|height"}


def read_array(source: Any, shape: Optional[Sequence[int]] = None) -> antenna_array:
    """Makes an array of 'ura:8x8', 'ura:4x4x2', 'ula:16', 'ucca:8x8', positions or their file.

    A position is (x, y, z), (y, z) or y alone, in wavelengths: x is broadside, y
    horizontal and z vertical. `shape` replaces the array's own. A layout gives its array.
    """
    if isinstance(source, antenna_array):
        array = source
    elif isinstance(source, layout_base):
        array = getattr(source, "array")
        if array is None:
            raise ValueError(f"array: {source!r} has no positions; make it from 'ura:8x8' or such")
    elif isinstance(source, str) and re.match(r"\w+:", source) and not os.path.exists(source):
        array = antenna_array(source)
    elif isinstance(source, (str, os.PathLike)):
        if not os.path.exists(source):
            raise ValueError(
                f"array: '{source}' is not ura:HxV, ura:HxVx2, ula:N or ucca:RINGSxSPOKES, "
                "and there is no file of that name"
            )
        with reading(source):
            array = from_positions(read_positions(source))
    else:
        array = from_positions(np.asarray(source))
    return antenna_array(array.positions, list(shape), array.polarizations) if shape else array


def read_positions(path: PathLike) -> np.ndarray:
    if not is_text(path):
        stored = open_binary(path)
        tables = [
            values
            for values in stored.values()
            if is_real(values) and len(values.shape) in (1, 2) and max(values.shape) > 1
        ]
        if len(tables) != 1:
            raise ValueError(f"it must hold one real table of positions, not {listing(stored)}")
        return tables[0].whole()
    table = open_table(path)
    for heading in table.headings:
        if re.search(r"[\W_](mm|cm|m|met(er|re)s?)\W*$", heading):
            raise ValueError(f"its column '{heading}' is not in wavelengths")
    columns = {
        name: place
        for place, heading in enumerate(table.headings)
        for name, words in AXIS_WORDS.items()
        if re.fullmatch(
            rf"(pos(ition)?[_ ]?)?({words})([_ ]?(pos\w*|wl|lambda))?( ?[(\[/].*)?", heading
        )
    }
    values = table.values.whole()
    if (
        len(columns) < 2
        and values.shape[1] > 1
        and any(re.search(r"\d", one) for one in table.headings)
    ):
        return values  # The line above the numbers is a remark, such as "2 x 2".
    if not columns:
        return values
    spare = [name for place, name in enumerate(table.headings) if place not in columns.values()]
    if spare:
        raise ValueError(f"its column '{spare[0]}' is none of x, y and z")
    return np.stack(
        [values[:, columns[name]] if name in columns else np.zeros(len(values)) for name in "xyz"],
        axis=1,
    )


def from_positions(values: np.ndarray) -> antenna_array:
    if values.ndim == 1:
        values = values[:, np.newaxis]
    if values.ndim == 2 and len(values) <= 3 < values.shape[1]:
        values = values.T
    if values.ndim != 2 or not 1 <= values.shape[1] <= 3 or values.dtype.kind not in "iuf":
        raise ValueError(
            "positions need a row of 1 to 3 real numbers for each antenna, "
            f"not {values.dtype} of shape {values.shape}"
        )
    positions = np.zeros((len(values), 3))
    first = 0 if values.shape[1] == 3 else 1
    positions[:, first : first + values.shape[1]] = values
    return antenna_array(positions.tolist())
