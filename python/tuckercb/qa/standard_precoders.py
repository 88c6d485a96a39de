# SPDX-License-Identifier: GPL-3.0-or-later
"""The precoders of TS 38.214 from their indices, in the standard's own letters and port order,
and the reports of docs/formats.md bit by bit. Nothing here uses the library."""

from fractions import Fraction
from math import ceil, comb

import numpy as np

#: L, p and beta of each parameter combination.
COMBINATIONS = {
    number: (L, Fraction(p), Fraction(beta))
    for number, (L, p, beta) in enumerate(
        [
            (2, "1/4", "1/4"),
            (2, "1/4", "1/2"),
            (4, "1/4", "1/4"),
            (4, "1/4", "1/2"),
            (4, "1/4", "3/4"),
            (4, "1/2", "1/2"),
            (6, "1/4", "1/2"),
            (6, "1/4", "3/4"),
        ],
        start=1,
    )
}


def width(count):
    return (count - 1).bit_length()


class Panel:
    def __init__(self, shape):
        self.N1, self.N2, _, self.N3 = shape
        self.O1, self.O2 = (4 if size > 1 else 1 for size in shape[:2])

    def v(self, m1, m2):
        u = np.exp(2j * np.pi * m2 * np.arange(self.N2) / (self.O2 * self.N2))
        return np.kron(np.exp(2j * np.pi * m1 * np.arange(self.N1) / (self.O1 * self.N1)), u)

    def as_direction(self, W):
        """From a precoder for each subband, in port order, to a channel item."""
        W = W / np.linalg.norm(W, axis=1, keepdims=True) / np.sqrt(self.N3)
        return W.reshape(self.N3, 2, self.N1, self.N2).swapaxes(2, 3).conj().ravel()


class TypeI(Panel):
    def fields(self, i):
        widths = (width(self.O1 * self.N1), width(self.O2 * self.N2))
        return list(zip((i["i11"], i["i12"]), widths)) + [(n, 2) for n in i["i2"]]

    def precoders(self, i):
        v = self.v(i["i11"], i["i12"])
        return np.array([np.concatenate([v, 1j**n * v]) for n in i["i2"]])


def members(index, total, count):
    """The algorithm of clause 5.2.2.2.3: each x*, in turn."""
    found = []
    for i in range(count):
        x = max(x for x in range(count - 1 - i, total - i) if comb(x, count - i) <= index)
        index -= comb(x, count - i)
        found.append(x)
    return found


class ETypeII(Panel):
    def __init__(self, shape, combination):
        super().__init__(shape)
        self.L, p, beta = COMBINATIONS[combination]
        self.M = ceil(p * self.N3 / (2 if self.N3 > 19 else 1))
        self.K0 = ceil(beta * 2 * self.L * self.M)

    def strongest(self, i):
        return np.flatnonzero(i["i17"][: 2 * self.L])[i["i18"]]

    def fields(self, i):
        long = self.N3 > 19
        others = [at for at in np.flatnonzero(i["i17"]) if at != self.strongest(i)]
        return [
            (i["i11"][0] * self.O2 + i["i11"][1], width(self.O1 * self.O2)),
            (i["i12"], width(comb(self.N1 * self.N2, self.L))),
            (i["i15"], width(2 * self.M) if long else 0),
            (i["i16"], width(comb((2 * self.M if long else self.N3) - 1, self.M - 1))),
            *((bit, 1) for bit in i["i17"]),
            (i["i18"], width(len(others) + 1)),
            (i["i23"][1 - self.strongest(i) // self.L], 4),
            *((i["i24"][at], 3) for at in others),
            *((i["i25"][at], 4) for at in others),
        ]

    def taps(self, i):
        N3, M = self.N3, self.M
        if N3 <= 19:
            return [0] + [N3 - 1 - x for x in members(i["i16"], N3 - 1, M - 1)]
        initial = i["i15"] - 2 * M if i["i15"] else 0
        n = [2 * M - 1 - x for x in members(i["i16"], 2 * M - 1, M - 1)]
        return [0] + [f if f <= initial + 2 * M - 1 else f + N3 - 2 * M for f in n]

    def precoders(self, i):
        N1, L, (q1, q2) = self.N1, self.L, i["i11"]
        n = [N1 * self.N2 - 1 - x for x in members(i["i12"], N1 * self.N2, L)]
        V = np.array([self.v(self.O1 * (k % N1) + q1, self.O2 * (k // N1) + q2) for k in n])
        p1 = (1 / 128) ** ((15 - np.array(i["i23"])) / 28)
        p2 = (1 / 128) ** ((7 - np.array(i["i24"])) / 14) * i["i17"]
        c = (p2 * np.exp(2j * np.pi * np.array(i["i25"]) / 16)).reshape(self.M, 2, L)
        y = np.exp(2j * np.pi * np.outer(np.arange(self.N3), self.taps(i)) / self.N3)
        return np.einsum("tf,fpi,p,in->tpn", y, c, p1, V).reshape(self.N3, -1)


def packed(fields, bits):
    """The first field is the highest, and zeros follow the last."""
    text = "".join(format(value, "b").zfill(size) for value, size in fields if size)
    return int(text.ljust(bits, "0"), 2).to_bytes((bits + 7) // 8, "big"), len(text)
