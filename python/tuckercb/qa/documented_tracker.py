# SPDX-License-Identifier: GPL-3.0-or-later
"""A decoder of tdc-track written from docs/tdc-track-format.md, without the library.

NumPy may fuse a complex product, divides by way of a reciprocal and sums pairwise, so those three
are written out.
"""

import bisect
import itertools
import math

import numpy as np

from documented_decoder import kron, word

single = np.float32


def times(a, b):
    return a.real * b.real - a.imag * b.imag + (a.real * b.imag + a.imag * b.real) * np.csingle(1j)


def over(x, divisor):
    return x.real / divisor + 1j * (x.imag / divisor)


def total(terms, axis=0):
    return np.cumsum(terms, axis).take(-1, axis)


def product(left, right):
    return total(times(left[:, :, np.newaxis], right), 1)


def abs2(x):
    return x.real * x.real + x.imag * x.imag


def flush(x):
    lift = np.csingle(2**-20 * (1 + 1j))
    return x.astype("c8") + lift - lift


def limit(x):
    power = total(abs2(x.astype(complex)))
    return x * single(math.sqrt(4 / power)) if power > 4 else x


def phasor(turns):
    angle = (turns - np.floor(turns + 0.5)) * (2 * math.pi / 8)
    z = np.ones(np.shape(turns), complex)
    for n in range(10, 0, -1):
        z = 1 + times(1j * (angle / n), z)
    for _ in range(3):
        z = times(z, z)
    return z


def lg(value):
    m, e = math.frexp(value)
    z = (m * math.sqrt(2) - 1) / (m * math.sqrt(2) + 1)
    q = z * z
    return e - 0.5 + 2.8853900817779268 * z * (1 + q * (1 / 3 + q * (1 / 5 + q * (1 / 7))))


