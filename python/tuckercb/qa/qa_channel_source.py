# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
from gnuradio import gr, tuckercb
from scipy.special import j0

from support import Tap, TestCase, main, model_drop, source, through


class qa_channel_source(TestCase):
    def test_the_tag_is_the_correlation_of_the_stream(self):
        positions = self.random.uniform(-1, 1, (5, 3)).tolist()
        for array in ("ura:3x2", "ula:5", "ucca:2x3", positions):
            for angles in ("paper", "physical"):
                exact, rows = model_drop(20000, array, spread=20, angles=angles)
                self.assert_close(np.diag(exact), 1, 1e-9)
                self.assert_close(rows.T @ rows.conj() / len(rows), exact, 0.04)

    def test_angles_have_the_papers_distribution(self):
        # The mean over drops of a neighbour's correlation, against angles drawn here.
        def angles(sector):
            draws = 200000
            return np.radians(
                self.random.uniform(-sector, sector, draws)
                + self.random.normal(0, 20, draws)
                + self.random.laplace(0, 0.5**0.5, draws)
            )

        theta, phi = angles(60), angles(45)
        cosines = {
            "paper": (np.cos(theta), np.cos(phi)),
            "physical": (np.sin(theta) * np.cos(phi), np.sin(phi)),
        }
        for name, (horizontal, vertical) in cosines.items():
            block = tuckercb.channel_source("ura:2x2", 20, name, drop_slots=1, tag_correlation=True)
            mean = np.mean(list(through(block, slots=3000).correlations().values()), axis=0)
            self.assert_close(mean[1, 0], np.exp(-1j * np.pi * horizontal).mean(), 0.04)
            self.assert_close(mean[2, 0], np.exp(-1j * np.pi * vertical).mean(), 0.04)

    def test_fading_follows_jakes_or_is_independent(self):
        lags = np.arange(1, 12)
        for doppler, expected in ((0.05, j0(2 * np.pi * 0.05 * lags)), (None, 0 * lags)):
            block = tuckercb.channel_source("ula:1", doppler=doppler, drop_slots=200)
            drops = through(block, slots=60000).rows.reshape(-1, 200)
            found = [np.mean(drops[:, lag:] * drops[:, :-lag].conj()) for lag in lags]
            self.assert_close(found, expected, 0.05)

    def test_drops_are_tagged_and_can_be_drawn_alone(self):
        tap = through(
            tuckercb.channel_source("ula:4", drop_slots=7, tag_correlation=True), slots=20
        )
        self.assertEqual(list(tap.tags("drop")), [0, 7, 14])
        exact, rows = model_drop(6, "ula:4", first_drop=2)
        self.assert_same(tap.rows[14:], rows)
        self.assert_same(tap.correlations()[14], exact)
        for other in ({"seed": 2}, {"user": 1}):
            self.assertGreater(
                abs(model_drop(1, "ula:4", first_drop=2, **other)[0] - exact).max(), 0.01
            )

    def test_estimation_noise_has_its_power_and_spares_the_truth(self):
        graph = gr.top_block()
        block = tuckercb.channel_source("ula:8", estimation_snr=6)
        measured, truth = (Tap(graph, (block, port), slots=4000) for port in (0, 1))
        graph.run()
        self.assert_same(truth.rows, model_drop(4000, "ula:8")[1])
        self.assert_close(np.mean(abs(measured.rows - truth.rows) ** 2), 10**-0.6, 0.01)

    def test_setters_act_as_the_arguments_do(self):
        block = tuckercb.channel_source("ula:4")
        block.set_spread(15)
        block.set_doppler(0.1)
        block.set_estimation_snr(3)
        self.assert_refused(lambda: block.set_spread(-1), "spread", "-1")
        self.assertEqual((block.spread(), block.doppler(), block.estimation_snr()), (15, 0.1, 3))
        self.assert_same(
            through(block, slots=9).rows,
            model_drop(9, "ula:4", spread=15, doppler=0.1, estimation_snr=3)[1],
        )

    def test_the_antenna_nearer_to_the_user_is_ahead_in_phase(self):
        positions = self.random.uniform(-2, 2, (5, 3))
        azimuth, elevation = np.radians([25, -10])
        towards = np.cos(elevation) * np.array(
            [np.cos(azimuth), np.sin(azimuth), np.tan(elevation)]
        )
        distances = np.linalg.norm(1e7 * towards - positions, axis=1) - 1e7
        response = tuckercb.antenna_array(positions).response(25, -10)
        self.assert_close(response, np.exp(-2j * np.pi * distances), 1e-4)

    def test_the_papers_angles_keep_the_papers_formula(self):
        # Its phase steps are -pi cos(theta) with |theta| < 60, which is -90 to -180 degrees.
        for seed in range(5):
            correlation, _ = model_drop(1, "ula:2", spread=0, seed=seed)
            self.assertTrue(-180 <= np.angle(correlation[1, 0], deg=True) < -85)

    def test_a_pattern_peaks_at_its_plane_wave(self):
        wave = np.kron(
            np.exp(1j * np.pi * np.arange(4) * np.sin(np.radians(-12))),
            np.exp(1j * np.pi * np.arange(8) * 0.5 * np.cos(np.radians(-12))),
        )
        for axis, angle in (("azimuth", 30), ("elevation", -12)):
            gains = through(
                source(wave[np.newaxis]), tuckercb.beam_pattern("ura:8x4", axis), dtype=np.float32
            ).rows[0]
            self.assertEqual(gains.argmax() - 90, angle)
            self.assert_close(gains.max(), 0, 1e-3)

    def test_bad_settings_are_refused(self):
        make = tuckercb.channel_source
        self.assert_refused(lambda: make("ura:8"), "ura:HxV")
        self.assert_refused(lambda: make("ura:40x40"), "1600", "1024")
        self.assert_refused(lambda: make(angles="true"), "true", "physical")
        self.assert_refused(lambda: make(doppler=float("nan")), "doppler")
        self.assert_refused(lambda: make(drop_slots=-1), "drop_slots")
        self.assert_refused(lambda: tuckercb.read_array("ura:8x8", [8, 6]), "48", "64")


if __name__ == "__main__":
    main()
