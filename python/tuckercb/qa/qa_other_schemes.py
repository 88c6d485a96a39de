# SPDX-License-Identifier: GPL-3.0-or-later
"""The codebooks that the paper compares with, and the base codebooks."""

import numpy as np
from gnuradio import tuckercb

from support import (
    OUTSIDE,
    TestCase,
    channels_with,
    gaussian,
    main,
    model_drop,
    needs_outside_data,
    random_correlation,
    sgcs,
    similarity,
    square_root,
    unit,
)


def base(antennas, bits, seed=1, **options):
    return tuckercb.scheme("rvq", [antennas], bits, seed, **options).codebook().codewords()


def coherence(lines):
    return abs(lines @ lines.conj().T - np.eye(len(lines))).max()


class qa_other_schemes(TestCase):
    def setUp(self):
        super().setUp()
        self.correlation = random_correlation(self.random, 12)
        self.channels = channels_with(self.random, self.correlation, 50)

    def test_iqc_quantizes_each_direction_alone(self):
        blocks = self.correlation.reshape(3, 4, 3, 4)
        horizontal = unit(base(4, 4, 1) @ square_root(np.einsum("aiaj->ij", blocks)).T)
        vertical = unit(base(3, 3, 2) @ square_root(np.einsum("iaja->ij", blocks)).T)
        book = tuckercb.scheme("iqc", [4, 3], 7).codebook(self.correlation)
        for channel, report in zip(self.channels, book.encode(self.channels)):
            folded = channel.reshape(3, 4).T
            h = np.linalg.norm(horizontal.conj() @ folded, axis=1).argmax()
            v = np.linalg.norm(folded @ vertical.conj().T, axis=0).argmax()
            self.assertEqual(report[0], 16 * v + h)
            self.assert_close(book.decode(report), np.kron(vertical[v], horizontal[h]))

    def test_rvq_ignores_the_correlation(self):
        scheme = tuckercb.scheme("rvq", [4, 3], 5)
        self.assertEqual(scheme.statistics(self.correlation), b"")
        self.assert_same(
            scheme.codebook(self.correlation).codewords(),
            tuckercb.scheme("rc", [12], 5).codebook().codewords(),
        )

    def test_dft_is_the_oversampled_transform(self):
        def beams(antennas, count):
            return np.fft.fft(np.eye(count))[:, :antennas] / np.sqrt(antennas)

        for shape, expected in (
            ([12], beams(12, 128)),
            ([6, 2], np.kron(beams(2, 8), beams(6, 16))),
        ):
            self.assert_close(tuckercb.scheme("dft", shape, 7).codebook().codewords(), expected)

    def test_svd_keeps_the_leading_eigenvectors(self):
        powers, vectors = np.linalg.eigh(self.correlation)
        root = (vectors[:, -2:] * np.sqrt(powers[-2:])) @ vectors[:, -2:].conj().T
        found = tuckercb.scheme("svd:2", [4, 3], 6).codebook(self.correlation).codewords()
        self.assert_close(found, unit(base(12, 6) @ root.T))
        self.assert_refused(lambda: tuckercb.scheme("svd", [12], 4, rank=13), "13", "12")

    def test_each_search_finds_its_best_codeword(self):
        for name in ("rvq", "dft", "svd", "lloyd"):
            book = tuckercb.scheme(name, [4, 3], 7).codebook(self.correlation)
            best = similarity(self.channels[:, np.newaxis], book.codewords()).max(axis=1)
            self.assert_close(
                similarity(self.channels, book.decode(book.encode(self.channels))), best
            )

    def test_lloyd_beats_rc_on_fresh_samples(self):
        for array, spread in (("ura:8x8", 5), ("ura:8x8", 20), ("ucca:8x8", 20)):
            correlation, channels = model_drop(4000, array, spread=spread)
            for bits in range(4, 9):
                lloyd, rc = (
                    1 - sgcs(tuckercb.scheme(name, [8, 8], bits).codebook(correlation), channels)
                    for name in ("lloyd", "rc")
                )
                self.assertLess(lloyd, 0.98 * rc, (array, spread, bits))
        self.assert_refused(lambda: tuckercb.scheme("lloyd", [8], 11), "11", "10")

    def test_lloyd_trains_alike_on_every_simd_target(self):
        scheme = tuckercb.scheme("lloyd", [12], 6)
        message = scheme.statistics(self.correlation)
        expected = scheme.codebook(message).codewords()
        self.addCleanup(tuckercb.set_simd_target, tuckercb.simd_target())
        for target in tuckercb.simd_targets():
            tuckercb.set_simd_target(target)
            self.assert_same(scheme.codebook(message).codewords(), expected)

    def test_packings_come_near_the_best_known(self):
        # The records of Game of Sloanes (Jasper, King and Mixon).
        for antennas, bits, best in ((2, 3, 0.79410449), (4, 4, 0.44721360), (4, 6, 0.68716020)):
            for seed in (1, 2, 3):
                self.assertLess(
                    coherence(base(antennas, bits, seed, base="grassmannian")), 1.03 * best
                )
        self.assert_refused(lambda: base(64, 16, base="grassmannian"), "16 bits", "10 bits")

    def test_own_base_codebooks_are_rotated(self):
        own = gaussian(self.random, 8, 12)
        np.save(self.folder / "rows.npy", own)
        np.save(self.folder / "columns.npy", own.T)
        for given in (own, self.folder / "rows.npy", str(self.folder / "columns.npy")):
            found = tuckercb.scheme("rc", [12], 3, base=given).codebook(self.correlation)
            self.assert_close(found.codewords(), unit(own @ square_root(self.correlation).T))
        self.assert_refused(lambda: base(12, 4, base=own), "8 codewords", "16 of 12")
        self.assert_refused(lambda: base(12, 3, base="grassman"), "grassmannian", "no file")
        own[5] = 0
        self.assert_refused(lambda: base(12, 3, base=own), "codeword 5")

    def test_a_packing_in_the_published_form_loads(self):
        # Game of Sloanes lists all real parts, vector by vector, and then all imaginary parts.
        frame = np.exp(2j * np.pi * np.outer(np.arange(4), [0, 1, 2]) / 4) / np.sqrt(3)
        np.savetxt(self.folder / "3x4_etf.txt", np.append(frame.real, frame.imag))
        found = base(3, 2, base=self.folder / "3x4_etf.txt")
        self.assert_close(found, frame)
        self.assert_close(coherence(found), 1 / 3)  # The Welch bound.

    @needs_outside_data
    def test_a_published_packing_loads_as_it_is(self):
        (path,) = (OUTSIDE / "data/packings").glob("4x16*")
        self.assert_close(coherence(base(4, 4, base=path)), 0.44721360)

    def test_every_scheme_runs_through_the_command(self):
        names = [line.name for line in tuckercb.schemes() if not line.standard]
        for tracker in ("tdc-track", "tdc-auto"):  # They need 16 bits, and users who move.
            names.remove(tracker)
        rows = self.rows_of(
            "simulate --array ura:4x2 --users 2 --bits 6 --drops 2 --slots 30 "
            f"--base grassmannian --scheme {','.join(names)}"
        )
        scores = {row["scheme"]: row["sgcs"] for row in rows}
        self.assertEqual(list(scores), names)
        self.assertLess(scores.pop("rvq"), 0.6)
        self.assertGreater(min(scores.values()), 0.8)

    def test_the_station_can_learn_from_the_uplink(self):
        line = "simulate --bits 10 --drops 3 --slots 60 --correlation "
        own, same_band, far_band = (
            self.rows_of(line + route)[0]
            for route in ("estimated", "uplink", "uplink --uplink-carrier 0.8")
        )
        self.assert_close(same_band["sgcs"], own["sgcs"], 0.01)
        self.assertNotEqual(same_band["sgcs"], own["sgcs"])
        self.assertEqual(same_band["total_bits"], 10)
        self.assertLess(far_band["sgcs"], own["sgcs"] - 0.1)


if __name__ == "__main__":
    main()
