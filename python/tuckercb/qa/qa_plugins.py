# SPDX-License-Identifier: GPL-3.0-or-later
"""Users' own schemes: their options, their faults, and the commands."""

import sys
from pathlib import Path

import numpy as np
from gnuradio import tuckercb
from gnuradio.tuckercb import installation

import toy_schemes
from support import COMMAND, TestCase, gaussian, main, run, similarity, through

TOYS = toy_schemes.__file__
SMALL = "simulate --array ura:2x2 --users 2 --drops 2 --window 32"
FAULTY = """import numpy as np
from gnuradio import tuckercb

@tuckercb.register_scheme("faulty")
class Faulty(tuckercb.coder):
    def encode(self, channels):
        return {encode}

    def decode(self, reports):
        return {decode}
"""
RIGHT = {
    "encode": "np.zeros((len(channels), 2), 'u1')",
    "decode": "np.ones((len(reports), self.scheme.item_length), complex)",
}

HABITS = """
import numpy as np
from gnuradio import tuckercb

@tuckercb.register_scheme("mine")
class Mine(tuckercb.coder):
    memory, total = False, 0

    def add(self, row):
        self.total = self.total / 2 + row
        return self.total

    def encode(self, channels):
        return ({}).astype("c8").view(np.uint8)

    def decode(self, reports):
        return reports.view("c8")
"""


class qa_registry(TestCase):
    def test_options_keep_the_kind_of_their_default(self):
        scheme = tuckercb.scheme("eigenbeam:2", [4], turn="true", note=5)
        self.assertEqual(scheme.options["gain"], 2.0)
        self.assertNotEqual(scheme.fingerprint, tuckercb.scheme("eigenbeam", [4]).fingerprint)
        self.assert_refused(lambda: tuckercb.scheme("eigenbeam", [4], gain="x"), "gain", "'x'")
        self.assert_refused(lambda: tuckercb.scheme("eigenbeam", [4], turn=2), "turn")
        self.assert_refused(lambda: tuckercb.scheme("eigenbeam", [4], rank=2), "gain, turn")
        tiny = tuckercb.scheme("eigenbeam", [4], gain=1e-70)
        self.assert_close(tiny.decoder().decode(np.zeros((1, 2), "u1")), 0.5)

    def test_mistakes_in_registering(self):
        register = tuckercb.register_scheme
        self.assert_refused(lambda: register("tdc")(toy_schemes.Raw), "built-in")
        self.assert_refused(lambda: register(toy_schemes.Raw), '("mine")')
        self.assert_refused(lambda: register("a", bits=3), "bits")
        self.assert_refused(lambda: register("a")(dict), "tuckercb.coder")
        self.assert_refused(lambda: register("a")(type("A", (tuckercb.coder,), {})), "encode")

    def test_learning_gets_the_estimators_window_or_rows_with_the_exact_correlation(self):
        given = []

        @tuckercb.register_scheme("spy")
        class Spy(toy_schemes.Eigenbeam):
            def learn(self, snapshots):
                given.append(snapshots)
                return super().learn(snapshots)

        for subbands in (1, 3):
            layout = tuckercb.layout("ula:4", subbands)
            channels = through(tuckercb.channel_source(layout), slots=11).rows
            given.clear()
            user = tuckercb.feedback_user(tuckercb.scheme("spy", layout), 6, interval=10)
            through(tuckercb.channel_source(layout), user, dtype=np.uint8, slots=11)
            self.assert_close(given[0], channels[4:10])
        correlation = np.cov(gaussian(self.random, 4, 9))
        tuckercb.scheme("spy", [4]).statistics(correlation / np.trace(correlation))
        rows = given[-1]
        self.assert_close(similarity((rows.T @ rows.conj()).ravel(), correlation.ravel()), 1)


