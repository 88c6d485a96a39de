# SPDX-License-Identifier: GPL-3.0-or-later
"""Small tables of numbers, such as antenna positions."""

import numpy as np

from .recordings import PathLike, open_npy


def read_table(path: PathLike) -> np.ndarray:
    if str(path).endswith(".npy"):
        return np.array(open_npy(path))
    try:
        with open(path, encoding="utf-8-sig") as lines:
            return np.loadtxt((line.replace(",", " ") for line in lines), ndmin=2)
    except ValueError as error:
        raise ValueError(f"{path}: not a table of numbers: {error}") from None
