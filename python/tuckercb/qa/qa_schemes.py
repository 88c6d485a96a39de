# SPDX-License-Identifier: GPL-3.0-or-later
"""The paper's schemes against its formulas in NumPy."""

import pickle

import numpy as np
from gnuradio import tuckercb
from scipy.stats import norm

from support import (
    TestCase,
    channels_with,
    main,
    model_drop,
    random_correlation,
    similarity,
    square_root,
    unit,
)


def documented_base(seed, count, antennas):
    """The generator as docs/formats.md defines it."""
    fields, mask = [], 2**64 - 1
    while len(fields) < 2 * count * antennas:
        word = seed = (seed + 0x9E3779B97F4A7C15) & mask
        word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9 & mask
        word = (word ^ word >> 27) * 0x94D049BB133111EB & mask
        word ^= word >> 31
        fields += [word >> shift & 0xFFFF for shift in (0, 16, 32, 48)]
    parts = np.round(4096 * norm.ppf((np.array(fields) + 0.5) / 65536))
    return parts.view(complex)[: count * antennas].reshape(count, antennas)


def papers_tucker(correlation, fast, slow, fit):
    blocks = correlation.reshape(slow, fast, slow, fast)
    if fit == "marginal":
        b, c = np.einsum("iaja->ij", blocks), np.einsum("aiaj->ij", blocks)
    else:
        left, _, right = np.linalg.svd(blocks.transpose(0, 2, 1, 3).reshape(slow**2, fast**2))
        b, c = left[:, 0].reshape(slow, slow), right[0].reshape(fast, fast)
    basis = np.kron(np.linalg.eigh(b / np.trace(b))[1], np.linalg.eigh(c / np.trace(c))[1])
    return (basis * np.diag(basis.conj().T @ correlation @ basis)) @ basis.conj().T


class qa_schemes(TestCase):
    def setUp(self):
        super().setUp()
        self.correlation = random_correlation(self.random, 12)

    def test_the_base_codebook_is_the_documented_one(self):
        for seed in (1, 2**64 - 1):
            found = tuckercb.scheme("tdc", [3, 1], 7, seed).codebook().codewords()
            self.assert_close(found, unit(documented_base(seed, 128, 3)), 2e-7)

    def test_the_decomposition_is_the_papers(self):
        for fit in ("kronecker", "marginal"):
            parts = tuckercb.tucker_decompose(self.correlation, [4, 3], fit)
            self.assertEqual([factor.shape for factor in parts.factors], [(4, 4), (3, 3)])
            self.assert_close(parts.matrix(), papers_tucker(self.correlation, 4, 3, fit), 1e-9)

    def test_codewords_are_rotated_by_the_hermitian_root(self):
        base = documented_base(3, 64, 12)
        for name, model in (
            ("rc", self.correlation),
            ("tdc", papers_tucker(self.correlation, 4, 3, "kronecker")),
            ("tdc:marginal", papers_tucker(self.correlation, 4, 3, "marginal")),
        ):
            found = tuckercb.scheme(name, [4, 3], 6, 3).codebook(self.correlation).codewords()
            self.assert_close(found, unit(base @ square_root(model).T))

    def test_the_full_size_search_is_exact(self):
        for array, spread in (("ura:8x8", 5), ("ura:8x8", 20), ("ucca:8x8", 20)):
            correlation, channels = model_drop(100, array, spread=spread)
            book = tuckercb.scheme("tdc", shape=[8, 8], bits=16, seed=1).codebook(correlation)
            scores = abs(channels.conj().astype(complex) @ book.codewords().T) ** 2
            chosen = book.encode(channels).view(">u2")
            found = np.take_along_axis(scores, chosen.astype(int), axis=1)[:, 0]
            self.assert_close(found / scores.max(axis=1), 1)

    def test_perfect_returns_the_direction(self):
        channels = channels_with(self.random, self.correlation, 5)
        book = tuckercb.scheme("perfect", [12]).codebook(self.correlation)
        self.assert_close(similarity(book.decode(book.encode(channels)), channels), 1)

    def test_bad_rows_warn_and_spare_the_others(self):
        book = tuckercb.scheme("rc", [12], 5).codebook(self.correlation)
        channels = channels_with(self.random, self.correlation, 4)
        expected = book.encode(channels)
        channels[1, 0], expected[1] = np.nan, 0
        with self.assertWarnsRegex(RuntimeWarning, "1 of 4"):
            self.assert_same(book.encode(channels), expected)
        with self.assertWarnsRegex(RuntimeWarning, "row 0"):
            self.assert_same(book.decode(np.array([[32]], np.uint8)), np.zeros((1, 12)))

    def test_a_scheme_survives_pickling(self):
        scheme = tuckercb.scheme("tdc", [4, 3], 9, 4, fit="marginal")
        self.assertEqual(pickle.loads(pickle.dumps(scheme)).fingerprint, scheme.fingerprint)

    def test_bad_settings_are_refused(self):
        make = tuckercb.scheme
        self.assert_refused(lambda: make("tcd", [8]), "tcd", "tdc")
        self.assert_refused(lambda: make("tdc", [8, 8], 21), "21", "2^26")
        self.assert_refused(lambda: make("tdc", [8, 8], 0), "bits")
        self.assert_refused(lambda: make("tdc", [8, 8], 1.5), "1.5")
        self.assert_refused(lambda: make("tdc", 64), "shape")
        self.assert_refused(lambda: make("rc", [8], fit="marginal"), "fit")
        self.assert_refused(lambda: make("tdc", [8, 6], 4).codebook(np.eye(64)), "48", "64x64")
        self.assert_refused(
            lambda: make("rc", [4], 4).codebook().encode(np.ones((2, 5))), "(slots, 4)", "(2, 5)"
        )


if __name__ == "__main__":
    main()
