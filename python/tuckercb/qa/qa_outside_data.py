# SPDX-License-Identifier: GPL-3.0-or-later
"""Agreement with an independent model, on the paper's experiments and on recordings."""

import csv

import numpy as np
from scipy.stats import t

from support import OUTSIDE, TestCase, main, needs_outside_data


def key(row):
    return (
        row["array"],
        row["scheme"],
        float(row["spread_deg"]),
        int(row["users"]),
        float(row["snr_db"]),
        None if row["scheme"] == "perfect" else int(row["bits"]),
    )


def worst_deviation(rows):
    """From every row of the reference, in combined standard errors."""
    found = {key(row): row for row in rows}
    deviations = []
    with open(OUTSIDE / "reference/paper_experiments.csv") as file:
        for expected in csv.DictReader(file):
            row = found[key(expected)]
            for name in ("sum_rate", "sgcs"):
                own = row[f"{name}_ci95"] / t.ppf(0.975, row["drops"] - 1)
                error = np.hypot(own, float(expected[f"{name}_stderr"])) + 1e-7
                deviations.append(abs(row[name] - float(expected[name])) / error)
    return max(deviations)


@needs_outside_data
class qa_outside_data(TestCase):
    def test_the_papers_experiments_agree_with_the_reference(self):
        rows = self.rows_of("paper --drops 24 --out", self.folder)
        self.assertLess(worst_deviation(rows), 3)

    def test_evaluate_gives_the_published_figures(self):
        for name, flags, figures in (
            (
                "kuleuven_ula16",
                "--array ula:16 --shape 4x4 --bits 8 --train 300",
                {
                    "perfect": (1, 19.43, 0.01),
                    "rc": (0.992, 18.95, 0.1),
                    "tdc": (0.79, 12.8, 0.6),
                    "iqc": (0.49, 8.2, 0.6),
                },
            ),
            (
                "denver_ura8x8",
                "--train 256",
                {
                    "perfect": (1, 26.66, 0.01),
                    "rc": (0.835, 21.73, 0.2),
                    "tdc": (0.781, 20.49, 0.2),
                    "iqc": (0.808, 20.86, 0.2),
                },
            ),
        ):
            rows = self.rows_of(
                f"evaluate {flags} --scheme {','.join(figures)}",
                OUTSIDE / f"data/channels/{name}.npy",
            )
            for row, (sgcs, rate, tolerance) in zip(rows, figures.values(), strict=True):
                self.assert_close(row["sum_rate"], rate, tolerance)
                self.assert_close(row["sgcs"], sgcs, tolerance / 30)


if __name__ == "__main__":
    main()