def parts_of(size):
    rest = -(-size // 64)
    return [-(-size // rest), *parts_of(rest)] if size > 1 else []


def modes_of(sizes):
    modes = []
    for part in itertools.chain(*map(parts_of, sizes)):
        if not modes or math.prod(modes[-1]) * part > 64:
            modes.append([])
        modes[-1].append(part)
    return modes


def dft(parts):
    size, turns = math.prod(parts), 0
    for number, part in enumerate(parts):
        index = np.arange(size) // math.prod(parts[:number])
        turns = turns + np.outer(index, index) % part * (size // part)
    return flush(over(phasor(-turns / size), math.sqrt(size)))


def renewed(V, C):
    trace = total(np.append(2**-20, C.diagonal().real.astype(float)))
    W = (V * single(2**-10 * trace / len(V)) + product(V, C)).astype(complex)
    W = W[np.argsort(-total(times(V.conj().astype(complex), W).real, 1), kind="stable")]
    for k in range(len(W)):
        s = total(times(W[k].conj(), W[k:]), 1)
        W[k + 1 :] -= times(over(W[k], s[0].real), s[1:, np.newaxis])
        W[k] = over(W[k], math.sqrt(s[0].real))
    return flush(W)


def scaled(G, weight):
    diagonal = abs(G[range(len(G)), range(len(G))].real)
    return G * (weight * single(len(G)) / total(np.insert(diagonal, 0, 2**-30, axis=0)))


def fit(x):
    """The taps and the correlations, each with a row for each lag."""
    P = min(8, (len(x) - 1) // 2)
    R, x = len(x) - P, np.array(x)
    G = np.zeros((P + 1, P + 1, x.shape[1]), "c8")
    for k in range(P + 1):
        G[k, P] = total(times(x[k : k + R].conj(), x[P:]))
    for j in reversed(range(P)):
        first, last = times(x[: j + 1].conj(), x[j]), times(x[R : R + j + 1].conj(), x[R + j])
        G[: j + 1, j] = G[1 : j + 2, j + 1] + first - last
    for k in range(P):
        G[k + 1 :, k] = G[k, k + 1 :].conj()
    Q = total([total(G[:, :, j::8], 2) for j in range(min(8, x.shape[1]))])[:, :, np.newaxis]
    weight, loading = single(128) / single(128 + R), single(2**-11)
    G = scaled(G, single(1) - weight) + scaled(Q, weight)
    forward = np.zeros_like(G[0])
    forward[0] = 1
    for m in range(1, P + 1):
        f, b = forward[: m + 1], forward[m::-1].conj()
        F, B = (
            total([one * loading, *times(G[: m + 1, : m + 1], one).swapaxes(0, 1)])
            for one in (f, b)
        )
        cross = total(times(b.conj(), F))
        terms = np.stack([times(f.conj(), F), times(b.conj(), B)], 1).real
        power = total(terms.reshape(2 * m + 2, -1))
        least = np.maximum(2 * np.sqrt(abs2(cross)), loading)
        f[1:] += times(cross * (-2 / np.maximum(power, least)), b[1:])
    return -forward[1:], G[0, 1:]


def cost(factors):
    rest, exponents = 1.0, 0
    for number, factor in enumerate(factors, 1):
        rest *= factor
        if number % 16 == 0:
            rest, exponent = math.frexp(rest)
            exponents += exponent
    return exponents + lg(rest)


def fitted(s, budget):
    low, high = 2**-16 / float(s.max()), 2**14 / float(s.max())
    for _ in range(10):
        g = math.sqrt(low * high)
        fits = cost((1 + 52 * g * s.astype(float)).tolist()) < budget
        low, high = (g, high) if fits else (low, g)
    return (s * single(low)).tolist()


def step_of(level):
    h = math.sqrt(0.5)
    return (1, math.sqrt(h), h, h * math.sqrt(h))[level % 4] / 2 ** (level // 4)


def ring_start(spread, ring):
    if ring in (0, 1024):
        return ring * 2**20
    edge = ring - 0.7
    return 2**30 - (1024 - ring) - int(spread / (spread + edge * edge) * (2**30 - 1024))


class Tracker:
    def __init__(self, shape, bits, seed=1):
        array, subbands = (shape[:-1], shape[-1:]) if len(shape) > 3 else (shape, [])
        self.shape, self.bits, self.seed = shape, bits, seed
        self.modes = modes_of(array) + modes_of(subbands)
        self.sizes = [math.prod(parts) for parts in self.modes]
        self.N = math.prod(self.sizes)
        self.start()

    def start(self):
        self.V = [dft(parts) for parts in self.modes]
        self.C = [np.zeros_like(V) for V in self.V]
        self.x, self.d, self.a, self.c, self.level, self.n = [], [], [], [], 8, 0

    def along(self, mode, tensor):
        """As (later modes, this mode, earlier modes)."""
        return tensor.reshape(-1, self.sizes[mode], math.prod(self.sizes[:mode]))

    def transform(self, matrices, tensor):
        for mode, M in enumerate(matrices):
            tensor = total(times(M[:, :, np.newaxis], self.along(mode, tensor)[:, np.newaxis]), 2)
        return flush(tensor.ravel())

    def values(self, coordinates):
        return self.transform([V.T for V in self.V], coordinates)

    def forecast(self):
        if not self.x:
            return np.zeros(self.N, "c8")
        terms = [times(tap, slot) for tap, slot in zip(self.a, self.x)]
        return limit(flush(total(terms or self.x[:1])))

    def direction(self, values):
        padded = values.reshape([math.prod(parts_of(n)) for n in self.shape[::-1]])
        item = padded[tuple(map(slice, self.shape[::-1]))].ravel().astype(complex)
        item = item if item.any() else item + 1
        return over(item, math.sqrt(total(abs2(item)))).astype("c8")

    def powers(self, slots, forgetting):
        sums, weight = np.full(self.N, 2**-30, single), single(1)
        for slot in slots:
            sums, weight = sums + weight * abs2(slot), weight * single(forgetting)
        return sums

    def separable(self, u):
        factors = [np.ones(1)]
        for mode, size in enumerate(self.sizes):
            sums = total(self.along(mode, u.astype(float)).swapaxes(0, 1).reshape(size, -1), 1)
            factors.append(sums / total(sums) + 2**-30)
        return kron(factors).astype(single)

    def spreads(self):
        u, v = self.powers(self.d, 31 / 32), np.sqrt(self.powers(self.x, 63 / 64))
        even = (0.1 + 128 / self.bits**2 + 0.7 / (1 + len(self.d))) / self.N
        s = np.full(self.N, even, single)
        for one, g in ((u, 1.3), (self.separable(u), 0.15), (v, 0.3), (self.separable(v), 0.125)):
            s += one * single(g / total(one.astype(float)))
        return s

    def symbol(self, count, start):
        unit = self.range // start(count)
        found = bisect.bisect_right(range(count), self.point, key=lambda s: unit * start(s)) - 1
        self.point -= unit * start(found)
        self.range = unit * (start(found + 1) - start(found))
        return found

    def open(self, number):
        self.point, self.range = number << 64, 2**self.bits - 1 << 64

    def is_report(self):
        return self.range >> 64 and self.point < self.range

    def rings(self, spreads, budget, last):
        """The level, the step and the changes."""
        moves = [min(abs(level - last), 5) for level in range(64)]
        counts = [(3126, 626, 126, 26, 6, 1)[move] for move in moves]
        level = self.symbol(64, lambda s: sum(counts[:s]))
        changes, path, step = np.zeros(len(spreads), "c8"), word(self.seed, self.n), step_of(level)
        for i, spread in enumerate(fitted(spreads, budget - 2.25 * moves[level])):
            if r := self.symbol(1024, lambda ring: ring_start(spread, ring)):
                k, mixed = self.symbol(4 * r - 1, int), word(path + i, 0)
                changes[i] = phasor((k + (mixed >> 48) / 2**16) / (4 * r - 1)) * (r * step)
                path = mixed ^ (r * 8192 + k) << 32
        return level, step, changes

    def learn(self, values, forgetting):
        """Ends a report. If that renews the basis, it returns the modes' rotations."""
        self.n += 1
        for mode, size in enumerate(self.sizes):
            X = self.along(mode, values).transpose(2, 0, 1).reshape(-1, size)
            self.C[mode] = flush(self.C[mode] * single(forgetting) + product(X.conj().T, X))
        if self.n > 16 and self.n % 8:
            return None
        old, self.V = self.V, list(map(renewed, self.V, self.C))
        return [product(new.conj(), V.T) for new, V in zip(self.V, old)]

    def gap(self, slots):
        for _ in range(min(slots, 16) if self.x else 0):
            self.x = [self.forecast(), *self.x[:63]]

    def decode(self, report):
        number, y = int.from_bytes(report, "big"), self.forecast()
        if number == 2**self.bits - 1:
            direction = self.direction(self.values(y))
            self.start()
            return direction
        self.open(number)
        held_back = 3 + 11 * (self.N - 1).bit_length() / self.bits
        found = self.rings(self.spreads(), self.bits - held_back, self.level)
        if not self.is_report():
            self.gap(1)
            return np.zeros(math.prod(self.shape), "c8")
        self.level, step, changes = found
        y = y + changes
        direction = self.direction(self.values(y))
        for k, c in enumerate(self.c, 1):
            self.x[k - 1] = flush(self.x[k - 1] + times(c, changes * single(0.4) * single(2**-k)))
        self.d, self.x = [changes * single(1 / step), *self.d[:31]], [limit(y), *self.x[:63]]
        if (rotations := self.learn(self.values(self.x[0]), 63 / 64)) is not None:
            self.x, self.d = ([self.transform(rotations, z) for z in zs] for zs in (self.x, self.d))
        self.a, self.c = fit(self.x)
        return direction
