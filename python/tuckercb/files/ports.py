# SPDX-License-Identifier: GPL-3.0-or-later
"""Which order of a panel's ports its correlations bear out.

On a regular panel, the correlation of two antennas depends only on the step from one to the
other. In a wrong order it does not. That cannot tell the polarization from another mode of size
2, but two polarizations are less alike than two neighbours.
"""

import itertools
from typing import NamedTuple, Optional, Sequence

import numpy as np

#: Slowest first, as an item has them.
MODES = ("polarization", "vertical", "horizontal")
Order = tuple[str, ...]


class Fit(NamedTuple):
    #: The share of the correlations that the steps do not explain.
    misfit: float
    #: The mean size of the correlation between the polarizations.
    likeness: float


def fit_of(correlations: np.ndarray, sizes: Sequence[int]) -> Fit:
    """`correlations` have ones on their diagonals, and the ports in an item's order."""
    places = np.unravel_index(np.arange(correlations.shape[-1]), sizes)
    steps = np.ravel_multi_index(
        [np.subtract.outer(own, own).ravel() + size - 1 for own, size in zip(places, sizes)],
        [2 * size - 1 for size in sizes],
    )
    counts, apart = np.bincount(steps), steps != steps[0]
    explained = total = 0.0
    for values in correlations.reshape(len(correlations), -1) * apart:
        sums = np.bincount(steps, values.real) + 1j * np.bincount(steps, values.imag)
        explained += np.sum(abs(sums) ** 2 / np.maximum(counts, 1))
        total += np.sum(abs(values) ** 2)
    pairs = correlations.diagonal(correlations.shape[-1] // 2, 1, 2)
    return Fit(1 - explained / max(total, 1e-300), abs(pairs).mean() * (sizes[0] == 2))


def better_order(
    correlations: np.ndarray, modes: Sequence[int], stated: Order, is_one_drop: bool = True
) -> Optional[Order]:
    """An order, slowest first, that fits the file clearly better than the stated one.

    `correlations` has a matrix for each of some users, as it was read in the stated order.
    """
    sizes = dict(zip(MODES[::-1], (*modes, 1, 1)))
    scales = np.sqrt(correlations.diagonal(0, 1, 2).real.clip(1e-300))
    normalized = correlations / scales[:, :, np.newaxis] / scales[:, np.newaxis]
    ports = np.arange(normalized.shape[-1]).reshape([sizes[name] for name in MODES])
    in_file = ports.transpose([MODES.index(name) for name in stated]).ravel()
    fits = {}
    for order in (stated, *itertools.permutations(MODES)):
        read = in_file.reshape([sizes[name] for name in order])
        read = read.transpose([order.index(name) for name in MODES]).ravel()
        fits[order] = fit_of(normalized[:, read][:, :, read], ports.shape)
    least = min(fit.misfit for fit in fits.values())
    near = [order for order, fit in fits.items() if fit.misfit <= 1.05 * least + 1e-4]
    best = min(near, key=lambda order: round(fits[order].likeness, 6))
    is_regular = fits[stated].misfit <= 1.4 * least + 0.005
    # Polarizations may be alike by chance, and over many bearings they outlast the neighbours.
    evidence = len(correlations) * ports.size / 4 * is_one_drop
    margin = 0.2 if evidence > 4 else 0.42 if evidence > 1 else 1
    if is_regular and fits[stated].likeness <= fits[best].likeness + margin:
        return None
    return best if least < (0.42 if len(correlations) > 1 else 0.25) else None  # Or none fits.
