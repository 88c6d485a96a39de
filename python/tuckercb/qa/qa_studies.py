# SPDX-License-Identifier: GPL-3.0-or-later
"""Periods, drops, pools and saved results, through `evaluate` and `simulate`."""

import csv
import json
import shlex
import signal
import sys
import warnings
from unittest import mock

import numpy as np
from gnuradio import tuckercb
from gnuradio.tuckercb import kernel
from gnuradio.tuckercb.scheme import Caveat
from gnuradio.tuckercb.studies import plots

import toy_schemes
from support import SAMPLES, ProcessCase, gaussian, main, moving_channels, similarity

PANEL = {"array": "ura:4x2x2", "channel": "cdl-c", "subbands": 4, "drops": 2, "window": 32}
FIGURES = ("scheme", "sgcs", "sgcs_ci95", "sum_rate", "sum_rate_ci95", "sent_bits", "drops")


def figures(result):
    return [[row[key] for key in FIGURES] for row in result.rows]


class StudyCase(ProcessCase):
    def setUp(self):
        super().setUp()
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("ignore", Caveat)

    def score(self, channels, axes="user,slot,subband,antenna", **flags):
        flags = {"array": "ura:4x2x2", "codebooks": 1, "train": 16, **flags}
        return tuckercb.evaluate(channels, axes=axes, **flags)

    def users(self, count, slots=48, speed=10, seed=1):
        return np.array([moving_channels(slots, speed, seed=seed, user=k) for k in range(count)])


class qa_periods(StudyCase):
    def test_the_station_holds_a_report_for_its_period(self):
        H = self.users(2, 50)
        recording = tuckercb.load_channels(H, axes="user,slot,subband,antenna")
        for name, bits in (("etype2:3", 16), ("tdc-track", 48)):
            result = self.score(H, schemes=[name], bits=bits, period=4, delay=2)
            scheme = tuckercb.scheme(name, [4, 2, 2, 7], bits)
            for user, channels in enumerate(H):
                due = recording.read(user, 0, 50, recording.unit_gain(user))[::4]
                held = scheme.decoder().decode(scheme.encoder().encode(due)).repeat(4, axis=0)
                expected = similarity(channels[18:], held[16:48].reshape(32, 7, 16)).mean(-1)
                self.assert_close(result.sgcs[name][0, user, 18:], expected, 2e-3)
            self.assertTrue(np.isnan(result.sgcs[name][..., :18]).all())
            self.assert_same(result.bits[name][0, 0, 16:] > 0, np.arange(34) % 4 == 0)
            sent = result.bits[name][..., 16:48].mean()
            self.assert_close(result.rows[0]["total_bits"], sent, 0.02 * sent)
        self.assertEqual(result.rows[0]["total_bits"], 12)

    def test_a_forecast_is_for_the_middle_of_the_period(self):
        H = self.users(1, 193, speed=8)
        flags = {"schemes": "perfect", "period": 8, "delay": 1, "train": 128}
        middle, first, none = (self.score(H, predict=n, **flags).rows[0] for n in (True, 1, 0))
        self.assertEqual(middle["predict"], 4)
        self.assertTrue(middle["sgcs"] > first["sgcs"] + 0.02 > none["sgcs"] + 0.03)

    def test_a_period_that_does_not_fit_the_slots_is_named(self):
        H = self.users(1, 25)
        self.assert_refused(lambda: self.score(H, period=10), "--period 10", "9 scored")
        self.assertWarnsRegex(Caveat, "multiple of 8", self.score, H, schemes="type1", period=8)


