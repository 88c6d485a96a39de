# SPDX-License-Identifier: GPL-3.0-or-later
"""Plug-ins for the tests. The commands take this file with --plugin."""

import hashlib

import numpy as np
from gnuradio import tuckercb


@tuckercb.register_scheme("raw")
class Raw(tuckercb.coder):
    """the channel's own bytes"""

    memory = False

    @classmethod
    def report_bits(cls, scheme):
        return 64 * scheme.item_length

    def encode(self, channels):
        return channels.view(np.uint8)

    def decode(self, reports):
        return reports.view(np.complex64)


@tuckercb.register_scheme("raw-eigenvectors")
class RawEigenvectors(Raw):
    takes = "eigenvectors"


@tuckercb.register_scheme("raw-channel")
class RawChannel(Raw):
    takes = "channel"


@tuckercb.register_scheme("cipher")
class Cipher(Raw):
    """The same under a key of all that went before, so that any slip gives noise."""

    memory = True
    history = [b""]  # In the class's body on purpose.

    def crypt(self, rows, is_report):
        result = np.empty_like(rows)
        for row, out in zip(rows, result):
            out[:] = row ^ np.frombuffer(hashlib.shake_128(self.history[0]).digest(len(row)), "u1")
            self.mix((row if is_report else out).tobytes())
        return result

    def mix(self, event):
        self.history[0] = hashlib.sha1(self.history[0] + event).digest()

    def encode(self, channels):
        return self.crypt(channels.view(np.uint8), False)

    def decode(self, reports):
        return self.crypt(reports, True).view(np.complex64)

    def skip(self, slots):
        self.mix(b"%d" % slots)


@tuckercb.register_scheme("learning-cipher")
class LearningCipher(Cipher):
    wideband = False

    def learn(self, snapshots):
        return snapshots[-1].tobytes()[:11]

    def set_statistics(self, statistics):
        self.mix(statistics)


@tuckercb.register_scheme("eigenbeam", gain=1.0, turn=False, note="")
class Eigenbeam(tuckercb.coder):
    """The strongest direction of the snapshots, whatever the report."""

    memory = False

    def __init__(self):
        self.beam = np.ones(self.scheme.item_length, "c8")

    def learn(self, snapshots):
        return np.linalg.svd(snapshots, full_matrices=False)[2][0].tobytes()

    def set_statistics(self, statistics):
        self.beam = np.frombuffer(statistics, "c8")

    def encode(self, channels):
        return np.zeros((len(channels), self.scheme.report_bytes), np.uint8)

    def decode(self, reports):
        return np.tile(self.beam.astype(complex) * self.scheme.options["gain"], (len(reports), 1))
