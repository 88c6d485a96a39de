# SPDX-License-Identifier: GPL-3.0-or-later
"""Agreement with an independent model, on the paper's experiments and on recordings.

`qa_own_data` checks the same features where there is no outside data.
"""

import csv

import numpy as np
from gnuradio import tuckercb
from scipy.stats import t

from support import (
    OUTSIDE,
    TestCase,
    channels_with,
    gaussian,
    main,
    model_drop,
    moving_channels,
    needs_outside_data,
    similarity,
    square_root,
    unit,
    second_tier,
)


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


def plain_link(random, channels, correlations, bits):
    """The paper's link at 10 dB, for (user, slot, antenna): random codewords rotated by the root
    of R, a full search, and zero forcing. Gives the SGCS and the sum rate."""
    sent = []
    for rows, R in zip(channels, correlations):
        words = unit(gaussian(random, 2**bits, len(R)) @ square_root(R).T)
        sent.append(words[abs(rows @ words.conj().T).argmax(axis=1)])
    beams = unit(np.linalg.pinv(np.swapaxes(sent, 0, 1)).swapaxes(1, 2))
    gains = abs(np.einsum("usn,sbn->sub", channels, beams)) ** 2 * 10 / len(channels)
    own = gains.diagonal(axis1=1, axis2=2)
    rates = np.log2(1 + own / (1 + gains.sum(axis=2) - own))
    return similarity(channels, np.array(sent)).mean(), rates.sum(axis=1).mean()


class qa_own_data(TestCase):
    def assert_plain(self, row, channels, correlations):
        """Within four standard deviations of what other base codebooks give."""
        plain = np.array([plain_link(self.random, channels, correlations, 6) for _ in range(12)])
        found = np.array([row["sgcs"], row["sum_rate"]])
        self.assertTrue((abs(found - plain.mean(axis=0)) < 4 * plain.std(axis=0)).all(), row)

    def test_simulate_and_evaluate_agree_with_a_plain_model(self):
        drops = [model_drop(2000, "ura:4x4", spread=20, user=user) for user in range(3)]
        correlations, channels = map(np.array, zip(*drops))
        flags = "--array ura:4x4 --scheme rc --bits 6"
        line = f"simulate {flags} --users 3 --spread 20 --drops 1 --slots 2000 --correlation exact"
        self.assert_plain(*self.rows_of(line), channels, correlations)
        channels /= np.sqrt(np.mean(abs(channels) ** 2, axis=(1, 2), keepdims=True))
        np.save(self.folder / "h.npy", channels)
        (row,) = self.rows_of(f"evaluate {flags} --train 1000", self.folder / "h.npy")
        learnt = [rows.T @ rows.conj() for rows in channels[:, :1000]]
        self.assert_plain(row, channels[:, 1000:], learnt)

    def test_tdc_plus_needs_no_calibration_and_no_true_shape(self):
        paths = gaussian(self.random, 16, 2) * [1, 0.3]
        np.save(self.folder / "h.npy", channels_with(self.random, paths @ paths.conj().T, 400))
        for shape in ("16", "4x4"):
            (row,) = self.rows_of(
                f"evaluate --array ula:16 --shape {shape} --bits 8 --train 300 "
                "--scheme tdc-plus --statistics-bits 1024",
                self.folder / "h.npy",
            )
            self.assertGreater(row["sgcs"], 0.98)

    def test_a_recorded_car_is_predicted_and_tracked(self):
        channels, shape = moving_channels(128, 30), [4, 2, 2, 7]
        np.save(self.folder / "h.npy", channels)
        (row,) = self.rows_of(
            "evaluate --array ura:4x2x2 --axes slot,subband,antenna --train 63 --delay 1 "
            "--predict --scheme tdc-track --bits 112 --codebooks 1",
            self.folder / "h.npy",
        )
        scheme = tuckercb.scheme("tdc-track", shape, 112)
        forecasts = tuckercb.predictor(shape).predict(channels.reshape(128, -1))
        sent = scheme.decoder().decode(scheme.encoder().encode(forecasts)).reshape(channels.shape)
        self.assert_close(row["sgcs"], similarity(sent[63:-1], channels[64:]).mean(), 0.02)
        self.assertGreater(row["sgcs"], similarity(channels[63:-1], channels[64:]).mean() + 0.15)

    def test_wideband_recordings_get_no_warning(self):
        for receivers in (1, 4):
            users = [moving_channels(48, 3, receivers=receivers, user=user) for user in range(3)]
            np.save(self.folder / "h.npy", np.reshape(users, (3, 48, receivers, 7, 16)))
            axes = "user,slot,rx,subband,antenna"
            recording = tuckercb.load_channels(self.folder / "h.npy", "ura:4x2x2", axes)
            self.assertEqual(tuckercb.check_recording(recording), [])


@needs_outside_data
class qa_outside_data(TestCase):
    @second_tier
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