class qa_drops(StudyCase):
    def test_drops_score_as_they_do_one_by_one(self):
        H = np.array([self.users(2, 40, seed=seed) for seed in (1, 2, 3)])
        flags = {"schemes": ["tdc-track", "tdc-plus"], "bits": 32, "delay": 1, "predict": True}
        whole = self.score(H, "drop,user,slot,subband,antenna", **flags)
        singly = [self.score(drop, **flags) for drop in H]
        for number, row in enumerate(whole.rows):
            rates = [one.rows[number]["sum_rate"] for one in singly]
            self.assert_close(row["sum_rate"], np.mean(rates))
            self.assert_close(row["sum_rate_ci95"], 4.3027 * np.std(rates, ddof=1) / 3**0.5, 1e-3)
            self.assert_same(whole.sgcs[number], [one.sgcs[number][0] for one in singly])
            self.assertEqual(row["drops"], 3)

    def test_saved_channels_give_the_simulations_figures(self):
        for name, flags in (
            ("a.npy", {**PANEL, "speed": 20, "delay": 1, "predict": True, "estimation_snr": 15}),
            ("b.sigmf-meta", {**PANEL, "receivers": 2, "layers": 2, "users": 2, "period": 2}),
            ("c.npy", {"array": "ula:8", "drops": 3, "spread": [5, 20], "correlation": "exact"}),
        ):
            path = self.folder / name
            flags.update(schemes=["tdc-plus", "tdc-track"], bits=32, slots=12, seed=5)
            simulated = tuckercb.simulate(**flags, save_channels=path)
            self.assertEqual(figures(tuckercb.evaluate(path)), figures(simulated))
        rival = tuckercb.simulate(**{**flags, "schemes": "rvq", "bits": 4})
        self.assertEqual(figures(tuckercb.evaluate(path, schemes="rvq", bits=4)), figures(rival))
        (self.folder / "a.warm-up.npy").unlink()
        self.assert_refused(lambda: tuckercb.evaluate(self.folder / "a.npy"), "warm-up", "--train")

    def test_the_stored_simulation_still_gives_its_figures(self):
        (row,) = tuckercb.evaluate(SAMPLES / "simulation-v1.3.sigmf-meta").rows
        (then,) = json.loads((SAMPLES / "simulation-v1.3.json").read_text())["rows"]
        self.assert_close(*([one["sgcs"], one["sum_rate"]] for one in (row, then)), 2e-3)

    def test_users_that_are_left_out_are_named_or_taken_in_turn(self):
        H, flags = self.users(3), {"schemes": "type1", "users": 1}
        self.assertWarnsRegex(Caveat, "only user 0 of the 3.*--all-users", self.score, H, **flags)
        each = [self.score(H[k : k + 1], **flags) for k in range(3)]
        result = self.score(H, all_users=True, **flags)
        self.assert_close(result.rows[0]["sgcs"], np.mean([one.rows[0]["sgcs"] for one in each]))
        self.assert_same(result.rate["type1"][0], [one.rate["type1"][0, 0] for one in each])


class qa_station(StudyCase):
    def rates(self, **flags):
        rows = tuckercb.simulate(**{**PANEL, "schemes": "perfect", "slots": 40, **flags}).rows
        return np.array([row["sum_rate"] for row in rows])

    def test_a_pool_of_all_users_loses_nothing_with_forecasts_or_at_a_high_snr(self):
        for flags in (
            {"speed": 30, "window": 128, "delay": 1, "predict": True, "snr": [10, 30]},
            {"snr": [45, 60, 80]},
        ):
            np.testing.assert_array_less(0.97 * self.rates(**flags), self.rates(pool=4, **flags))

    def test_the_cqi_is_of_what_the_ue_sent_and_is_lost_with_it(self):
        scheme = tuckercb.scheme("rvq", [4], 6)
        channels = gaussian(self.random, 40, 4).astype("c8")
        ues = [kernel.ue(scheme, sends_cqi=True, loss=loss) for loss in (0.0, 0.5)]
        pairs = [[ue.step(channel) for ue in ues] for channel in channels]
        self.assertGreater(sum(sure.payload != lossy.payload for sure, lossy in pairs), 10)
        for channel, (sure, lossy) in zip(channels, pairs):
            direction = scheme.decoder().decode(np.frombuffer(sure.payload, np.uint8))
            gain = 10 * np.log10(abs(np.vdot(direction, channel)) ** 2 / 4)
            self.assert_close(-30 + 1.5 * (sure.cqi[0] >> 3), gain, 0.76)
            if lossy.payload == sure.payload:
                self.assertEqual(lossy.cqi, sure.cqi)

    def test_a_gain_beyond_the_cqis_range_is_named(self):
        H = self.users(2)
        H[0, 30:] *= 1e-3
        self.assertWarnsRegex(Caveat, "CQI's range", self.score, H, schemes="type1", pool=2)

    def test_rzf_follows_the_snr(self):
        flags = {"snr": [-10, 0, 10, 30], "users": 8}
        rivals = [self.rates(precoder=name, **flags) for name in ("zf", "mf")]
        rates = self.rates(precoder="rzf", **flags)
        np.testing.assert_array_less(0.995 * np.max(rivals, axis=0), rates)

        # Without a CQI, 8 streams on 16 antennas at 0 dB.
        scheme, H = tuckercb.scheme("perfect", [16]), gaussian(self.random, 8, 16)
        beams = kernel.gnb(scheme, 8, 0, "rzf").step([kernel.ue(scheme).step(h) for h in H])
        self.assert_close(beams, kernel.precoder(scheme, 8, "rzf", 0.5).beams(H))


