# SPDX-License-Identifier: GPL-3.0-or-later
"""The command `compare`, lists of channels and speeds, and plots of any column."""

import json
import warnings
from unittest import mock

import numpy as np
from gnuradio import tuckercb
from gnuradio.tuckercb.scheme import Caveat
from gnuradio.tuckercb.studies import contest, plots

import toy_schemes
from support import COMMAND, TestCase, main, moving_channels

SMALL = {"array": "ura:2x2x2", "subbands": 3, "users": 3, "drops": 2, "slots": 8, "window": 8}


def drawn(action):
    """The panels of the figure that it saves."""
    with mock.patch.object(plots.Figure, "savefig", autospec=True) as save:
        result = action()
    return result, save.call_args[0][0].axes


class qa_compare(TestCase):
    def setUp(self):
        super().setUp()
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("ignore", Caveat)

    def test_the_bits_needed_lie_on_the_best_settings_curve(self):
        points = {"a:1": (8, 0.6), "a:2": (16, 0.55), "a:3": (32, 0.8), "b": (20, 0.9)}
        rows = [
            dict(scheme=name, sent_bits=x, bits=x, sgcs=y, throughput=10 * y, period=1, encode_us=1)
            for name, (x, y) in points.items()
        ]
        needs = contest.needs_in(rows, [0.7, 0.9])
        self.assertEqual([need["or_fewer"] for need in needs[:4]], [False, False, True, True])
        self.assertEqual((needs[0]["setting"]["scheme"], needs[1]["sent_bits"]), ("a:3", None))
        self.assert_close([needs[k]["sent_bits"] for k in (0, 2, 4)], [16, 20, 8 * 4**0.15])

    def test_the_default_study_has_both_bands_and_draws_the_best_of_each_scheme(self):
        flags = {**SMALL, "bits": [24, 64], "period": [1, 4]}
        result, panels = drawn(lambda: tuckercb.compare(**flags, plot=self.folder / "a.png"))
        self.assertEqual(panels[3].get_title(), "4 GHz, 20 ms slots")
        rows = [row for row in result.rows if row["carrier"] == 4e9]
        self.assertEqual({row["scheme"].partition(":")[0] for row in rows}, set(contest.SCHEMES))
        own = [row for row in rows if row["scheme"].startswith("etype2:")]
        for axes, measure in zip(panels[3:], ("sgcs", "throughput")):
            (line,) = (line for line in axes.lines if line.get_label() == "etype2")
            for x, y in line.get_xydata():
                self.assertEqual(y, max(row[measure] for row in own if row["sent_bits"] <= x))
            self.assertEqual(y, max(row[measure] for row in own))
        self.assertTrue(all(row["encode_us"] > 0 for row in rows))

        # A row is that of `simulate` at the same settings, with the CQI in its bits.
        (row,) = (x for x in rows if (x["scheme"], x["bits"], x["period"]) == ("tdc-track", 64, 4))
        keys = "channel carrier report_interval speed precoder delay estimation_snr bits period"
        same = {key: row[key] for key in keys.split()}
        (alone,) = tuckercb.simulate(**SMALL, **same, schemes="tdc-track", predict=True).rows
        for key in ("sgcs", "throughput", "throughput_p5", "sent_bits"):
            self.assertEqual(row[key], alone[key])
        self.assertEqual(row["sent_bits"], (64 + 8) / 4)

    def test_a_file_and_a_plugin_from_the_command_line(self):
        np.save(self.folder / "h.npy", [moving_channels(25, 10, user=user) for user in range(2)])
        line = "compare h.npy --array ura:4x2x2 --axes user,slot,subband,antenna --bits 4,64 --json"
        more = ["--scheme", "raw,dft,etype2", "--plugin", toy_schemes.__file__, "--jobs", "1"]
        found = json.loads(self.succeed(COMMAND, *line.split(), *more, cwd=self.folder))
        self.assertGreater((self.folder / "compare.png").stat().st_size, 10000)
        settings = {(row["scheme"], row["period"]) for row in found["rows"]}
        self.assertLessEqual({("raw", 1), ("dft", 4), ("etype2:1", 2), ("etype2:6", 1)}, settings)
        self.assertEqual({period for _, period in settings}, {1, 2, 4})  # 12 slots are scored.
        self.assertEqual({row["estimation_snr"] for row in found["rows"]}, {None})
        self.assertEqual({need["scheme"] for need in found["needs"]}, {"raw", "dft", "etype2"})

    def test_mistakes_are_named_before_the_work(self):
        for line, *words in (
            ("compare --scheme tdc --bits 64,128", "tdc", "64"),
            ("compare --quality 90", "--quality", "90"),
            ("compare --train 5", "--train", "FILE"),
            ("compare h.npy --speed 5", "--speed", "FILE"),
            ("compare --plot-y sgsc", "sgsc", "sgcs"),
            ("simulate --plot-y sgcs", "--plot FILE"),
            ("simulate --channel cdl-a,uam", "uam", "uma"),
            ("simulate --throughput --precoder rzf --regularization 1", "regularization", "CQI"),
        ):
            self.assert_mistake(line.split(), *words)

    def test_lists_of_speeds_and_channels_and_any_column(self):
        flags = {**SMALL, "schemes": "type1", "delay": 1}
        lists = {"channel": ["cdl-a", "umi"], "speed": [3, 60]}
        plot = {"plot": self.folder / "a.png", "plot_y": ["sgcs", "nmse"]}
        saved = self.folder / "h.npy"
        result, panels = drawn(
            lambda: tuckercb.simulate(**flags, **lists, **plot, save_channels=saved)
        )
        self.assertEqual(result.rows[3:], tuckercb.simulate(**flags, channel="umi", speed=60).rows)
        expected = [[row["speed"], row["nmse"]] for row in result.rows[2:]]
        self.assert_same(panels[1].lines[1].get_xydata(), expected)
        self.assertEqual(panels[1].lines[1].get_label().split(", ")[1], "umi")

        again, panels = drawn(lambda: tuckercb.evaluate(saved, **plot, plot_x="sum_rate"))
        self.assertEqual(*([row.get("throughput") for row in x.rows] for x in (again, result)))
        expected = sorted([row["sum_rate"], row["sgcs"]] for row in result.rows[:2])
        self.assert_same(panels[0].lines[0].get_xydata(), expected)


if __name__ == "__main__":
    main()
