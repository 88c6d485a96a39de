# SPDX-License-Identifier: GPL-3.0-or-later
"""Antenna arrays from a description, a list of positions or a file of them."""

import os
import re
from typing import Any, Optional, Sequence

import numpy as np

from ..tuckercb_python import antenna_array
from .tables import read_table


def read_array(source: Any, shape: Optional[Sequence[int]] = None) -> antenna_array:
    """Makes an array of 'ura:8x8', 'ula:16', 'ucca:8x8', positions, or a file of them.

    A position is (x, y, z), (y, z) or y alone, in wavelengths: x is broadside, y
    horizontal and z vertical. `shape` replaces the array's own.
    """
    if isinstance(source, antenna_array):
        array = source
    elif isinstance(source, str) and re.match(r"\w+:", source) and not os.path.exists(source):
        array = antenna_array(source)
    elif isinstance(source, (str, os.PathLike)):
        if not os.path.exists(source):
            raise ValueError(f"array: '{source}' is not ura:HxV, ula:N or ucca:RINGSxSPOKES, "
                             "and there is no file of that name")
        array = from_positions(read_table(source), os.fspath(source))
    else:
        array = from_positions(np.asarray(source), "array")
    return antenna_array(array.positions, list(shape)) if shape else array


def from_positions(values: np.ndarray, origin: str) -> antenna_array:
    if values.ndim == 1:
        values = values[:, np.newaxis]
    if values.ndim != 2 or not 1 <= values.shape[1] <= 3 or values.dtype.kind not in "iuf":
        raise ValueError(f"{origin}: positions need a row of 1 to 3 real numbers for each "
                         f"antenna, not {values.dtype} of shape {values.shape}")
    positions = np.zeros((len(values), 3))
    first = 0 if values.shape[1] == 3 else 1
    positions[:, first:first + values.shape[1]] = values
    return antenna_array(positions.tolist())
