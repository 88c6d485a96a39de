# SPDX-License-Identifier: GPL-3.0-or-later
"""Coded statistics and the recommended scheme."""

import re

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
    second_tier,
    sgcs,
    similarity,
)


def plus(bits, shape=(8, 8), statistics_bits=2048):
    return tuckercb.scheme("tdc-plus", shape, bits, statistics_bits=statistics_bits)


class qa_tdc_plus(TestCase):
    def exact(self, flags):
        return self.rows_of("simulate --correlation exact --drops 6 --slots 40 --seed 77 " + flags)

    def test_tdc_loses_little_to_768_bits(self):
        for free, coded in zip(
            self.exact("--spread 5,20"),
            self.exact("--spread 5,20 --statistics-bits 768"),
            strict=True,
        ):
            self.assert_close(coded["sgcs"], free["sgcs"], 0.01)
            self.assertIsNone(free["statistics_bits"])
            self.assertTrue(400 < coded["statistics_bits"] <= 768)
            self.assert_close(coded["total_bits"], 16 + coded["statistics_bits"] / 256)

    @second_tier
    def test_it_keeps_rcs_sum_rate(self):
        for channel, budget in (
            ("--spread 5", 2048),
            ("--spread 20", 2048),
            ("--array ucca:8x8", 2048),
            ("--array ucca:8x8 --spread 20", 4096),
        ):
            (rc,) = self.exact(f"{channel} --scheme rc")
            (ours,) = self.exact(f"{channel} --scheme tdc-plus --statistics-bits {budget}")
            self.assertGreaterEqual(ours["sum_rate"], rc["sum_rate"], channel)

    def test_uncalibrated_phases_break_tdc_alone(self):
        tdc, ours = self.exact("--scheme tdc,tdc-plus --statistics-bits 2048 --phase-error 180")
        self.assertLess(tdc["sgcs"], 0.7)
        self.assertGreater(ours["sgcs"], 0.97)

    def test_antenna_errors_are_fixed_and_shared_by_the_users(self):
        errors = [
            model_drop(5, "ula:400", user=user, gain_error=2, phase_error=30)[1]
            / model_drop(5, "ula:400", user=user)[1]
            for user in (0, 1)
        ]
        self.assert_close(np.median(errors[0], axis=0), np.median(errors[1], axis=0), 1e-3)
        self.assert_close(np.std(20 * np.log10(abs(errors[0]))), 2, 0.2)
        self.assert_close(np.degrees(abs(np.angle(errors[0])).max()), 30, 0.5)

    def test_long_reports(self):
        short, long = self.exact(
            "--spread 20 --scheme tdc-plus --statistics-bits 2048 --bits 64,128"
        )
        self.assertLess(1 - short["sgcs"], 0.02)
        self.assertLess(1 - long["sgcs"], 0.006)

    def test_distortion_follows_reverse_water_filling(self):
        powers = 0.8 ** np.arange(48)
        channels = channels_with(self.random, np.diag(powers), 200)
        waters = np.geomspace(1e-12, 1, 4000)[:, np.newaxis]
        rates = np.log2(np.maximum(powers / waters, 1)).sum(axis=1)
        for bits in (32, 100, 400):
            bound = np.minimum(powers, waters[abs(rates - bits).argmin()]).sum() / powers.sum()
            loss = 1 - sgcs(plus(bits, [48], None).codebook(np.diag(powers)), channels)
            self.assertTrue(0.7 * bound < loss < 1.5 * bound, (bits, loss, bound))

    def test_a_report_that_would_end_in_the_escape_mark_is_not_given_up(self):
        channels = gaussian(self.random, 2000, 64)
        book = plus(1024).codebook(np.eye(64))
        self.assertGreater(similarity(channels, book.decode(book.encode(channels))).min(), 0.995)

    @second_tier
    def test_noisy_snapshots(self):
        rc, ours = (
            self.rows_of(
                "simulate --angles physical --bits 12 --window 32 --training-snr 0 "
                f"--drops 8 --seed 77 --scheme {name}"
            )[0]["sgcs"]
            for name in ("rc", "tdc-plus --statistics-bits 2048")
        )
        self.assertLess(rc, 0.72)
        self.assertGreater(ours, 0.84)

    def test_it_can_point_at_a_user_who_has_moved(self):
        array = tuckercb.antenna_array("ura:8x8")
        old = array.response(-40, 10)
        moved = np.array(
            [array.response(*angles) for angles in self.random.uniform(0, 60, (40, 2))]
        )
        for bits, least in ((8, 0.15), (16, 0.85), (17, 0.85), (64, 0.9), (1024, 0.95)):
            book = plus(bits).codebook(np.outer(old, old.conj()))
            self.assertGreater(
                similarity(moved, book.decode(book.encode(moved))).min(), least, bits
            )

    def test_a_listed_codebook_is_searched_exactly(self):
        correlation = random_correlation(self.random, 12)
        channels = np.vstack(
            [channels_with(self.random, correlation, 40), gaussian(self.random, 40, 12)]
        )
        for bits in (4, 7, 12):
            book = plus(bits, [4, 3]).codebook(correlation)
            best = similarity(channels[:, np.newaxis], book.codewords()).max(axis=1)
            self.assert_close(similarity(channels, book.decode(book.encode(channels))), best)

    def test_the_least_budget_is_named_and_works(self):
        correlation = random_correlation(self.random, 12)
        for name in ("rc", "tdc", "tdc-plus", "iqc", "svd", "lloyd"):

            def make(budget):
                return tuckercb.scheme(name, [4, 3], 4, statistics_bits=budget)

            with self.assertRaises(ValueError) as caught:
                make(8)
            least = int(re.search(r"at least (\d+)", str(caught.exception))[1])
            self.assert_refused(lambda: make(least - 1), str(least))
            message = make(least).statistics(correlation)
            self.assertLessEqual(8 * len(message), least)
            self.assert_close(np.linalg.norm(make(least).codebook(message).codewords(), axis=1), 1)

    @needs_outside_data
    def test_the_measured_recording(self):
        for shape in ("16", "4x4"):
            (row,) = self.rows_of(
                f"evaluate --array ula:16 --shape {shape} --bits 8 --train 300 "
                "--scheme tdc-plus --statistics-bits 1024",
                OUTSIDE / "data/channels/kuleuven_ula16.npy",
            )
            self.assertGreater(row["sgcs"], 0.98)


if __name__ == "__main__":
    main()
