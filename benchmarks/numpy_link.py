# SPDX-License-Identifier: GPL-3.0-or-later
"""The peer of the whole link: the same steps in NumPy, a thousand slots at a time."""

import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from .update import rotate_in_place, square_root

INTERVAL = 1000
WINDOW = 256


def tucker_root(correlation: np.ndarray) -> np.ndarray:
    """The square root of the paper's R_hat, for an 8x8 array."""
    left, _, right = np.linalg.svd(correlation.reshape(8, 8, 8, 8).swapaxes(1, 2).reshape(64, 64))
    terms = (vector.reshape(8, 8) for vector in (left[:, 0], right[0]))
    slow, fast = (np.linalg.eigh(term / np.trace(term))[1] for term in terms)
    basis = np.kron(slow, fast)
    powers = np.sum(basis.conj() * (correlation @ basis), axis=0).real.clip(0)
    return ((basis * np.sqrt(powers)) @ basis.conj().T).astype(np.complex64)


def best_indices(codewords: np.ndarray, channels: np.ndarray) -> np.ndarray:
    """Real products, in pieces that stay in the cache, which is faster than `abs`."""
    best, indices = np.zeros(len(channels), np.float32), np.zeros(len(channels), int)
    parts, batch, piece = codewords.view(np.float32), 125, 1024
    for first in range(0, len(channels), batch):
        own = slice(first, first + batch)
        queries = np.concatenate([channels[own], 1j * channels[own]]).view(np.float32)
        for start in range(0, len(parts), piece):
            products = queries @ parts[start:][:piece].T
            products *= products
            scores = products[:batch] + products[batch:]
            places = scores.argmax(axis=1)
            found = scores[np.arange(batch), places]
            indices[own] = np.where(found > best[own], start + places, indices[own])
            best[own] = np.maximum(found, best[own])
    return indices


class User:
    def __init__(
        self, correlation: np.ndarray, base: np.ndarray, seed: list[int], snr: float
    ) -> None:
        self._noise = np.float32(np.sqrt(10 ** (-snr / 10) / 2))
        self._root = square_root(correlation / 2)
        self._base, self._codewords = base, np.zeros_like(base)
        self._random = np.random.default_rng(seed)
        self._draw(WINDOW)

    def _draw(self, slots: int) -> None:
        gains, noise = self._random.standard_normal((2, slots, 128), np.float32).view(np.complex64)
        self.channels = gains @ self._root.T
        self._measured = self.channels + self._noise * noise

    def next_directions(self) -> np.ndarray:
        window = self._measured[-WINDOW:].astype(complex)
        rotate_in_place(self._base, tucker_root(window.T @ window.conj()), self._codewords)
        self._draw(INTERVAL)
        return self._codewords[best_indices(self._codewords, self._measured)]


def sum_rate(users: list[User], snr: float = 10.0) -> float:
    """The mean over the next interval. The users share the cores."""
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        directions = np.stack(list(pool.map(User.next_directions, users)), axis=1)
    gram = directions @ directions.conj().swapaxes(1, 2)
    beams = np.linalg.solve(gram, directions).conj()
    beams /= np.linalg.norm(beams, axis=2, keepdims=True)
    channels = np.stack([user.channels for user in users], axis=1)
    powers = np.abs(channels @ beams.swapaxes(1, 2)) ** 2
    signal = np.diagonal(powers, axis1=1, axis2=2)
    rest = powers.sum(axis=2) - signal + len(users) * 10 ** (-snr / 10)
    return float(np.log2(1 + signal / rest).sum(axis=1).mean())
