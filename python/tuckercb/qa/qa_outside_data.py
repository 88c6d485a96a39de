# SPDX-License-Identifier: GPL-3.0-or-later
"""Agreement with an independent model, on the paper's experiments and on recordings."""

import csv

import numpy as np

from support import OUTSIDE, TestCase, main, needs_outside_data

KEYS = ("array", "spread_deg", "bits", "scheme", "users", "snr_db")


@needs_outside_data
class qa_outside_data(TestCase):
    def test_simulate_agrees_with_the_reference(self):
        with open(OUTSIDE / "reference/paper_experiments.csv") as file:
            reference = {tuple(row[key] for key in KEYS): row for row in csv.DictReader(file)}
        for array in ("ura:8x8", "ucca:8x8"):
            for row in self.rows_of(f"simulate --array {array} --spread 5,20 --users 2,4 --slots 8 "
                                    "--scheme perfect,rc,tdc --correlation exact --drops 24"):
                expected = reference[array, f"{row['spread_deg']:g}", "16", row["scheme"],
                                     str(row["users"]), "10"]
                for name in ("sum_rate", "sgcs"):
                    error = np.hypot(row[f"{name}_ci95"] / 2.07, float(expected[f"{name}_stderr"]))
                    self.assert_close(row[name], float(expected[name]), 4 * error + 1e-6)

    def test_evaluate_gives_the_published_figures(self):
        for name, flags, figures in (
            ("kuleuven_ula16", "--array ula:16 --shape 4x4 --bits 8 --train 300",
             {"perfect": (1, 19.43, 0.01), "rc": (0.992, 18.95, 0.1), "tdc": (0.79, 12.8, 0.6)}),
            ("denver_ura8x8", "--train 256",
             {"perfect": (1, 26.66, 0.01), "rc": (0.835, 21.73, 0.2), "tdc": (0.781, 20.49, 0.2)}),
        ):
            rows = self.rows_of(f"evaluate {flags} --scheme {','.join(figures)}",
                                OUTSIDE / f"data/channels/{name}.npy")
            for row, (sgcs, rate, tolerance) in zip(rows, figures.values(), strict=True):
                self.assert_close(row["sum_rate"], rate, tolerance)
                self.assert_close(row["sgcs"], sgcs, tolerance / 30)


if __name__ == "__main__":
    main()
