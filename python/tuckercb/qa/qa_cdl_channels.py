# SPDX-License-Identifier: GPL-3.0-or-later
"""The wideband, dual-polarized channels, measured from what the source gives."""

import numpy as np
import pmt
from gnuradio import tuckercb
from scipy.special import j0

from support import TestCase, main, model_drop, through

#: For each profile, from the tables in NeoRadium: the RMS of the normalised delays, the
#: circular spread of the horizontal direction, and the RMS of the vertical one, in degrees.
SPREADS = {
    "cdl-a": (1.0, 60.1, 24.44),
    "cdl-b": (1.0, 41.8, 5.63),
    "cdl-c": (1.0, 37.3, 4.0),
    "cdl-d": (0.994, 14.4, 2.44),
    "cdl-e": (1.0, 12.4, 1.39),
}


def draw(array, slots, subbands=1, **settings):
    """(slots, subbands, antennas)"""
    source = tuckercb.channel_source(array, subbands=subbands, **settings)
    return through(source, slots=slots).rows.reshape(slots, subbands, -1).astype(complex)


def exact_factor(array, subbands, **settings):
    source = tuckercb.channel_source(array, subbands=subbands, tag_correlation=True, **settings)
    rows = pmt.to_python(through(source, slots=1).tags("correlation")[0])["factor"]
    return rows.reshape(-1, subbands, tuckercb.read_array(array).antennas).astype(complex)


def moments(before, after, step):
    """Of x, where each ray has after = before exp(-2 pi j x step)."""
    rate = (after - before) / (-2j * np.pi * step)
    power = np.mean(abs(before) ** 2)
    return np.mean(rate * (before + after).conj() / 2).real / power, np.mean(abs(rate) ** 2) / power


