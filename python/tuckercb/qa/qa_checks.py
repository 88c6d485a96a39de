# SPDX-License-Identifier: GPL-3.0-or-later
"""What the check of a recording finds in the numbers, and that it is silent on channels."""

import itertools

import numpy as np
from gnuradio import tuckercb

from support import OUTSIDE, TestCase, gaussian, main, needs_outside_data, through, unit

AXES = "slot,subband,antenna"


def channels(slots, array="ula:4", subbands=8, receivers=1, **settings):
    """As (slot, subband, antenna), or with the receive antennas before the subbands."""
    layout = tuckercb.layout(array, subbands, receivers)
    made = tuckercb.channel_source(layout, **{"channel": "cdl-c", "speed": 3, **settings})
    rows = through(made, slots=slots).rows
    return rows.reshape(slots, *[receivers] * (receivers > 1), subbands, -1)


def findings(values, axes=AXES, antennas=None):
    return tuckercb.check_recording(tuckercb.load_channels(values, antennas, axes))


class qa_checks(TestCase):
    def assert_found(self, values, axes, *words, cured=None, antennas=None):
        """With `cured`, the cure must give those values, and no further finding."""
        (found,) = findings(values, axes, antennas)
        for word in words:
            self.assertIn(word, str(found))
        if cured is not None:
            recording = tuckercb.load_channels(values, antennas, str(found.cure))
            self.assert_close(np.asarray(recording).ravel(), cured.ravel(), 1e-4)
            self.assertEqual(tuckercb.check_recording(recording), [])

    def test_drops_that_are_read_as_one_series(self):
        for array, drops, slots, settings in (
            ("ula:16", 2, 50, {}),
            ("ula:4", 12, 10, {"estimation_snr": 15}),
            ("ula:16", 6, 64, {"speed": None, "channel": "paper"}),
        ):
            with self.subTest(array=array, drops=drops):
                H = channels(drops * slots, array, drop_slots=slots, **settings)
                self.assert_found(H, AXES, f"drop={drops}*slot={slots}", cured=H)
                apart = H.reshape(drops, slots, 8, -1)
                self.assert_found(apart, f"slot,{AXES}", f"'drop,{AXES}'", cured=H)

    def test_drops_of_a_fast_user_or_of_noisy_estimates(self):
        for settings in ({"speed": 120}, {"speed": 3, "estimation_snr": 0}):
            H = channels(240, "ula:16", 13, drop_slots=60, **settings)
            self.assert_found(H, AXES, "drop=4*slot=60", cured=H)

    def test_drops_that_take_turns_or_are_unequal(self):
        H = channels(120, "ula:16", drop_slots=30, speed=1)
        turns = H.reshape(4, 30, 8, 16).swapaxes(0, 1)
        self.assert_found(turns, f"slot,{AXES}", "4 apart", "'slot,drop,", cured=H)
        self.assert_found(H[9:56], AXES, "jumps at slot 21", "drop")

    def test_guard_tones_that_are_loud_quiet_or_stuck(self):
        H = channels(40, subbands=32, subband_spacing=312.5e3, estimation_snr=25)
        idle = [0, 1, 2, 16, 30, 31]
        noise, good = gaussian(self.random, 40, 6, 4), np.delete(H, idle, 1)
        for junk in (30 + noise, noise, noise / 20, noise[0], 5 * noise):
            H[:, idle] = junk
            self.assert_found(H, AXES, "subbands 0 to 2, 16, 30 to 31", "3:16+17:30", cured=good)
        self.assert_found(
            H,
            "slot,subband[2::2],antenna",
            "2, 16, 30",
            cured=H[:, [*range(4, 16, 2), *range(18, 30, 2)]],
        )
        H[:, 0] = 0
        recording = tuckercb.load_channels(H.reshape(40, -1), 4, "slot,subband*antenna")
        (found,) = tuckercb.check_recording(recording.without_subbands([0]))
        self.assertEqual(str(found.cure), "slot,subband[3:16+17:30]*antenna")

    def test_orthonormal_layers_under_any_name(self):
        V = np.linalg.svd(channels(30, receivers=2).swapaxes(1, 2), full_matrices=False)[2]
        for name in ("rx", "user"):
            self.assert_found(V, f"slot,subband,{name},antenna", "orthonormal", cured=V[:, :, 0])
        self.assert_found(np.round(V * 127), "slot,subband,rx,antenna", "layer")

    def test_layers_that_keep_their_singular_values(self):
        _, sizes, V = np.linalg.svd(channels(30, receivers=2).swapaxes(1, 2), full_matrices=False)
        self.assert_found(V * sizes[..., None], "slot,subband,rx,antenna", "orthogonal", "layer")

    def test_copies_that_are_scaled_or_begin_late(self):
        H = channels(400, subbands=32, speed=None, channel="paper", spread=30)
        self.assert_found(H[..., [0, 1, 2, 1]] * [1, 1, 1, 0.7j], AXES, "antenna 3 of 1")
        H[200:, :, 2] = H[200:, :, 0]
        self.assertIn("antenna 2 of 0", str(findings(H)[0]))
        wave = gaussian(self.random, 50, 1, 1) * np.exp(0.4j * np.arange(4))
        self.assertEqual(findings(wave), [])

    def test_copies_of_antennas_and_users(self):
        H = np.round(300 * channels(30, receivers=2))
        axes = "slot,rx,subband,antenna"
        self.assert_found(H[..., [0, 0, 0, 0]], axes, "antenna 1 of 0", "antenna 3 of 0")
        self.assert_found(H[..., [0, 1, 1, 3]], axes, ": antenna 2 of 1 (", "antenna[0:2+3]")
        self.assert_found(H[:, [0, 1, 0]], axes, "receive antenna 2 of 0")
        self.assert_found(H[:, [1, 1]], axes.replace("rx", "user"), "user 1 of 0")

    def test_one_stream_of_any_bandwidth(self):
        path, noise = self.folder / "a.dat", gaussian(self.random, 4800)
        tone = np.exp(0.3j * np.arange(4800)) + noise / 10
        for antennas in (2, 3, 8, 16):
            for stream in (noise, tone, np.convolve(noise, [1, 0.4j], "same")):
                stream.astype("c8").tofile(path)
                self.assert_found(path, None, "does not look like channels", antennas=antennas)
            self.assert_found(stream.reshape(-1, antennas), "slot,antenna", "one stream")
            channels(200, f"ula:{antennas}", 1).tofile(path)
            self.assertEqual(findings(path, None, antennas), [])
        noise.astype("c8").tofile(path)
        self.assertEqual(findings(path, "slot,antenna", 8), [])

    def test_angles_that_are_taken_for_antennas_and_the_reverse(self):
        H = channels(30, "ula:32")
        self.assert_found(np.fft.fft(H), AXES, "'slot,subband,angle'", cured=H)
        self.assert_found(H, "slot,subband,angle", f"'{AXES}'", cured=H)

    def test_delays_that_are_taken_for_subbands(self):
        for subbands, snr in itertools.product((12, 32, 64), (None, 10)):
            H = channels(30, subbands=subbands, delay_spread=100e-9, estimation_snr=snr)
            with self.subTest(subbands=subbands, snr=snr):
                self.assert_found(np.fft.ifft(H, axis=1), AXES, "'slot,delay,antenna'", cured=H)

    def test_a_relative_phase_and_a_missing_part(self):
        H = 300 * channels(100, speed=30)
        H = H * np.exp(-1j * np.angle(H[..., :1])) * np.exp(0.01j)
        self.assert_found(abs(H) + 1j * np.angle(H) * 0.6, AXES, "parts=magnitude:radians")
        self.assert_found(H.real + 0j, AXES, "imaginary part")

    def test_polar_parts_of_every_kind(self):
        H = channels(100, subbands=1, speed=30)
        size, turn, db = abs(H), np.angle(H), 20 * np.log10(abs(H))
        for first, second, parts in (
            (size, turn, "magnitude:radians"),
            (turn % (2 * np.pi), size, "radians:magnitude"),
            (np.degrees(turn), db, "degrees:db"),
            (db, turn, "db:radians"),
            (
                size,
                np.unwrap(turn, axis=0) + 2 * np.pi * np.arange(100)[:, None, None],
                "magnitude:radians",
            ),
        ):
            self.assert_found(first + 1j * second, AXES, f"parts={parts}", cured=H)
        halves = np.concatenate([size, turn], 2).astype(float).view(complex)
        self.assert_found(halves, AXES, "--variable halves", "parts=magnitude:radians")

    def test_a_fill_value_in_most_slots(self):
        H = channels(40, subbands=1)
        for start in (30, 10):
            H[start:] = 9.96921e36 * (1 + 1j)
            self.assert_found(H, AXES, "fill=9.9692", cured=H[:start])

    def test_a_fill_value_in_one_antenna_or_of_a_usual_size(self):
        H = np.round(500 * channels(40, speed=None))
        gaps = H.copy()
        gaps[30:] = -32768 * (1 + 1j)
        self.assertEqual(str(findings(gaps)[0].cure), f"{AXES},fill=-32768")
        H[..., 1] = 1e20
        self.assert_found(H, AXES, "1e+20 is far above", "fill=1")

    def test_a_still_channels_matrices_have_no_offset(self):
        for seed, array in itertools.product(range(1, 16), ("ula:2", "ula:4")):
            H = channels(40, array, 2, channel="cdl-d", speed=0, seed=seed, estimation_snr=30)
            V = unit(H * np.exp(-1j * np.angle(H[..., -1:])))
            for values in (V, np.round(127 * V), H):
                self.assertEqual(findings(values), [], (seed, array))
        self.assert_found(channels(40, speed=0) / 20 + 0.5 + 0.5j, AXES, "offset=0.5")

    def test_the_modules_own_channels_get_no_warning(self):
        models = ("paper", "cdl-a", "cdl-b", "cdl-c", "cdl-d", "cdl-e")
        kinds = itertools.product(models, (None, 0, 3, 50), (None, 5), ("ula:2", "ura:4x1x2"))
        for seed, (model, speed, snr, array) in enumerate(kinds):
            settings = {"channel": model, "speed": speed, "estimation_snr": snr, "seed": seed}
            H = channels(64, array, 1 + seed % 3 * 4, 2, **settings)
            self.assertEqual(findings(H, "slot,rx,subband,antenna", array), [], (array, settings))

    @needs_outside_data
    def test_measured_series_get_no_warning(self):
        for path in sorted(OUTSIDE.glob("data/measured/*.npy")):
            if not path.name.startswith("11a"):
                self.assertEqual(findings(path, "user,slot,antenna,subband"), [], path.name)
            elif path.name.endswith("_v.npy"):
                self.assertEqual(findings(path, f"{AXES},layer"), [], path.name)


if __name__ == "__main__":
    main()