class qa_results(StudyCase):
    def test_a_saved_result_can_be_repeated(self):
        line = "simulate --array ula:4 --speed 7 --carrier 3.5G --delay 2 --seed 9 --bits 3"
        path = self.folder / "a.csv"
        (row,) = self.rows_of(line + " --drops 2 --period 2 --csv", path)
        (saved,) = csv.DictReader(path.read_text().splitlines())
        for key, value in {"speed": 7, "carrier": 3.5e9, "delay": 2, "seed": 9}.items():
            self.assertEqual((row[key], float(saved[key])), (value, value))
        self.assertEqual(saved["build"], tuckercb.__build__)
        self.assertEqual(self.rows_of(" ".join(shlex.split(saved["command"])[1:])), [row])

    def test_a_plots_bits_include_the_statistics(self):
        flags = {**PANEL, "schemes": "tdc-plus", "bits": [32, 64], "slots": 32}
        for limit in (None, 640):
            result = tuckercb.simulate(**flags, statistics_bits=limit)
            with mock.patch.object(plots.Figure, "savefig", autospec=True) as save:
                plots.save_plot(result.rows, "unused.png")
            drawn = save.call_args[0][0].axes[0].lines[0].get_xdata()
            self.assertGreater(drawn[0], 45)
            self.assert_close(drawn, [result.bits[k].sum() for k in (0, 1)] / np.array(256), 0.3)


class qa_plugins(StudyCase):
    def test_a_lossless_plugin_scores_1_with_four_antennas(self):
        tuckercb.load_plugin(toy_schemes.__file__)
        names = ["perfect", "raw-channel", "raw-eigenvectors", "raw"]
        for layers in (1, 2, 4):
            flags = {**PANEL, "receivers": 4, "layers": layers, "users": 2, "slots": 4}
            exact, *lossless, combined = tuckercb.simulate(**flags, schemes=names).rows
            for row in lossless:
                self.assert_close([row["sgcs"], row[f"sgcs_{layers}"]], 1, 1e-4)
                self.assert_close(row["sum_rate"], exact["sum_rate"], 1e-2)
            self.assertEqual([row["bits"] / 4096 for row in lossless], [4, layers])
            self.assertLess(combined["sgcs"], 0.99)
        layout = tuckercb.layout(4, 2, 2)
        self.assert_refused(lambda: tuckercb.scheme("raw-channel", layout, layers="auto"), "number")

    def test_reports_of_varying_size_are_counted_as_sent(self):
        @tuckercb.register_scheme("nonzero")
        class Nonzero(tuckercb.coder):
            memory, variable_size = False, True

            def encode(self, channels):
                return [np.trim_zeros(row, "b").tobytes() for row in channels]

            def decode(self, reports):
                return [np.frombuffer(one.ljust(320, b"\0"), "c8") for one in reports]

        lengths = self.random.integers(1, 41, 30)
        H = gaussian(self.random, 30, 40) * (np.arange(40) < lengths[:, None])
        flags = {"array": "ula:40", "schemes": "nonzero", "train": 0}
        result = self.score(H, "slot,antenna", bits=64 * 40, **flags)
        self.assert_close(result.sgcs["nonzero"], 1)
        self.assert_same(result.bits["nonzero"][0, 0], 9 + 64 * lengths)  # 9 bits count to 320.
        self.assert_close(result.rows[0]["total_bits"], 9 + 64 * lengths.mean(), 0.06)
        with self.assertRaisesRegex(tuckercb.RunError, "encode gave .* report_bytes is 8"):
            self.score(H, "slot,antenna", bits=64, **flags)

    def test_a_plugin_may_import_the_package_by_either_name(self):
        for number, line in enumerate(("import tuckercb", "from gnuradio import tuckercb")):
            path = self.folder / f"mine{number}.py"
            path.write_text(
                f"{line}\nfrom tuckercb import coder\n@tuckercb.register_scheme('mine{number}')\n"
                "class Mine(coder):\n    encode = decode = print\n"
            )
            self.assertEqual(tuckercb.load_plugin(path), [f"mine{number}"])


