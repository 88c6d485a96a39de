# SPDX-License-Identifier: GPL-3.0-or-later
"""A scheme of your own: the quantized principal components of a whole slot.

    gr_tuckercb simulate --array ura:4x4 --scheme perfect --drops 100 --save-channels train.npy
    python3 pca_scheme.py train.npy pca.npz
    gr_tuckercb simulate --array ura:4x4 --seed 2 --bits 16,32,64 --statistics-bits 1024 \
        --plugin pca_scheme.py --scheme pca:pca.npz,tdc-plus
"""

import sys

import numpy as np
from gnuradio import tuckercb
from numpy.typing import NDArray

MOST_BITS = 12  # Of one real number.


def components(channels: NDArray[np.complex64], basis: NDArray[np.complex128]) -> np.ndarray:
    """Real and imaginary parts in the basis, at unit norm and with the first one positive."""
    values = np.einsum("sn,nk->sk", channels, basis.conj(), order="C")
    values /= np.linalg.norm(values, axis=1, keepdims=True)
    values *= np.exp(-1j * np.angle(values[:, :1]))
    return np.asarray(values.view(float))


def train(channels_file: str, model_file: str) -> None:
    saved = np.load(channels_file)  # Slots, users, and then what an item holds.
    channels = saved.reshape(saved.shape[0] * saved.shape[1], -1)
    basis = np.linalg.eigh(channels.T @ channels.conj())[1][:, ::-1].astype(complex)
    values = components(channels, basis)
    np.savez(model_file, basis=basis, mean=values.mean(axis=0), deviation=values.std(axis=0))


@tuckercb.register_scheme("pca", model="pca.npz")
class Pca(tuckercb.coder):
    """quantized principal components, from a trained model"""

    memory = False

    def __init__(self) -> None:
        model = np.load(self.scheme.options["model"])
        self.basis, self.mean, deviation = model["basis"], model["mean"], model["deviation"]
        if len(self.basis) != self.scheme.item_length:
            raise ValueError(
                f"the model is for {len(self.basis)} values a slot, not {self.scheme.item_length}"
            )
        # Each bit goes to the number with the largest error, and halves that.
        widths = np.zeros(len(deviation), int)
        for _ in range(min(self.scheme.bits, MOST_BITS * len(widths))):
            widths[np.argmax(np.where(widths < MOST_BITS, deviation / 2**widths, -1))] += 1
        self.used = np.arange(MOST_BITS) < widths[:, None]
        self.levels = 2**widths
        # About the best uniform quantizer for a Gaussian.
        self.step = np.maximum(deviation, 1e-9) * (2.5 + 0.7 * widths) / self.levels

    def encode(self, channels: NDArray[np.complex64]) -> np.ndarray:
        steps = (components(channels, self.basis) - self.mean) / self.step + self.levels / 2
        indices = np.clip(steps, 0, self.levels - 1).astype(int)
        bits = np.zeros((len(channels), self.scheme.bits), np.uint8)
        bits[:, : self.used.sum()] = (indices[..., None] >> np.arange(MOST_BITS) & 1)[:, self.used]
        return np.packbits(bits, axis=1)

    def decode(self, reports: NDArray[np.uint8]) -> np.ndarray:
        bits = np.zeros((len(reports), *self.used.shape), int)
        bits[:, self.used] = np.unpackbits(reports, axis=1, count=self.used.sum())
        indices = bits @ 2 ** np.arange(MOST_BITS)
        values = self.mean + (indices + 0.5 - self.levels / 2) * self.step
        return np.asarray(values.view(complex) @ self.basis.T)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(f"usage: {sys.argv[0]} CHANNELS.npy MODEL.npz")
    train(sys.argv[1], sys.argv[2])
