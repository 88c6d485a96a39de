# SPDX-License-Identifier: GPL-3.0-or-later
"""A decoder of tdc-auto written from docs/tdc-auto-format.md, without the library."""

import functools
import itertools
import math

import numpy as np

from documented_tracker import (
    Tracker,
    abs2,
    cost,
    flush,
    lg,
    limit,
    over,
    parts_of,
    phasor,
    product,
    single,
    step_of,
    times,
    total,
)

MODEL = np.dtype([*((name, float, (3, 3)) for name in "AQSW"), ("x", float, 3), ("y", float)])
COORDINATE = np.dtype(
    [("s", complex, 3), ("P", float, (3, 3)), ("p", float), ("m", float)]
    + [(name, complex) for name in ("f", "turn", "c", "before")]
)


def dot(a, b):
    return total(a * b, -1)


def apply(M, v):
    return dot(M, v[..., np.newaxis, :])


def by_transpose(X, Y):
    return dot(X[..., np.newaxis, :], Y[..., np.newaxis, :, :])


def mirrored(M):
    return np.triu(M) + np.triu(M, 1).swapaxes(-1, -2)


def spread(A, P, Q):
    return mirrored(Q + by_transpose(by_transpose(A, P), A))


def less(P, v, g):
    return mirrored(P - (np.expand_dims(g, -1) * v)[..., np.newaxis] * v[..., np.newaxis, :])


def summed(A, Q):
    for _ in range(16):
        Q, A = spread(A, Q, Q), by_transpose(A, A.T)
        A = np.where(abs(A) < 2**-200, 0, A)
    return A, Q


def tidy(z):
    return z + (1 + 1j) - (1 + 1j)


def below(v, edge):
    return v * edge / np.sqrt(v * v + edge * edge)


def frequency(spectrum):
    place = (spectrum[2] - 32) / 32
    return place * (0.05 + 0.45 * abs(place))


