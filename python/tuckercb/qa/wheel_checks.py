# SPDX-License-Identifier: GPL-3.0-or-later
"""pip's package, in a venv without GNU Radio. scripts/check-wheel runs this."""

import importlib.util
import json
import pickle
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy as np
import tuckercb

QA = Path(__file__).resolve().parent
COMMAND = Path(sys.prefix, "bin/gr_tuckercb")


class wheel_checks(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def command(self, line, status=0):
        done = subprocess.run(
            [COMMAND, *line.split()], capture_output=True, text=True, cwd=self.folder
        )
        self.assertEqual(done.returncode, status, done.stderr)
        return done.stderr if status else done.stdout

    def test_it_stands_alone(self):
        self.assertIsNone(importlib.util.find_spec("gnuradio"))
        self.assertGreaterEqual(int(np.__version__.partition(".")[0]), 2)
        package = Path(tuckercb.__file__).parent
        loaded = {line.split()[-1] for line in Path("/proc/self/maps").read_text().splitlines()}
        ours = [Path(one).parent for one in loaded if "libhwy" in one or "libvolk" in one]
        self.assertEqual(ours, [package])
        for name in ("py.typed", "kernel.pyi", "tuckercb_python.pyi"):
            self.assertTrue((package / name).exists(), name)

    def test_it_gives_the_figures_that_the_gnu_radio_module_stored(self):
        stored = json.loads((QA / "samples/simulation-v1.3.json").read_text())
        (row,) = json.loads(self.command(stored["command"].partition(" ")[2] + " --json"))["rows"]
        self.assertAlmostEqual(row["sum_rate"], stored["rows"][0]["sum_rate"], 2)

    def test_the_commands_and_a_plugin(self):
        self.command("simulate --array ula:4 --bits 4 --drops 2 --save-channels h.npy --plot a.png")
        self.assertIn("2 drops", self.command("inspect h.npy"))
        line = f"evaluate h.npy --plugin {QA / 'toy_schemes.py'} --scheme raw --json"
        self.assertAlmostEqual(json.loads(self.command(line))["rows"][0]["sgcs"], 1, 5)
        self.command("paper --drops 1 --out .")
        self.command("cdl --quick --figure bits --out .")
        for name in ("a.png", "ura.png", "cdl_sgcs.png"):
            self.assertGreater((self.folder / name).stat().st_size, 10000)

    def test_a_study_on_an_array(self):
        H = np.exp(1j * np.outer(0.4 * np.arange(60), np.arange(4)))
        forecast = pickle.loads(pickle.dumps(tuckercb.predictor([4], ahead=1))).predict(H)
        self.assertGreater(tuckercb.sgcs(H[-1], forecast[-2]), 0.99)
        result = tuckercb.evaluate(
            H, axes="slot,antenna", array="ula:4", schemes="perfect", delay=1
        )
        late = (np.sin(4 * 0.2) / np.sin(0.2) / 4) ** 2
        np.testing.assert_allclose(result.sgcs["perfect"][0, 0, 31:], late, rtol=1e-5)

    def test_what_needs_gnu_radio_says_so_in_one_line(self):
        self.assertRegex(
            self.command("radio --frames 1", 2), r"\A.*needs GNU Radio.*scripts/.*\n\Z"
        )
        self.assertRaisesRegex(AttributeError, "needs GNU Radio", getattr, tuckercb, "zf_precoder")


if __name__ == "__main__":
    unittest.main(verbosity=2)
