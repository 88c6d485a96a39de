# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
from gnuradio import tuckercb

from support import (
    TestCase,
    as_received,
    flat,
    gaussian,
    main,
    moving_channels,
    similarity,
    source,
    tag,
    through,
)

SHAPE = [4, 2, 2, 7]


def with_and_without(truth, measured, ahead=1, shape=SHAPE, first=64):
    """The SGCS of the forecasts, and of the stale slots."""
    forecasts = tuckercb.predictor(shape, ahead).predict(flat(measured)).reshape(truth.shape)
    return [
        similarity(truth[first + ahead :], guess[first:-ahead]).mean()
        for guess in (forecasts, measured)
    ]


class qa_predictor(TestCase):
    def test_turning_rays_are_forecast_with_their_size_and_phase(self):
        turns = np.exp(2j * np.pi * np.outer(np.arange(90), [0.31, -0.12, 0.05]))
        channels = 1e-6 * turns @ gaussian(self.random, 3, 8)
        for ahead in (1, 5):
            found = tuckercb.predictor(8, ahead).predict(channels)
            self.assert_close(1e6 * found[60:-ahead], 1e6 * channels[60 + ahead :], 0.03)

    def test_a_car_is_forecast_whatever_the_receiver_adds(self):
        truth = moving_channels(160, 30)
        noise = gaussian(self.random, *truth.shape) / 10
        for measured, least in (
            (truth, 0.98),
            (truth + noise, 0.92),
            (as_received(self.random, truth), 0.9),
        ):
            ours, stale = with_and_without(truth, measured)
            self.assertTrue(ours > least and stale < 0.7, (ours, stale))

    def test_it_is_never_much_worse_than_the_stale_slot(self):
        for array, shape, subbands in (("ura:4x2x2", SHAPE, 7), ("ula:4", [4], 1)):
            for speed, noise, ahead in (
                (0, 0, 1),
                (0, 1, 3),
                (3, 0, 1),
                (None, 0, 1),
                (500, 0.3, 8),
            ):
                truth = moving_channels(128, speed, array, subbands)
                noisy = truth + noise * gaussian(self.random, *truth.shape)
                for measured in (noisy, as_received(self.random, noisy)):
                    ours, stale = with_and_without(truth, measured, ahead, shape, first=0)
                    self.assertGreater(ours, stale - 0.02, (array, speed, noise))

    def test_the_block_and_calls_of_any_size_agree_and_know_no_future(self):
        rows = flat(moving_channels(60, 30))
        whole, cut = tuckercb.predictor(SHAPE).predict(rows), tuckercb.predictor(SHAPE)
        self.assert_same(
            np.vstack([cut.predict(part) for part in np.split(rows, [1, 1, 33])]), whole
        )
        twice = source(np.vstack([rows, rows]), [tag(60, "drop")])
        found = through(twice, tuckercb.predictor(tuckercb.layout("ura:4x2x2", 7)))
        self.assert_same(found.rows, np.vstack([whole, whole]))
        self.assertEqual(list(found.tags("drop")), [60])
        cut.set_ahead(0)
        self.assert_same(cut.predict(rows), rows)

    def test_bad_slots_are_passed_on_and_spoil_nothing(self):
        truth = moving_channels(120, 30)
        rows = flat(truth).copy()
        rows[[0, 70, 90]] = [[0], [np.nan], [0]]
        with self.assertWarnsRegex(RuntimeWarning, "3 of 120"):
            found = tuckercb.predictor(SHAPE).predict(rows)
        self.assert_same(found[[0, 70, 90]], rows[[0, 70, 90]])
        self.assertGreater(similarity(truth[93:], found.reshape(truth.shape)[92:-1]).mean(), 0.95)
        self.assert_refused(lambda: tuckercb.predictor(SHAPE, 65), "ahead", "64")
        self.assert_refused(lambda: tuckercb.predictor(SHAPE).predict(rows[:, 1:]), "112")

    def test_the_speed_is_a_doppler_shift(self):
        shift = 30 / 3.6 / 299792458 * 3.5e9 * 2e-3
        by_speed = tuckercb.channel_source(speed=3, carrier=3.5e9, report_interval=2e-3)
        by_speed.set_speed(30)
        self.assert_close(
            through(by_speed, slots=20).rows,
            through(tuckercb.channel_source(doppler=shift), slots=20).rows,
        )
        self.assert_refused(
            lambda: tuckercb.channel_source(speed=3, doppler=0.1), "speed", "doppler"
        )
        self.assert_refused(lambda: tuckercb.channel_source(speed=3, carrier=3.5), "carrier (Hz)")

    def test_the_command_predicts_for_any_scheme(self):
        line = (
            "simulate --array ura:4x2x2 --channel cdl-c --subbands 4 --speed 30 --delay 1 "
            "--scheme perfect,etype2:6,tdc-track --bits 96 --window 64 --slots 32 --drops 2 "
            "--users 1"
        )
        for stale, fresh in zip(self.rows_of(line), self.rows_of(line, "--predict"), strict=True):
            self.assertGreater(fresh["sgcs"], stale["sgcs"] + 0.15)


if __name__ == "__main__":
    main()