def cutoff(spectrum):
    return (8, math.sqrt(32))[spectrum[0] % 2] / 2 ** (spectrum[0] // 2)


@functools.cache
def model(width, floor, steps):
    b, v = cutoff([width]), 4.0 ** (floor - 4) if floor else 0
    h = b * 2**-16
    A, N = summed(np.array([[1, h, 0], [0, 1, h], [-h, -2 * h, 1 - 2 * h]]), np.diag([0, 0, 3 * h]))
    E = np.array([[1, 0, -0.5], [0, 0.5, 0], [-0.5, 0, 1]])
    for _ in range(64):
        e = E[0]
        t = e[0] + (v + 1 / 16)
        E = spread(A, less(E, e, 1 / t), N)
    Q = less(np.zeros((3, 3)), e, -1 / t)
    horizon = 1 / (2 * b + 0.1) + 0.7 * (steps - 1)
    W = summed(A.T * math.sqrt(horizon / (horizon + 0.75)), np.diag([1.0, 0, 0]))[1]
    return np.array((A, Q, summed(A, Q)[1], W, v / t * e, v / t * v), MODEL)


def near(usual, size, reach):
    apart = abs(np.arange(size)[:, np.newaxis] - np.array(usual, int))
    apart = np.minimum(apart, size - apart)
    counts = (4096 * reach // (reach + 4 * apart**2)).sum(1)
    return (counts + counts.sum() // (6 * size) + 1).tolist()


def ring_spread(v):
    return 0.5 * v * (v + 0.004) / (v + 1)


class AutoTracker(Tracker):
    def __init__(self, shape, bits, seed=1, period=1):
        array, subbands = (shape[:-1], shape[-1]) if len(shape) > 3 else (shape, 1)
        self.axes = [*[*array, 1][:2], subbands]
        self.G = math.prod(array[2:])
        self.places = [n * k if n > 1 else 1 for n, k in zip(self.axes, (4, 8, 4))]
        has_paths = self.G <= 2 and max(self.axes) <= 256
        self.most = min(40, math.prod(self.axes) // 2) if has_paths else 0
        self.period, self.steps = period, min(period, 16)
        super().__init__(shape, bits, seed)

    def start(self):
        super().start()
        self.common, self.paths, self.U = (10, 1, 32), [], np.zeros((0, self.N), "c8")
        self.z = self.fresh(0.15 / self.N).repeat(self.N)
        self.digits, self.kinds, self.power, self.excess = [], [256, 768, 0], 1, 0.5
        self.urgent = 2**20

    def fresh(self, power):
        z = np.zeros(1, COORDINATE)
        z["p"], z["turn"] = power, phasor(frequency(self.common))
        z["P"] = np.diag([1, 0, 0]) if self.n < 2 else model(*self.common[:2], self.steps)["S"]
        return z

    def spectra(self):
        own = [path["spectrum"] or self.common for path in self.paths for _ in range(self.G)]
        return own + [self.common] * self.N

    def models(self):
        return np.array([model(*one[:2], self.steps) for one in self.spectra()], MODEL)

    def along_paths(self, values):
        return product(values[np.newaxis], self.U.conj().T)[0]

    def rest(self, values):
        if len(self.U):
            values = values - product(self.along_paths(values)[np.newaxis], self.U)[0]
        return flush(values)

    def coordinates(self, values):
        return self.transform([V.conj() for V in self.V], values)

    def moved(self, s):
        return tidy(times(apply(self.models()["A"], s), self.z["turn"][:, np.newaxis]))

    def channel(self, ahead=0):
        s, K = self.z["s"], len(self.U)
        for _ in range(ahead):
            s = self.moved(s)
        y = flush(s[:, 0] if ahead else s[:, 0] + self.z["f"])
        values = self.values(y[K:])
        if K:
            missing = flush(y[:K] - self.along_paths(values))
            values = flush(values + product(missing[np.newaxis], self.U)[0])
        return values

    def advance(self, steps):
        z, M = self.z, self.models()
        for _ in range(steps if self.n else 0):
            z["before"] = z["s"][:, 0]
            z["s"], z["f"], z["P"] = self.moved(z["s"]), 0, spread(M["A"], z["P"], M["Q"])

    def steps_in(self, slots):
        return min(slots * self.steps // self.period, 64)

    def gap(self, slots):
        self.advance(self.steps_in(slots))

    def between(self, slots):
        return self.direction(self.channel(self.steps_in(slots)))

    def move_states(self, move):
        s = self.z["s"][len(self.U) :]
        for k in range(3):
            s[:, k] = move(flush(s[:, k]))

    def path_vector(self, name, g):
        factors = [phasor(np.arange(n) * k / m) for n, k, m in zip(self.axes, name, self.places)]
        index, polarization = np.arange(self.G), name[3]
        across = phasor(index * (polarization + 2 * g) / 4)
        factors.insert(2, across if polarization < 4 else (polarization + g + index + 1) % 2 + 0j)
        item = functools.reduce(lambda a, b: times(a, b[:, np.newaxis]).ravel(), factors)
        item = item.astype("c8").astype(complex)
        item = over(item, math.sqrt(total(abs2(item)))).reshape(self.shape[::-1])
        padding = [(0, math.prod(parts_of(n)) - n) for n in item.shape]
        return flush(np.pad(item, padding).ravel())

    def add_path(self, name, power):
        K, added = len(self.U), []
        for g in range(self.G):
            u = self.rest(self.path_vector(name, g))
            if total(abs2(u.astype(complex))) < 2**-5:
                self.U = self.U[:K]
                return
            u = self.rest(u)
            u = flush(u * single(1 / math.sqrt(total(abs2(u.astype(complex))))))
            self.U = np.vstack([self.U, u])
            added.append(self.fresh(power / 4**g))
            shares = self.coordinates(u).astype(complex).conj()
            added[-1]["s"] = total(times(shares[:, np.newaxis], self.z["s"][K:]))
        self.z = np.concatenate([self.z[:K], *added, self.z[K:]])
        self.paths.append({"name": name, "spectrum": None})
        self.move_states(lambda s: self.coordinates(self.rest(self.values(s))))

    def set_spectrum(self, target, new):
        K, S = len(self.U), model(*new[:2], self.steps)["S"]
        for i, (z, old) in enumerate(zip(self.z, self.spectra())):
            has_own = i < K and self.paths[i // self.G]["spectrum"]
            if (i < K and i // self.G == target - 1) if target else not has_own:
                shift = 2 * math.pi * (frequency(old) - frequency(new)) / cutoff(new)
                narrow, wide = sorted([cutoff(old), cutoff(new)])
                q = narrow / wide / (1 + shift * shift)
                k = np.array([1, q, q * q])
                z["s"], z["m"] = z["s"] * k, min(z["m"], 4)
                z["P"] = z["P"] * np.outer(k, k) + np.diag((1 - k * k) * S.diagonal())
                z["turn"] = phasor(frequency(new)) if i < K else z["turn"]
        if target:
            self.paths[target - 1]["spectrum"] = new
        else:
            self.common = new

    def counts(self):
        """Those of the next digit; none if the update is whole."""
        if not self.digits:
            (none, path, spectrum), least = self.kinds, sum(self.kinds) // 48
            return [none + 4 * least, path + least if self.most else 0, spectrum + least]
        (kind, *fields), count = self.digits, len(self.paths)
        at = len(fields)
        if kind == 1 and at < 4:
            usual = [path["name"][at] for path in self.paths]
            if at == 2 and not usual:
                return near([0], self.places[2], 1)
            return near(usual, [*self.places, 6 if self.G == 2 else 1][at], (24, 8, 32, 1)[at])
        if kind == 1 and at == 4:
            return near([self.power], 16, 4)
        if kind == 1 and at == 5 and count == self.most:
            return [1] * count
        if kind == 2 and at == 0:
            return [4 + count] + [4] * count
        if kind == 2 and at < 4:
            old = fields[0] and self.paths[fields[0] - 1]["spectrum"] or self.common
            return near([old[at - 1]], (26, 5, 64)[at - 1], (32, 1, 128)[at - 1])
        return []

    def carry_out(self, kind, *fields):
        if kind == 1:
            for replaced in fields[5:]:
                gone = np.arange(self.G) + replaced * self.G
                self.U, self.z = np.delete(self.U, gone, 0), np.delete(self.z, gone)
                del self.paths[replaced]
            self.power = fields[4]
            self.add_path(fields[:4], 2.0**-self.power)
        elif kind == 2:
            self.set_spectrum(fields[0], fields[1:])
        self.kinds = [count - count // 8 for count in self.kinds]
        self.kinds[kind] += 128

    def read_updates(self):
        """Returns the room that is left."""
        room = self.bits
        while True:
            if not (counts := self.counts()):
                update, self.digits = self.digits, []
                self.carry_out(*update)
                if update == [0]:
                    return room
                continue
            starts = [0, *itertools.accumulate(counts)]
            if lg(starts[-1] / min(filter(None, counts))) + 2**-20 + 2**-10 > room:
                return room
            self.digits.append(self.symbol(len(counts), starts.__getitem__))
            room -= lg(starts[-1] / counts[self.digits[-1]]) + 2**-20

    def aim(self):
        """The gains of state and floor, v, and the assumed powers."""
        z, M, K = self.z, self.models(), len(self.U)
        r, t = np.tile([1.0, 0, 0], (len(z), 1)), np.ones(len(z))
        rounds = []
        for _ in range(2):
            g = apply(z["P"], r) + M["x"] * t[:, np.newaxis]
            h = dot(M["x"], r) + M["y"] * t
            d = dot(g, r) + h * t
            rounds.append(np.column_stack([g / d[:, np.newaxis], h / d, d]))
            r, t = apply(M["W"], g), g[:, 0] + h
            r[:, 0] += h
        e = np.maximum(dot(g, r) + h * t, 2**-200)
        a, scale = z["p"].copy(), 1 / np.sqrt(e)
        shares = self.separable(a[K:].astype(single)).astype(float)
        a[K:] = 0.77 * a[K:] + total(a[K:]) * (0.2 * shares + 0.03 / self.N)
        ahead = np.column_stack([g * scale[:, np.newaxis], h * scale, e / np.maximum(d, e * 2**-8)])
        is_urgent = rounds[0][:, 4] * z["p"] > self.urgent
        found = np.where(is_urgent[:, np.newaxis], rounds[0], ahead)
        return found[:, :3], found[:, 3], found[:, 4], a

    def read_numbers(self, variances, room):
        """The step and the numbers; None for bytes that are no report."""
        variances, budget, last = variances * self.excess, room - (1 + 16 / room), 0
        for leap in (32, 16, 8, 4, 2, 1):
            gain = 1 / (step_of(last + leap) * step_of(last + leap))
            if last + leap <= 52 and cost(1 + 32 * ring_spread(gain * variances)) < budget:
                last += leap
        spreads = ring_spread(variances / (step_of(last) * step_of(last))) + 2**-40
        _, step, numbers = self.rings(spreads.astype(single), budget, last)
        if not self.is_report():
            return None
        self.excess = min(max(self.excess * math.sqrt(step / step_of(last)), 2**-6), 2**6)
        return step, numbers.astype(complex)

    def take(self, g, h, v, a, step, e):
        z, S, K = self.z, self.models()["S"], len(self.U)
        u, w, rate, is_zero = step * step, v * a + 2**-100, 1 / (z["m"] + 2), e == 0
        growth = rate * a * np.minimum((abs2(e) + 0.1 * u) / w - 1, 12)
        z["p"] += np.where(is_zero, rate * z["p"] * (below(w, 0.6 * u) / w - 1), growth)
        kept = np.where(is_zero, below(w, u) / w, 0.25 * u / (0.25 * u + v * (a + growth)))
        z["s"] += g * e[:, np.newaxis]
        z["f"] = h * e
        z["P"] = P = less(z["P"], g, (1 - np.maximum(kept, 2**-10)) * v)
        z["m"] = np.minimum(z["m"] + (1 - kept), 16)
        hidden = (P[:, 0, 0] - S[:, 0, 0]) / 2 + (P[:, 1, 1] - S[:, 1, 1])
        shown = abs2(z["s"][:, 0]) / 2 + abs2(z["s"][:, 1])
        leak = np.where(np.arange(len(z)) < K, 0.1, 0.05)
        z["p"] = np.clip(z["p"] + leak * (shown + z["p"] * hidden), 2**-26, 4)
        z["s"][shown > 64] = 0
        self.follow(z["before"][K:])
        self.urgent = u if self.steps == 1 else self.urgent

    def follow(self, before):
        z, usual = self.z[len(self.U) :], phasor(frequency(self.common))
        z["c"] = tidy(z["c"] * (31 / 32) + times(z["s"][:, 0], np.conj(before)))
        drawn = z["c"] + usual * (20 * z["p"])
        size = np.sqrt(abs2(drawn))
        z["turn"] = np.where(size > 2**-60, over(drawn, np.maximum(size, 2**-60)), usual)

    def rotate(self, rotations):
        z, squares = self.z[len(self.U) :], [flush(abs2(R.astype(complex))) for R in rotations]
        self.move_states(lambda s: self.transform(rotations, s))
        weights = z["p"] * 2**16

        def mixed(values):
            return self.transform(squares, flush(values)).astype(complex)

        powers, P = mixed((1 + 1j * z["m"]) * weights), z["P"]
        z["p"], z["m"], z["c"] = powers.real * 2**-16, powers.imag / powers.real, mixed(z["c"])
        for k, j in ((0, 1), (1, 2), (2, 0)):
            pair = over(mixed((P[:, k, k] + 1j * P[:, k, j]) * weights), powers.real)
            P[:, k, k], P[:, k, j], P[:, j, k] = pair.real * (1 + 2**-12), pair.imag, pair.imag
        self.follow(0j)

    def decode(self, report):
        number = int.from_bytes(report, "big")
        self.advance(self.steps)
        if number == 2**self.bits - 1:
            direction = self.direction(self.channel())
            self.start()
            return direction
        self.open(number)
        room = self.read_updates()
        g, h, v, a = self.aim()
        variances = v * a
        variances[len(self.U) :] *= 0.5 if self.paths else 1
        found = self.read_numbers(variances, room) if room >= 6 else None
        self.take(g, h, v, a, *found or (1024.0, np.zeros(len(v), complex)))
        values = self.channel()
        rotations = self.learn(limit((self.rest(values) + values) * single(0.5)), 31 / 32)
        if rotations is not None:
            self.rotate(rotations)
        return self.direction(values) if self.is_report() else np.zeros(math.prod(self.shape), "c8")
