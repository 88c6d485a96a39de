# SPDX-License-Identifier: GPL-3.0-or-later
import csv
import json

import numpy as np

from support import COMMAND, TestCase, gaussian, main, peak_megabytes, run, second_tier

SMALL = "simulate --array ura:4x2 --users 2 --bits 6 --drops 3 --slots 20"


class qa_command(TestCase):
    def test_every_combination_sees_the_same_channels(self):
        rows = self.rows_of(SMALL + " --scheme rc,tdc --users 1,2 --snr -5,10 --spread 5,20")
        self.assertEqual(len(rows), 16)
        self.assertIn(self.rows_of(SMALL + " --spread 20")[0], rows)

    def test_one_user_with_perfect_knowledge_has_rayleighs_capacity(self):
        (row,) = self.rows_of(
            "simulate --array ula:1 --users 1 --scheme perfect --slots 4000 " "--drops 10"
        )
        self.assert_close(row["sum_rate"], 2.9065, 0.03)  # exp(0.1) E1(0.1) / ln 2
        self.assertLess(row["sum_rate_ci95"], 0.03)

    def test_the_warm_up_is_not_scored(self):
        (estimated,) = self.rows_of(SMALL + " --window 2000")
        (exact,) = self.rows_of(SMALL + " --correlation exact --slots 400")
        self.assertEqual(estimated["slots"], 20)
        self.assert_close(estimated["sgcs"], exact["sgcs"], 0.01)

    def test_table_csv_and_plot_hold_the_rows(self):
        line = SMALL + " --snr 0,10"
        table = self.succeed(
            COMMAND, *line.split(), "--csv", self.folder / "a.csv", "--plot", self.folder / "a.png"
        )
        with open(self.folder / "a.csv") as file:
            saved = [float(row["sum_rate"]) for row in csv.DictReader(file)]
        self.assertEqual(saved, [row["sum_rate"] for row in self.rows_of(line)])
        self.assertIn(f"{saved[1]:.2f}", table.splitlines()[2])
        self.assertEqual((self.folder / "a.png").read_bytes()[1:4], b"PNG")

    def test_evaluate_scales_each_user_and_scores_after_training(self):
        channels = gaussian(self.random, 2, 150, 4) * [[[1e-6]], [[30]]]
        channels[0, 120, 1] = np.nan
        np.save(self.folder / "h.npy", channels.transpose(2, 1, 0))
        (row,) = self.rows_of(
            "evaluate --array ula:4 --train 100 --scheme perfect", self.folder / "h.npy"
        )
        good = [user[np.isfinite(user).all(axis=1)] for user in channels]
        channels /= np.sqrt([[[np.mean(abs(user) ** 2)]] for user in good])
        slots = np.delete(channels, 120, axis=1)[:, 100:].transpose(1, 0, 2)
        gains = 1 / np.sum(abs(np.linalg.pinv(slots)) ** 2, axis=1)
        self.assert_close(row["sum_rate"], np.log2(1 + 5 * gains).sum(axis=1).mean(), 1e-4)
        self.assertEqual((row["slots"], row["skipped_slots"]), (49, 1))

    def test_the_four_user_link_stays_small(self):
        short, long = (
            peak_megabytes(f"simulate --drops 1 --slots {slots}") for slots in (2000, 20000)
        )
        self.assertLess(long, 400)
        self.assertLess(long - short, 20)

    @second_tier
    def test_paper_saves_its_plots_and_numbers(self):
        table = self.succeed(COMMAND, "paper", "--drops", 2, "--out", self.folder / "new")
        self.assertIn("lloyd", table)
        with open(self.folder / "new/paper.csv") as file:
            self.assertEqual(len(list(csv.DictReader(file))), (4 + 7) * 2 * 3 * 7)
        for name in ("ura", "ucca"):
            self.assertEqual((self.folder / f"new/{name}.png").read_bytes()[1:4], b"PNG")

    def test_mistakes_get_one_line(self):
        np.save(self.folder / "h.npy", gaussian(self.random, 2, 100, 4))
        evaluate = f"evaluate {self.folder / 'h.npy'} --array ula:4"
        for line, *words in (
            ("simulate --scheme tcd", "tcd", "tdc"),
            ("simulate --bits 30", "30", "2^26", "tdc-plus"),
            ("simulate --users 65", "65", "64"),
            ("simulate --snr nan", "snr"),
            ("simulate --shape 8x6", "48", "64"),
            ("simulate --drops 0", "--drops"),
            ("simulate --array nothing.csv", "nothing.csv", "ura:HxV"),
            ("simulate --option size=3", "size"),
            ("simulate --option seed=3", "seed"),
            (f"simulate --csv {self.folder}/no/a.csv", "no folder"),
            ("evaluate nothing.npy", "nothing.npy"),
            (evaluate + " --array ula:5", "(2, 100, 4)", "5 antennas"),
            (evaluate + " --train 100", "100 slots"),
            (evaluate + " --users 3", "has 2"),
            (evaluate + f" --csv {self.folder / 'h.npy'}", "input"),
            ("gui nothing", "four_users"),
        ):
            with self.subTest(line):
                self.assert_mistake(line, *words)

    @second_tier
    def test_the_benchmark_checks_what_it_times(self):
        self.assertIn("benchmark", run(COMMAND, "--help").stdout)
        parts = "search,update,link,peak,coders,memory,beamforming"
        tables = json.loads(
            run(COMMAND, *f"benchmark --drops 1 --json --parts {parts}".split()).stdout
        )
        for row in tables["link"][:2]:
            self.assertAlmostEqual(row["sum_rate"] / row["numpy_sum_rate"], 1, delta=0.005)
        self.assertLess(max(row["megabytes_per_user"] for row in tables["memory"]), 40)
        rows = tables["rows"]
        self.assertEqual({row["batch"] for row in rows}, {1, 256})
        self.assertLess(max(row["score_loss"] for row in rows if row["search"] == "exact"), 1e-5)
        self.assertLess(max(row["sgcs_loss"] for row in rows if row["search"] == "fast"), 0.002)


if __name__ == "__main__":
    main()
