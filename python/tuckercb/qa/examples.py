# SPDX-License-Identifier: GPL-3.0-or-later
"""Compiles and runs the GRC examples."""

import json
import sys
import tempfile
from pathlib import Path

import numpy as np
from gnuradio.tuckercb import installation

from support import TestCase

#: GRC reads all its blocks again in a new home, which takes ten seconds.
HOME = tempfile.TemporaryDirectory()


class ExampleCase(TestCase):
    examples = installation.EXAMPLES

    def setUp(self):
        super().setUp()
        self.environment = {
            **installation.environment(),
            "HOME": HOME.name,
            "QT_QPA_PLATFORM": "offscreen",
        }

    def compile(self, name):
        self.succeed("grcc", "-o", self.folder, self.examples / f"{name}.grc", env=self.environment)
        return self.folder / f"{name}.py"

    def watch(self, name, count, blocks, **variables):
        """The first items of some blocks of an example that has windows."""
        result = self.folder / "result.npz"
        self.succeed(
            sys.executable,
            Path(__file__).with_name("drive_example.py"),
            self.compile(name),
            result,
            count,
            json.dumps(variables),
            *blocks,
            env=self.environment,
        )
        with np.load(result) as saved:
            return [saved[block] for block in blocks]
