# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures of rows of antennas, which are the last axis. None depends on a row's gain."""

import numpy as np


def unit_rows(rows: np.ndarray) -> np.ndarray:
    """A row that is zero or not finite gives NaN."""
    with np.errstate(all="ignore"):
        rows = rows / abs(rows).max(axis=-1, keepdims=True, initial=0)
        return rows / np.linalg.norm(rows, axis=-1, keepdims=True)


def likeness(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The SGCS of unit rows, scaled so that white noise has 0 on average and a copy has 1."""
    antennas = first.shape[-1]
    sgcs = abs(np.einsum("...n,...n->...", first.conj(), second)) ** 2
    return (antennas * sgcs - 1) / max(1, antennas - 1)


def spatial_signature(rows: np.ndarray) -> np.ndarray:
    """Of (slot, row, antenna), each slot's mean u u^H over its unit rows u, as a real vector with
    the same distances."""
    units = np.nan_to_num(unit_rows(rows))
    with np.errstate(invalid="ignore"):
        outer = units.swapaxes(1, 2) @ units.conj() / units.any(2).sum(1)[:, np.newaxis, np.newaxis]
    return (outer.real + outer.imag).reshape(len(rows), -1).astype(np.float32)


def mean(values: np.ndarray, axis: int | tuple[int, ...] | None = None) -> np.ndarray:
    """Of those that are not NaN. Without any it is NaN, and NumPy does not warn."""
    with np.errstate(invalid="ignore"):
        return np.nansum(values, axis) / np.sum(~np.isnan(values), axis)


def peakedness(rows: np.ndarray) -> float:
    """1 if all antennas are equally strong, below 2 if they fade, and their number if one has all.

    Rows over angles have a few strong entries.
    """
    return float(mean(np.sum(abs(unit_rows(rows)) ** 4, axis=-1))) * rows.shape[-1]


def coherence(first: np.ndarray, second: np.ndarray) -> complex:
    scale = np.sqrt(mean(abs(first) ** 2) * mean(abs(second) ** 2))
    return complex(mean(first * second.conj())) / float(scale + 1e-300)


def norm_spread(rows: np.ndarray) -> float:
    """The deviation of the rows' norms over their mean: 0 for eigenvectors and precoders."""
    with np.errstate(all="ignore"):
        norms = np.linalg.norm(rows, axis=-1)
        norms = norms[np.isfinite(norms) & (norms > 0)]
        return float(norms.std() / norms.mean()) if norms.size >= 8 else np.nan
