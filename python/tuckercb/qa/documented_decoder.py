# SPDX-License-Identifier: GPL-3.0-or-later
"""A station written from docs/formats.md and docs/tdc-plus-format.md, without the library.

It leaves out what those pages leave to the source: `lloyd` and the Grassmannian base.
"""

import math
import zlib
from functools import reduce
from statistics import NormalDist

import numpy as np

DEFAULTS = {"base": "random", "fit": "kronecker", "rank": 4}


def require(condition, reason):
    if not condition:
        raise ValueError(reason)


def clamp(value, least, most):
    return max(least, min(value, most))


def kron(parts):
    """The first part runs fastest."""
    return reduce(lambda fast, slow: np.kron(slow, fast), parts)


def word(seed, number):
    z = (seed + (number + 1) * 0x9E3779B97F4A7C15) % 2**64
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
    return z ^ z >> 31


def normal(seed, number):
    """In 4096ths."""
    u = word(seed, number // 4) >> 16 * (number % 4) & 0xFFFF
    return round(4096 * NormalDist().inv_cdf((u + 0.5) / 65536))


def base_codeword(seed, size, index):
    parts = np.array([normal(seed, 2 * size * index + i) for i in range(2 * size)], float)
    return (parts / np.linalg.norm(parts)).view(complex)


def beam(shape, bits, index):
    counts = [1] * len(shape)
    for _ in range(bits):
        needs = [size / count if size > 1 else 0 for size, count in zip(shape, counts)]
        counts[needs.index(max(needs))] *= 2
    parts = []
    for size, count in zip(shape, counts):
        index, own = divmod(index, count)
        parts.append(np.exp(-2j * np.pi * np.arange(size) * own / count) / math.sqrt(size))
    return kron(parts)


def fingerprint_text(name, shape, bits, seed=1, **options):
    bits = 64 * math.prod(shape) if name == "perfect" else bits
    given = [
        f"{key}={value}" for key, value in sorted(options.items()) if value != DEFAULTS.get(key)
    ]
    return " ".join([name, "x".join(map(str, shape)), str(bits), str(seed), *given])


def fingerprint(**settings):
    return zlib.crc32(fingerprint_text(**settings).encode())


def crc24(data):
    crc = 0xB704CE
    for byte in data:
        crc ^= byte << 16
        for _ in range(8):
            crc = crc << 1 ^ (0x1864CFB if crc & 0x800000 else 0)
    return crc


def open_frame(mark, message):
    require(len(message) >= 5, "truncated")
    require(message[0] == 1, "another version")
    require(message[1] == mark & 0xFF, "another scheme")
    require(
        crc24(mark.to_bytes(4, "big") + message[:-3]) == int.from_bytes(message[-3:], "big"),
        "wrong CRC",
    )
    return message[2:-3]


def read_exact(payload, layouts):
    """Factors and powers for each layout, which lists its factors' rows and columns."""
    numbers = np.frombuffer(payload, ">f8").astype(float)
    require(np.all(abs(numbers) <= 1.001), "impossible value")
    found = []
    for layout in layouts:
        factors = []
        for rows, columns in layout:
            own, numbers = np.split(numbers, [2 * rows * columns])
            factors.append(own.view(complex).reshape(rows, columns))
        count = math.prod(columns for _, columns in layout)
        powers, numbers = np.split(numbers, [count])
        require(len(powers) == count and powers.min() >= 0 and powers.max() == 1, "bad powers")
        found.append((factors, powers))
    require(len(numbers) == 0, "too long")
    return found


class ArithmeticDecoder:
    def __init__(self, payload):
        self.payload, self.shifted = payload, 0
        self.low, self.high = 0, 2**32 - 1

    def flag(self, chance=0.5):
        split = self.low + ((self.high - self.low) * clamp(int(chance * 4096), 1, 4095) >> 12)
        point = self.payload[self.shifted : self.shifted + 4].ljust(4, b"\0")
        value = int.from_bytes(point, "big") <= split
        self.low, self.high = (self.low, split) if value else (split + 1, self.high)
        while self.low >> 24 == self.high >> 24:
            self.shifted += 1
            require(self.shifted <= len(self.payload), "ends too early")
            self.low, self.high = (self.low << 8) % 2**32, (self.high << 8 | 255) % 2**32
        return value

    def field(self, bits):
        return sum(self.flag() << place for place in reversed(range(bits)))

    def number(self, most):
        value = self.field(most.bit_length())
        require(value <= most, "number out of range")
        return value

    def magnitude(self, mean):
        shift = count = extra = 0
        while mean > 3 and shift < 20:
            mean, shift = 0.5 * mean - 0.25, shift + 1
        while count < 12 and self.flag(
            mean / (mean + 0.7 + 0.2 * (min(count, 4) + 0.5) / (mean + 0.35))
        ):
            count += 1
        if count == 12:
            while extra < 20 and self.flag():
                extra += 1
            count += 2**extra + self.field(extra) - 1
        value = (count << shift) + self.field(shift)
        require(value <= 2**20, "magnitude out of range")
        return value

    def integer(self, mean):
        size = self.magnitude(mean)
        return -size if size and self.flag() else size

    def finish(self):
        tail = bytes([(self.low >> 24) + 1] if self.low else [])
        require(self.payload[self.shifted :] == tail, "does not end with its content")


def read_chain(coder, size, most):
    chain, column, pivot, start = [], [0.0] * size, 12.0, 1.0
    for k in range(coder.number(min(most, size))):
        room = size - k
        length = room if room == 1 or coder.flag() else 1 + coder.number(room - 2)
        first = coder.magnitude(pivot)
        pivot = 0.7 * first + 0.5 if k == 0 else 0.3 * pivot + 0.5 * first + 0.1
        row = 0.5 * first + 0.5 if k == 0 else start
        own, seen, vector = 1.5, 2.0, [complex(first)]
        for j in range(1, length):
            c = column[k + j]
            mean = 0.03 + (0.5 * row + 0.5 * c * own / seen if c > 0 else row)
            re = coder.integer(mean)
            im = coder.integer(0.8 * mean + 0.2 * abs(re))
            vector.append(complex(re, im))
            a = 0.5 * (abs(re) + abs(im))
            row += (a - row) * (0.45 if j < 4 else 0.22)
            if j <= 2:
                start = row + 0.1
            if c > 0:
                own, seen = 0.9 * own + a + 0.05, 0.9 * seen + c + 0.05
            column[k + j] = 0.01 + (0.55 * c + 0.45 * a if c > 0 else 0.5 * (a + row))
        chain.append(vector)
    return chain


def read_levels(coder, size):
    shift = coder.field(3)
    sent, level, mean = [], 0, 1.0 + (32 >> shift)
    for _ in range(1 + coder.number(size - 1)):
        change = coder.integer(mean)
        level += change
        require(0 <= level <= 3200 >> shift, "level out of range")
        sent.append(level << shift)
        mean += 0.2 * (abs(change) + 0.05 - mean)
    return sent


def power(level):
    return 2.0 ** (-level / 64)


def unitary(chain, size):
    result = np.eye(size, dtype=complex)
    for k, vector in enumerate(chain):
        u = np.zeros(size, complex)
        u[k : k + len(vector)] = np.array(vector) / (np.linalg.norm(vector) or 1)
        u[k] += 1
        result -= 2 * np.outer(result @ u, u.conj()) / np.vdot(u, u).real
    return result


class Model:
    """Without a coder it is the model that says nothing. For tdc-plus, `plus` is the antennas."""

    def __init__(self, modes, coder=None, plus=0):
        self.modes, self.size = modes, math.prod(modes)
        self.phase_bits, self.phases = 0, [0] * self.size
        self.chains, self.core, self.sent = [], [], [0]
        if coder is None:
            return
        if not plus or coder.flag():
            if plus:
                self.phase_bits = coder.field(3)
                self.phases = [coder.field(self.phase_bits) for _ in range(plus)]
                self.phases *= self.size // plus
            self.chains = [read_chain(coder, size, size) for size in modes]
        if plus:
            self.core = read_chain(coder, self.size, 127)
        self.sent = read_levels(coder, self.size)

    def turns(self):
        return np.exp(2j * np.pi * np.array(self.phases) / 2**self.phase_bits)

    def basis(self):
        ordered = np.eye(self.size)
        if self.chains:
            keys = kron(
                [
                    [0.25 + sum(x.real**2 + x.imag**2 for x in vector) for vector in chain]
                    + [0.25] * (size - len(chain))
                    for chain, size in zip(self.chains, self.modes)
                ]
            )
            ordered = kron(map(unitary, self.chains, self.modes))
            ordered = ordered[:, np.argsort(np.negative(keys), kind="stable")]
        return self.turns()[:, np.newaxis] * ordered @ unitary(self.core, self.size)

    def levels(self, count):
        levels = np.array((self.sent + self.sent[-1:] * count)[:count])
        return levels - levels.min()


def read_models(payload, shapes, plus=0):
    coder = ArithmeticDecoder(payload)
    models = [Model(modes, coder, plus) for modes in shapes]
    coder.finish()
    return models


def read_rotations(payload, layouts, coded):
    """A basis and the powers along its columns, for each layout."""
    if not coded:
        return [(kron(factors), powers) for factors, powers in read_exact(payload, layouts)]
    models = read_models(payload, [[rows for rows, _ in layout] for layout in layouts])
    counts = [math.prod(columns for _, columns in layout) for layout in layouts]
    return [
        (model.basis()[:, :count], power(model.levels(count)))
        for model, count in zip(models, counts)
    ]


def rotate(codeword, basis, powers):
    gains = np.where(powers > 1e-15, np.sqrt(powers), 0)
    coordinates = gains * (basis.conj().T @ codeword)
    return basis @ coordinates if np.linalg.norm(coordinates) >= 1e-11 else basis[:, gains.argmax()]


class Fields:
    """A report's bits, from the highest down."""

    def __init__(self, value, bits):
        self.value, self.left = value, bits

    def take(self, bits):
        self.left -= bits
        return (self.value >> self.left) % 2**bits


def working_modes(shape):
    modes = []
    for size in shape:
        slow = max(d for d in range(1, math.isqrt(size) + 1) if size % d == 0) if size > 16 else 1
        modes += [part for part in (size // slow, slow) if part > 1]
    return modes or [1]


def rate(level, water):
    return np.clip(water - level, 0, 1792)


def lowest_water(enough):
    return next((water for water in range(4992) if enough(water)), 4992)


def advance(state, digit):
    z = (state + digit + 1) * 0x9E3779B1 % 2**32
    return (z ^ z >> 15) * 0x85EBCA6B % 2**32


class TdcPlus:
    def __init__(self, shape, bits, seed, payload):
        self.bits, self.seed, self.modes = bits, seed, working_modes(shape)
        self.model = (
            Model(self.modes)
            if payload is None
            else read_models(payload, [self.modes], math.prod(shape[:-1] if shape[3:] else shape))[
                0
            ]
        )
        levels = self.model.levels(self.model.size)
        self.basis = self.model.basis()[:, np.argsort(levels, kind="stable")]
        self.levels = np.sort(levels)
        self.cover = sum((size - 1).bit_length() for size in self.modes)
        if bits > 16:
            self.water = lowest_water(
                lambda water: 64 * self.lead_bits(water) + rate(self.levels[1:], water).sum()
                >= 64 * bits
            )
        else:
            self.water = lowest_water(
                lambda water: rate(self.levels, water).sum() >= 64 * (bits + 5)
            )

    def escape(self, report):
        """The bits of the beam sum and their value, if the report is one."""
        if self.bits > 16:
            return (self.bits - 4, report >> 4) if report & 15 == 15 else None
        if not 0 < self.cover <= self.bits - 2:
            return None
        bits = clamp(self.bits - 4, self.cover, self.cover + 4)
        return (bits, report % 2**bits) if report >= 2**self.bits - 2**bits else None

    def __call__(self, report):
        if escape := self.escape(report):
            return self.model.turns() * self.beam_sum(*escape)
        coordinates = self.tree(report) if self.bits > 16 else self.listed(report)
        return self.basis[:, : len(coordinates)] @ coordinates

    def spread(self, level):
        return np.maximum(power(level) - power(self.water), 0.05 * power(level))

    def listed(self, report):
        levels = self.levels[:64]
        gains = np.where(levels < self.water + 192, np.sqrt(self.spread(levels)), 0)
        coordinates = gains / gains[0] * base_codeword(self.seed, len(levels), report)
        coordinates[0] = coordinates[0] or 1e-12
        return coordinates

    def lead_bits(self, water):
        return min(int(rate(0, water)) // 128, self.bits // 4)

    def tree(self, report):
        fields, lead = Fields(report, self.bits), self.lead_bits(self.water)
        digit = fields.take(lead)
        parts = [1.9 * (digit + 0.5) / 2**lead, 0.0]
        state, earned, spent = word(self.seed, 0) % 2**32, 0, 0
        for level in self.levels[1:]:
            if level >= self.water or spent == self.bits - lead:
                break
            for _ in range(2):
                earned += int(rate(level, self.water))
                bits = min(math.ceil(earned / 128), self.bits - lead) - spent
                spent += bits
                scale = (1.8 if bits else 0.9) * math.sqrt(self.spread(level) / 2)
                state = advance(state, digit)
                digit = fields.take(bits)
                t = 2 * (digit + ((state >> 16) + 0.5) / 65536) / 2**bits - 1
                parts.append(scale * t / (1 + 839 / 2**23 - t**4) ** 0.25)
        return np.array(parts).view(complex)

    def beam_sum(self, bits, value):
        fields = Fields(value, bits)
        grid = min(bits, max(self.cover, min(self.cover + 4, 14)))
        total, amplitude = beam(self.modes, grid, fields.take(grid)), 1.0
        for _ in range(min(47, (bits - grid) // (grid + 6))):
            own = beam(self.modes, grid, fields.take(grid))
            amplitude *= (1.15, 0.85, 0.6, 0.3)[fields.take(2)]
            total += amplitude * np.exp(2j * np.pi * fields.take(4) / 16) * own
        return total


def rotated_codebook(name, shape, bits, seed, options, payload):
    size = math.prod(shape)
    sizes = ([n for n in shape if n > 1] or [1]) if name == "iqc" else [size]
    layouts = {
        "tdc": [[(n, n) for n in shape]],
        "svd": [[(size, options.get("rank", min(4, size)))]],
    }.get(name, [[(n, n)] for n in sizes])
    rotations = (
        [(np.eye(n), np.ones(n)) for n in sizes]
        if payload is None
        else read_rotations(payload, layouts, "statistics_bits" in options)
    )

    def direction(report):
        parts = []
        for mode, rotation in enumerate(rotations):
            share = bits // len(sizes) + (mode < bits % len(sizes))
            report, index = divmod(report, 2**share)
            parts.append(rotate(base_codeword(seed + mode, sizes[mode], index), *rotation))
        return kron(parts)

    return direction


class Station:
    """The codebook that a statistics message gives, or the initial one."""

    def __init__(self, message=None, *, name, shape, bits, seed=1, **options):
        mark = fingerprint(name=name, shape=shape, bits=bits, seed=seed, **options)
        payload = None if message is None else open_frame(mark, message)
        self.size = math.prod(shape)
        self.bits = 64 * self.size if name == "perfect" else bits
        if name == "perfect":
            self.codebook = lambda report: np.frombuffer(
                report.to_bytes(8 * self.size, "big"), ">c8"
            ).astype(complex)
        elif name == "dft":
            self.codebook = lambda report: beam(shape, bits, report)
        elif name == "tdc-plus":
            self.codebook = TdcPlus(shape, bits, seed, payload)
        else:
            self.codebook = rotated_codebook(name, shape, bits, seed, options, payload)

    def direction(self, report):
        value = int.from_bytes(report, "big")
        if value >> self.bits:
            return np.zeros(self.size, complex)
        direction = self.codebook(value)
        length = np.linalg.norm(direction)
        return direction / length if 0 < length < math.inf else np.zeros(self.size, complex)