class qa_faulty_plugins(TestCase):
    def write(self, text=FAULTY, **changes):
        path = self.folder / "faulty.py"
        path.write_text(text.format(**{**RIGHT, **changes}))
        return path

    def test_each_fault_has_the_name_and_the_line(self):
        for changes, words in (
            ({"encode": "1 / 0"}, "line 7: ZeroDivisionError"),
            ({"encode": "np.zeros(3).reshape(2, 2)"}, "line 7: ValueError"),
            ({"encode": "__import__('sys').exit()"}, "line 7: SystemExit"),
            ({"encode": "None"}, "line 6: encode gave NoneType"),
            ({"encode": "np.zeros((len(channels), 2))"}, "line 6: encode gave float64"),
            ({"encode": "np.zeros((len(channels), 3), 'u1')"}, "line 6: encode gave shape"),
            ({"encode": "np.full((len(channels), 2), 255, 'u1')"}, "uses 16 bits .* is 12"),
            ({"decode": RIGHT["decode"] + " * np.nan"}, "line 9: decode gave NaN"),
            ({"decode": RIGHT["decode"] + ".real"}, "line 9: decode gave float64"),
        ):
            tuckercb.load_plugin(self.write(**changes))
            scheme = tuckercb.scheme("faulty", [4], 12)
            with self.assertRaisesRegex(RuntimeError, "'faulty': .*faulty.py, .*" + words):
                scheme.decoder().decode(scheme.encoder().encode(np.ones((3, 4))))
            ends = tuckercb.feedback_user(scheme), tuckercb.codebook_dequantizer(scheme)
            through(tuckercb.channel_source("ula:4"), *ends)  # Endless but for the fault.
            self.assertRaisesRegex(tuckercb.RunError, words, tuckercb.check, ends)

    def test_the_commands_fail_with_one_cause_and_no_result(self):
        for line in (SMALL, "radio --array ura:2x2 --frames 100"):
            for method, number in (("encode", 7), ("decode", 10)):
                path = self.write(**{method: "{}['key']"})
                done = run(COMMAND, *line.split(), "--plugin", path, "--scheme", "faulty")
                self.assertEqual((done.returncode, done.stdout), (1, ""), done.stderr)
                self.assertIn(f"faulty.py, line {number}: KeyError", done.stderr.splitlines()[-1])
                self.assertNotIn("Traceback", done.stderr)

    def test_files_that_are_no_plugin(self):
        for text, words in (
            ("x = (", "line 1: SyntaxError"),
            ("\nimport none", "line 2"),
            ("", "no scheme"),
        ):
            self.assert_mistake(["simulate", "--plugin", self.write(text)], "faulty.py", words)
        self.assert_mistake("simulate --plugin missing.py", "missing.py")
        for command in ("simulate", "radio"):
            self.assert_mistake(f"{command} --scheme mine", "'mine'", "tdc-plus", "--plugin")
        twin = self.write(FAULTY.replace('"faulty"', '"raw"'))
        self.assert_mistake(["simulate", "--plugin", twin, "--plugin", TOYS], "both", "'raw'")


class qa_commands(TestCase):
    def test_lossless_plugins_score_as_perfect_does_also_under_loss(self):
        line = f"{SMALL} --plugin {TOYS} --subbands 2 --doppler 0.05"
        line += " --scheme perfect,raw,cipher,learning-cipher"
        scores = {
            more: [row["sgcs"] for row in self.rows_of(f"{line} {more}")]
            for more in ("", "--feedback-loss 0.3", "--feedback-loss 0.3 --ack-delay 4")
        }
        whole, lossy, late = scores.values()
        self.assert_close(whole, 1)
        self.assert_close(lossy[1], lossy[0])
        self.assert_close(lossy[2:], lossy[0], 0.011)  # They hold a direction from the warm-up.
        self.assertTrue(0.8 < lossy[0] < 0.9999, lossy)
        self.assertEqual(late[:2], lossy[:2])
        self.assertLess(late[2], lossy[2] - 0.001)
        self.assert_mistake(f"{SMALL} --feedback-loss 10", "--feedback-loss", "0 to 1")

    def test_statistics_are_counted_and_limited(self):
        line = f"{SMALL} --plugin {TOYS} --scheme eigenbeam --bits 8 --spread 1 --option gain=0.5"
        (row,) = self.rows_of(line, "--plot", self.folder / "a.png")
        self.assertEqual((row["statistics_bits"], row["total_bits"]), (8 * 37, 8 + 8 * 37 / 32))
        self.assertGreater(row["sgcs"], 0.95)
        self.assertTrue((self.folder / "a.png").exists())
        done = run(COMMAND, *line.split(), "--statistics-bits", 200)
        self.assertEqual(done.returncode, 1)
        self.assertIn("needs 296 bits", done.stderr)

    def test_the_pca_example_learns_from_saved_channels(self):
        line = "simulate --array ura:4x2 --users 2 --slots 30 --drops 3 --subbands 2"
        line += " --bits 8 --scheme rvq"
        saved, model = self.folder / "train.npy", self.folder / "pca.npz"
        (simulated,) = self.rows_of(line, "--save-channels", saved)
        self.assertEqual(np.load(saved).shape, (90, 2, 2, 8))
        truth = through(
            tuckercb.channel_source("ura:4x2", user=1, first_drop=2, subbands=2), slots=286
        )
        self.assert_same(np.load(saved)[60:, 1].reshape(30, -1), truth.rows[256:])
        example = Path(installation.EXAMPLES, "pca_scheme.py")
        self.succeed(sys.executable, example, saved, model, cwd=self.folder)
        rows = self.rows_of(
            f"evaluate {saved} --array ura:4x2 --codebooks 1 --axes slot,user,subband,antenna "
            f"--plugin {example} --scheme pca:{model} --bits 16,64"
        )
        self.assertTrue(simulated["sgcs"] < rows[0]["sgcs"] < rows[1]["sgcs"], rows)
        self.assertGreater(rows[1]["sgcs"], 0.97)

    def test_hidden_memory_and_bytes_that_depend_on_the_calls_are_named(self):
        path = self.folder / "habits.py"
        for rows, words in (
            ("channels", None),
            ("channels - channels.mean(0) + 1", "cut into calls"),
            ("np.array([self.add(row) for row in channels])", "memory = False"),
        ):
            path.write_text(HABITS.format(rows))
            done = run(COMMAND, *SMALL.split(), "--plugin", path, "--scheme", "mine", "--bits", 256)
            self.assertEqual(done.returncode, 0, done.stderr)
            self.assertEqual(done.stderr.count("mine: its reports"), bool(words), done.stderr)
            self.assertIn(words or "", done.stderr)


if __name__ == "__main__":
    main()