class qa_python(StudyCase):
    def test_the_arrays_by_slot_against_numpy(self):
        H = gaussian(self.random, 2, 20, 3, 4)
        result = self.score(H.tolist(), array="ula:4", schemes=["dft"], bits=3, train=0, snr=7)
        scheme = tuckercb.scheme("dft", tuckercb.layout(4, 3), 3)
        F = scheme.decoder().decode(scheme.encoder().encode(H.reshape(40, -1))).reshape(H.shape)
        self.assert_close(result.sgcs["dft"][0], tuckercb.sgcs(H, F).mean(-1))
        self.assert_close(tuckercb.sgcs(H, F), similarity(H, F))
        whole = similarity(H.reshape(2, 20, -1), F.reshape(2, 20, -1))
        self.assert_close(result.nmse["dft"][0], 1 - whole)
        self.assert_same(result.bits["dft"], np.full((1, 2, 20), 9))
        self.assert_close(result.rate["dft"].sum(1).mean(), result.rows[0]["sum_rate"], 1e-4)
        np.save(self.folder / "h.npy", H)
        line = "evaluate --array ula:4 --scheme dft --bits 3 --train 0 --snr 7 --codebooks 1 --axes"
        (row,) = self.rows_of(line, "user,slot,subband,antenna", self.folder / "h.npy")
        self.assertEqual({**row, "file": "the array"}, result.rows[0])

    def test_sgcs_of_zeros_and_of_other_lengths(self):
        self.assert_same(tuckercb.sgcs([[1, 0], [0, 0]], [[0, 0], [1, 0]]), [0, np.nan])
        self.assert_refused(lambda: tuckercb.sgcs(np.ones((3, 4)), np.ones((3, 1))), "(3, 1)")

    def test_mistakes_name_the_keyword(self):
        self.assertRaisesRegex(TypeError, "bitz; do you mean bits", tuckercb.simulate, bitz=3)
        self.assert_refused(lambda: tuckercb.simulate(bits=2.5), "--bits", "2.5")
        result = tuckercb.simulate(array=tuckercb.antenna_array("ula:4"), bits=np.arange(2, 4))
        self.assertRaisesRegex(KeyError, r"rows \[0, 1\]", result.sgcs.__getitem__, "tdc")
        self.assertEqual(result.sgcs[1].shape, (20, 4, 100))

    def test_an_array_or_a_recording_may_be_an_object(self):
        H, axes = gaussian(self.random, 3, 2, 20, 4), "drop,user,slot,antenna"
        flags = {"schemes": "tdc", "bits": 4, "train": 10}
        expected = figures(self.score(H, axes, array="ula:4", **flags))
        for array in (tuckercb.antenna_array("ula:4"), tuckercb.layout("ula:4"), np.arange(4) / 2):
            self.assertEqual(figures(self.score(H, axes, array=array, **flags)), expected)
        recording = tuckercb.load_channels(H, 4, axes)
        self.assertEqual(figures(self.score(recording, None, array="ula:4", **flags)), expected)
        self.assert_refused(lambda: self.score(recording, None), "4 antennas, not 16")
        self.assert_refused(lambda: tuckercb.simulate(array=[8, 8]), "[8, 8]", "ura:8x8")
        with self.assertRaisesRegex(TypeError, "by its name"):
            tuckercb.simulate(schemes=[tuckercb.scheme("tdc", [8, 8])])

    def test_a_call_shows_progress_and_stops_on_ctrl_c(self):
        script = "from gnuradio import tuckercb; tuckercb.simulate(drops=9000, bits=8)"
        process = self.start(sys.executable, "-c", script)
        self.wait_for(process, "/9000")
        process.send_signal(signal.SIGINT)
        self.assertIn("KeyboardInterrupt", process.communicate(timeout=60)[1])


if __name__ == "__main__":
    main()
