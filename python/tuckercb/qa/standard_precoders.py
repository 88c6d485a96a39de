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

    def offsets(self, rank):
        """k1 / O1 and k2 / O2 for each i13: Tables 5.2.2.2.1-3 and 5.2.2.2.1-4."""
        if self.N2 == 1:
            return [(k, 0) for k in range(rank > 2, self.N1)][:4]
        if rank == 2:
            return [(0, 0), (1, 0), (0, 1), (1, 1) if self.N1 == self.N2 else (2, 0)]
        return [(1, 0), (0, 1), (1, 1), (2, 0)][: self.N1 + 1]

    def layers(self, i, rank):
        """W as (subband, port, layer), for 2 to 4 layers and 4 to 32 ports."""
        if rank > 2 and self.N1 * self.N2 >= 8:
            half = self.v(2 * i["i11"], i["i12"])[: self.N1 * self.N2 // 2]
            theta = np.exp(1j * np.pi * i["i13"] / 4)
            pair = [np.append(half, sign * theta * half) for sign in (1, -1)]
        else:
            k1, k2 = self.offsets(rank)[i["i13"]]
            pair = [
                self.v(i["i11"] + n * k1 * self.O1, i["i12"] + n * k2 * self.O2) for n in (0, 1)
            ]
        V, signs = np.transpose((2 * pair)[:rank]), [1, -1] if rank == 2 else [1, 1, -1, -1][:rank]
        return np.array([np.vstack([V, 1j**n * V * signs]) for n in i["i2"]]) / np.sqrt(2 * V.size)


def members(index, total, count):
    """The algorithm of clause 5.2.2.2.3: each x*, in turn."""
    found = []
    for i in range(count):
        x = max(x for x in range(count - 1 - i, total - i) if comb(x, count - i) <= index)
        index -= comb(x, count - i)
        found.append(x)
    return found


class ETypeII(Panel):
    def __init__(self, shape, combination, rank=1):
        super().__init__(shape)
        self.L, p, beta = COMBINATIONS[combination]
        self.M = ceil(p * self.N3 / (2 if self.N3 > 19 else 1))
        self.K0, self.rank = ceil(beta * 2 * self.L * self.M), rank
        if rank > 2:
            self.M = ceil(self.N3 / (4 if combination > 4 else 8) / (2 if self.N3 > 19 else 1))

    def strongest(self, i):
        return i["i18"] if self.rank > 1 else np.flatnonzero(i["i17"][: 2 * self.L])[i["i18"]]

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

    def split(self, i):
        """The indices of each layer by itself."""
        own = {name: np.reshape(i[name], (self.rank, -1)) for name in ("i17", "i23", "i24", "i25")}
        own |= {name: np.ravel(i[name]).tolist() for name in ("i16", "i18")}
        return [i | {name: own[name][layer] for name in own} for layer in range(self.rank)]

    def layers(self, each):
        W = np.stack([self.precoders(i) for i in each], axis=2)
        return W / np.linalg.norm(W, axis=1, keepdims=True) / np.sqrt(self.rank)

    def groups(self, each):
        """By clause 5.2.3: Part 2's fields, and the coefficients of groups 1 and 2."""

        def priority(place):
            layer, (f, beam) = place[0], divmod(place[1], 2 * self.L)
            n3 = self.taps(each[layer])[f]
            return (2 * self.L * min(2 * n3, 2 * (self.N3 - n3) - 1) + beam) * self.rank + layer

        places = sorted(np.ndindex(self.rank, 2 * self.L * self.M), key=priority)
        bitmap = [(each[layer]["i17"][at], 1) for layer, at in places]
        sent = [(n, at) for n, at in places if each[n]["i17"][at] and at != self.strongest(each[n])]
        count = len(sent) + self.rank
        early, seen = max(0, ceil(count / 2) - self.rank), len(bitmap) - count // 2
        heads = [self.fields(i)[:4] for i in each]
        groups = [
            heads[0][:2]
            + [(i["i18"], width(count if self.rank == 1 else 2 * self.L)) for i in each],
            [(i["i23"][1 - self.strongest(i) // self.L], 4) for i in each]
            + [heads[0][2], *(head[3] for head in heads)],
            [],
        ]
        halves = sent[:early], sent[early:]
        for group, half, bits in zip(groups[1:], halves, (bitmap[:seen], bitmap[seen:])):
            for name, size in (("i24", 3), ("i25", 4)):
                group += [(each[layer][name][at], size) for layer, at in half]
            group += bits
        return groups, halves


class PredictedPMI(ETypeII):
    #: L, p up to rank 2 and beyond it, and beta: Table 5.2.2.2.10-1.
    TABLE = """2 1/8 1/16 1/4, 2 1/4 1/8 1/2, 4 1/4 1/8 1/4, 4 1/4 1/4 1/4, 4 1/4 1/4 1/2,
        4 1/4 1/4 3/4, 4 1/2 1/4 1/2, 6 1/4 0 1/2, 6 1/4 0 3/4"""

    def __init__(self, shape, combination, N4, rank=1):
        Panel.__init__(self, shape)
        L, *shares, beta = map(Fraction, self.TABLE.split(",")[combination - 1].split())
        M = [ceil(p * self.N3 / (2 if self.N3 > 19 else 1)) for p in shares]
        self.L, self.M, self.N4, self.Q, self.rank = int(L), M[rank > 2], N4, min(N4, 2), rank
        self.K0 = ceil(beta * 2 * L * M[0] * self.Q)

    def intervals(self, indices):
        """W as (interval, subband, port, layer)."""
        layers = []
        for i, i110 in zip(self.split(indices), indices.get("i110", [0] * self.rank)):
            shifts = [
                self.precoders(i | {k: np.split(i[k], self.Q)[tau] for k in ("i17", "i24", "i25")})
                for tau in range(self.Q)
            ]
            z = np.exp(2j * np.pi * np.outer(range(self.N4), [0, i110 + 1][: self.Q]) / self.N4)
            layers.append(np.tensordot(z, shifts, 1))
        W = np.stack(layers, axis=3)
        return W / np.linalg.norm(W, axis=2, keepdims=True) / np.sqrt(self.rank)


def packed(fields, bits):
    """The first field is the highest, and zeros follow the last."""
    text = "".join(format(value, "b").zfill(size) for value, size in fields if size)
    return int(text.ljust(bits, "0"), 2).to_bytes((bits + 7) // 8, "big"), len(text)
