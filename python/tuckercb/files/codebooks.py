# SPDX-License-Identifier: GPL-3.0-or-later
"""Base codebooks from files."""

import os
import re
import warnings

import numpy as np

from .containers import reading, sigmf_stem
from .stored import PathLike
from .variables import is_real, listing, open_variables


def read_codebook(path: PathLike, count: int, antennas: int) -> np.ndarray:
    """One codeword a row. A file with `count` columns, and not as many rows, is turned.

    A single column of reals is read as Game of Sloanes stores a packing: all real parts,
    codeword by codeword, then all imaginary parts. Its name may begin with DxN.
    """
    if not os.path.exists(path) and not sigmf_stem(path):
        raise ValueError(
            f"base '{path}' is not random or grassmannian, " "and there is no file of that name"
        )
    with reading(path):
        found, stored = open_variables(path, antennas)
        arrays = {name: values for name, values in found.items() if len(values.shape) == 2}
        arrays = arrays or {name: values for name, values in stored.items() if is_real(values)}
        if len(arrays) > 1:
            arrays = {name: values for name, values in arrays.items() if count in values.shape}
        if len(arrays) != 1:
            raise ValueError(f"it must hold one matrix of {count} codewords, not {listing(stored)}")
        chosen = arrays.popitem()[1]
        if "in turn" in chosen.remark:
            warnings.warn(
                f"{path}: taking its columns as real and imaginary in turn; "
                "give them headings if they are not"
            )
        values = chosen.whole()
        if values.dtype.kind != "c" and values.size == len(values) != count:
            named = re.match(r"\d+x([1-9]\d*)", os.path.basename(path))
            count = int(named[1]) if named else count
            if values.size % (2 * count):
                raise ValueError(
                    f"{values.size} numbers are not the real and imaginary parts "
                    f"of {count} codewords"
                )
            real, imaginary = values.reshape(2, count, -1)
            return real + 1j * imaginary
        if values.ndim != 2:
            raise ValueError(f"a codebook needs one codeword a row, not shape {values.shape}")
    return values.T if values.shape[0] != count == values.shape[1] else values