class qa_cdl_channels(TestCase):
    def test_each_profile_has_its_delay_spread(self):
        for channel, (expected, _, _) in SPREADS.items():
            for spread in (30e-9, 1e-6):
                step = 3e-3 / spread
                settings = dict(channel=channel, element="isotropic", delay_spread=spread)
                rows = draw("ula:1", 20000, 2, subband_spacing=step, **settings)
                mean, square = moments(rows[:, 0], rows[:, 1], step)
                self.assert_close(np.sqrt(square - mean**2) / spread, expected, 0.03)

    def test_each_profile_has_its_angular_spreads_at_a_random_bearing(self):
        step = 0.01
        corner = np.vstack([np.zeros(3), step * np.eye(3)])
        for channel, (_, horizontal, vertical) in SPREADS.items():
            rows = draw(corner, 20000, channel=channel)[:, 0]
            (x, xx), (y, yy), (z, zz) = (moments(rows[:, 0], rows[:, k], step) for k in (1, 2, 3))
            found = np.sqrt(-np.log((x**2 + y**2) / (xx + yy))), np.sqrt(zz - z**2)
            self.assert_close(np.degrees(found) / (horizontal, vertical), 1, 0.04)
        sights = [exact_factor("ula:2", 2, channel="cdl-d", first_drop=k)[0, 0] for k in range(60)]
        sines = np.array([-np.angle(b / a) / np.pi for a, b in sights]) / np.sin(np.radians(98.5))
        bearings = np.degrees(np.arcsin(sines))
        self.assertTrue(-60 <= bearings.min() < -50 and 50 < bearings.max() <= 60, bearings)

    def test_the_line_of_sight_does_not_fade(self):
        for channel, share in (("cdl-c", 0), ("cdl-d", 0.8878), ("cdl-e", 0.8942)):
            powers = abs(draw("ula:1", 40000, channel=channel, element="isotropic")) ** 2
            self.assert_close(powers.mean(), 1, 0.02)
            self.assert_close(powers.var() / (1 - share**2), 1, 0.06)  # As Rice's law has it.

    def test_the_slants_correlate_as_the_cross_polarization_says(self):
        for channel, ratio_db in (("cdl-a", 10), ("cdl-b", 8), ("cdl-c", 7), ("paper", 0)):
            rows = draw("ura:1x1x2", 20000, channel=channel)[:, 0]
            leak = 10 ** (-ratio_db / 10)
            self.assert_close(
                np.mean(rows[:, 0] * rows[:, 1].conj()), (1 - leak) / (1 + leak), 0.03
            )

    def test_the_sector_pattern_weighs_each_cluster(self):
        def weights(element):
            """CDL-D's line of sight, and its cluster at 13 degrees with delay 1.405."""
            rows = exact_factor("ula:2", 2, channel="cdl-d", element=element, subband_spacing=1e4)
            delays = -np.angle(np.sum(rows[:, 1] * rows[:, 0].conj(), 1)) / (2 * np.pi * 3e-3)
            powers = np.sum(abs(rows) ** 2, (1, 2))
            return rows[0, 0], powers[abs(delays - 1.405) < 0.005].sum() / powers[0]

        def gain(azimuth, zenith):
            return 10 ** (-1.2 * (azimuth**2 + (zenith - 90) ** 2) / 65**2)

        (first, second), plain = weights("isotropic")
        bearing = np.degrees(np.arcsin(np.angle(second / first) / np.pi / np.sin(np.radians(98.5))))
        scattered = gain(bearing + 13 + self.random.normal(0, 5, 10**5), 97.5).mean()
        self.assert_close(plain, 10 ** (-1.77), 1e-5)
        self.assert_close(weights("sector")[1] / plain / scattered * gain(bearing, 98.5), 1, 0.01)

    def test_a_user_below_the_panel_reaches_the_upper_antenna_later(self):
        # TR 38.901 (7.5-22), and CDL-D's line of sight at a zenith of 98.5 degrees.
        lower, upper = exact_factor("ura:1x2", 2, channel="cdl-d")[0, 0]
        self.assert_close(np.angle(upper / lower, deg=True), 180 * np.cos(np.radians(98.5)), 0.01)

    def test_doppler_follows_jakes_over_the_headings(self):
        rows = draw("ula:1", 400 * 16, channel="cdl-c", doppler=0.05, drop_slots=16).reshape(
            400, 16
        )
        found = np.mean(rows * rows[:, :1].conj(), 0).real / np.mean(abs(rows[:, 0]) ** 2)
        self.assert_close(found, j0(2 * np.pi * 0.05 * 0.95 * np.arange(16)), 0.12)

    def test_the_tagged_factor_is_the_correlation_of_the_items(self):
        for channel in ("paper", "cdl-b", "cdl-e"):
            factor = exact_factor("ura:2x1x2", 3, channel=channel).reshape(-1, 12)
            rows = draw("ura:2x1x2", 20000, 3, channel=channel).reshape(-1, 12)
            self.assert_close(rows.T @ rows.conj() / len(rows), factor.T @ factor.conj(), 0.04)

    def test_a_timing_offset_is_an_even_slope_that_changes_each_slot(self):
        plain, shifted = (draw("ula:2", 500, 5, timing_offset=limit) for limit in (0, 2e-7))
        turns = (shifted / plain)[:, :, 0]
        times = -np.angle(turns[:, 1:] / turns[:, :-1]) / (2 * np.pi * 720e3) / 2e-7
        self.assert_close(times - times[:, :1], 0, 1e-3)
        self.assert_close([times.min(), times.max(), times[:, 0].std()], [-1, 1, 3**-0.5], 0.04)

    def test_a_drifting_user_turns_back_at_the_sectors_edge(self):
        rows = draw("ula:16", 480, channel="cdl-e", drift=0.5)[:, 0]
        sines = -np.fft.fftfreq(4096)[abs(np.fft.fft(rows, 4096)).argmax(1)] * 2
        bearings = np.degrees(np.arcsin(sines / np.sin(np.radians(99.6))))
        self.assert_close([np.percentile(bearings, q) for q in (5, 50, 95)], [-54, 0, 54], 3)
        self.assert_close(np.median(abs(bearings[20:] - bearings[:-20])), 10, 1)

    def test_a_dual_polarized_panel_keeps_its_slants(self):
        array = tuckercb.read_array("ura:3x2x2", [6, 2])
        self.assertEqual((array.antennas, array.polarizations), (12, 2))
        self.assertEqual(array.positions[:6], array.positions[6:])
        self.assert_same(model_drop(2, array)[1], model_drop(2, "ura:3x2x2")[1])

    def test_wrong_settings_are_refused(self):
        for settings, words in (
            ({"channel": "cdl-f"}, ["cdl-f", "cdl-a"]),
            ({"subbands": 0}, ["subbands"]),
            ({"subbands": 513}, ["32832", "32768"]),
            ({"delay_spread": 300}, ["seconds"]),
            ({"array": "ura:4x4x3"}, ["ura:HxVx2"]),
        ):
            self.assert_refused(lambda: tuckercb.channel_source(**settings), *words)


if __name__ == "__main__":
    main()
