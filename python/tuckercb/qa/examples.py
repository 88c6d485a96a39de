# SPDX-License-Identifier: GPL-3.0-or-later
"""Compiles and runs the GRC examples."""

import functools
import json
import sys
import tempfile
from pathlib import Path

import numpy as np
from gnuradio.tuckercb import installation

from support import TestCase, run

#: GRC reads all its blocks again in a new home, which takes ten seconds, so the tests share one.
HOME = installation.PREFIX.parent / "test-home"
ENVIRONMENT = {**installation.environment(), "HOME": str(HOME), "QT_QPA_PLATFORM": "offscreen"}
SCRIPTS = tempfile.TemporaryDirectory()


@functools.cache
def compile_all(flowgraphs):
    """Gives the folder of their scripts. Most of grcc's time goes into its start."""
    HOME.mkdir(exist_ok=True)
    folder = tempfile.mkdtemp(dir=SCRIPTS.name)
    done = run("grcc", "-o", folder, *(path for path, _text in flowgraphs), env=ENVIRONMENT)
    assert done.returncode == 0, done.stdout + done.stderr
    return Path(folder)


class ExampleCase(TestCase):
    examples = installation.EXAMPLES
    environment = ENVIRONMENT

    def compile(self, name):
        paths = sorted(self.examples.glob("*.grc"))
        return compile_all(tuple((path, path.read_text()) for path in paths)) / f"{name}.py"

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
