# SPDX-License-Identifier: GPL-3.0-or-later
"""Base codebooks from files."""

import os
import re

import numpy as np

from .recordings import PathLike
from .tables import read_table


def read_codebook(path: PathLike, count: int) -> np.ndarray:
    """One codeword a row. A file with `count` columns, and not as many rows, is turned.

    A single column of reals is read as Game of Sloanes stores a packing: all real parts,
    codeword by codeword, then all imaginary parts. Its name may begin with DxN.
    """
    if not os.path.exists(path):
        raise ValueError(f"base '{path}' is not random or grassmannian, "
                         "and there is no file of that name")
    values = read_table(path)
    if values.dtype.kind != "c" and values.size == len(values):
        named = re.match(r"\d+x([1-9]\d*)", os.path.basename(path))
        count = int(named[1]) if named else count
        if values.size % (2 * count):
            raise ValueError(f"{path}: {values.size} numbers are not the real and imaginary "
                             f"parts of {count} codewords")
        real, imaginary = values.reshape(2, count, -1)
        return real + 1j * imaginary
    if values.ndim != 2:
        raise ValueError(f"{path}: a codebook needs one codeword a row, not shape {values.shape}")
    return values.T if values.shape[0] != count == values.shape[1] else values
