# SPDX-License-Identifier: GPL-3.0-or-later
"""What the tests share: small flowgraphs, plain NumPy references, and the command."""

import atexit
import functools
import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy as np
import pmt
from gnuradio import blocks, gr, gr_unittest, tuckercb
from gnuradio.tuckercb import installation

ROOT = Path(__file__).resolve().parents[3]
SAMPLES = Path(__file__).resolve().parent / "samples"
#: What each release made, oldest first.
RELEASES = FIRST, SECOND = SAMPLES / "ec53c6e", SAMPLES / "7d0bd2d"
COMMAND = str(installation.PREFIX / "bin/gr_tuckercb")
#: Outside recordings and reference results, which cannot be distributed with the module.
OUTSIDE = Path(os.environ.get("TUCKERCB_OUTSIDE_DATA", ROOT.parent / "shared"))
needs_outside_data = unittest.skipUnless(
    (OUTSIDE / "data").is_dir(), "no outside data; TUCKERCB_OUTSIDE_DATA names its folder"
)
IS_LONG = "TUCKERCB_LONG" in os.environ
second_tier = unittest.skipUnless(IS_LONG, "long; set TUCKERCB_LONG=1")

SOURCES = {"c": blocks.vector_source_c, "u": blocks.vector_source_b, "f": blocks.vector_source_f}
SINKS = {
    np.complex64: blocks.vector_sink_c,
    np.uint8: blocks.vector_sink_b,
    np.float32: blocks.vector_sink_f,
}


def gaussian(random, *shape):
    return (random.standard_normal(shape) + 1j * random.standard_normal(shape)) / np.sqrt(2)


def random_correlation(random, size, decay=0.5):
    paths = gaussian(random, size, size) * decay ** (np.arange(size) / 2)
    return paths @ paths.conj().T


def square_root(correlation):
    powers, vectors = np.linalg.eigh(correlation)
    return (vectors * np.sqrt(np.maximum(powers, 0))) @ vectors.conj().T


def channels_with(random, correlation, slots):
    return (gaussian(random, slots, len(correlation)) @ square_root(correlation).T).astype("c8")


def unit(rows):
    return rows / np.linalg.norm(rows, axis=-1, keepdims=True)


def similarity(a, b):
    return np.abs(np.sum(unit(a).conj() * unit(b), axis=-1)) ** 2


def sgcs(book, channels):
    return similarity(channels, book.decode(book.encode(channels))).mean()


def subband_sgcs(book, channels, subbands):
    shape = (len(channels), subbands, -1)
    return similarity(
        channels.reshape(shape), book.decode(book.encode(channels)).reshape(shape)
    ).mean()


def tag(offset, key, value=pmt.PMT_T):
    if isinstance(value, bytes):
        value = pmt.init_u8vector(len(value), list(value))
    elif isinstance(value, np.ndarray):
        value = pmt.init_c64vector(value.size, value.ravel().tolist())
    return gr.tag_utils.python_to_tag((offset, pmt.intern(key), value, pmt.PMT_F))


def source(rows, tags=()):
    return SOURCES[rows.dtype.kind](rows.ravel().tolist(), False, rows.shape[1], list(tags))


class Tap:
    """Keeps what leaves a port; with `slots`, only that many items."""

    def __init__(self, graph, port, dtype=np.complex64, slots=None):
        block, number = port if isinstance(port, tuple) else (port, 0)
        size = block.output_signature().sizeof_stream_item(number)
        self.dtype, self.width = dtype, size // np.dtype(dtype).itemsize
        self.sink = SINKS[dtype](self.width)
        graph.connect(port, *([blocks.head(size, slots)] if slots else []), self.sink)

    @property
    def rows(self):
        return np.array(self.sink.data(), self.dtype).reshape(-1, self.width)

    def tags(self, key):
        return {tag.offset: tag.value for tag in self.sink.tags() if str(tag.key) == key}

    def correlations(self):
        return {
            offset: np.reshape(pmt.c64vector_elements(value), (self.width, self.width))
            for offset, value in self.tags("correlation").items()
        }


def through(*chain, dtype=np.complex64, slots=None):
    """Runs the blocks in a row, and gives the tap at their end."""
    graph = gr.top_block()
    if len(chain) > 1:
        graph.connect(*chain)
    tap = Tap(graph, chain[-1], dtype, slots)
    graph.run()
    return tap


def hear(terminal, samples, tags=(), most_items=10**6):
    """A user terminal's constellation, and the messages on each of its ports."""
    graph = gr.top_block()
    graph.connect(source(samples, tags), terminal)
    points = Tap(graph, terminal)
    sinks = {port: blocks.message_debug() for port in ("payload", "quality", "report")}
    for port, sink in sinks.items():
        graph.msg_connect(terminal, port, sink, "store")
    graph.run(most_items)
    return points, {port: stored(sink) for port, sink in sinks.items()}


def stored(debug):
    return [debug.get_message(number) for number in range(debug.num_messages())]


def model_drop(slots, array="ura:8x8", **settings):
    """One drop of the cluster model: R and the channels."""
    tap = through(tuckercb.channel_source(array, tag_correlation=True, **settings), slots=slots)
    return tap.correlations()[0], tap.rows


def moving_channels(slots, speed, array="ura:4x2x2", subbands=7, **settings):
    """One drop of CDL-C, as (slot, subband, antenna)."""
    made = tuckercb.channel_source(
        array, channel="cdl-c", speed=speed, subbands=subbands, **settings
    )
    return through(made, slots=slots).rows.reshape(slots, subbands, -1)


def flat(channels):
    return channels.reshape(len(channels), -1)


def as_received(random, channels):
    """With a gain, a phase and a timing offset for each slot."""
    gain, phase, slope = random.random((3, len(channels), 1, 1))
    turns = phase + (slope - 0.5) * np.arange(channels.shape[1])[:, np.newaxis]
    return channels * 100**gain * np.exp(2j * np.pi * turns)


@functools.cache
def command_server(environment):
    script = Path(__file__).with_name("command_server.py")
    pipes = dict.fromkeys(("stdin", "stdout"), subprocess.PIPE)
    server = subprocess.Popen([sys.executable, script], env=dict(environment), text=True, **pipes)
    atexit.register(server.communicate)
    return server


def run_command(arguments, cwd="."):
    server = command_server(frozenset(installation.environment().items()))
    with tempfile.NamedTemporaryFile("r") as out, tempfile.NamedTemporaryFile("r") as error:
        request = [arguments, os.path.abspath(cwd), out.name, error.name]
        print(json.dumps(request), file=server.stdin, flush=True)
        status = int(server.stdout.readline())
        return subprocess.CompletedProcess(arguments, status, out.read(), error.read())


def run(*arguments, **settings):
    if arguments[0] == COMMAND and set(settings) <= {"cwd"}:
        return run_command(list(map(str, arguments)), **settings)
    settings.setdefault("env", installation.environment())
    return subprocess.run(
        list(map(str, arguments)), capture_output=True, text=True, timeout=800, **settings
    )


def peak_megabytes(line):
    """Of the command's largest process."""
    script = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, "
        "capture_output=True); print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    arguments = [sys.executable, "-c", script, COMMAND, *line.split()]
    return int(subprocess.check_output(arguments)) / 1024


class TestCase(gr_unittest.TestCase):
    def setUp(self):
        self.random = np.random.default_rng(7)
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def assert_close(self, actual, expected, tolerance=1e-5):
        np.testing.assert_allclose(actual, expected, rtol=0, atol=tolerance, equal_nan=False)

    def assert_same(self, actual, expected):
        np.testing.assert_array_equal(actual, expected)

    def assert_refused(self, action, *words):
        with self.assertRaises(ValueError) as caught:
            action()
        for word in words:
            self.assertIn(word, str(caught.exception))

    def succeed(self, *arguments, **settings):
        done = run(*arguments, **settings)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return done.stdout

    def rows_of(self, line, *more):
        return json.loads(self.succeed(COMMAND, *line.split(), *more, "--json"))["rows"]

    def assert_mistake(self, arguments, *words):
        done = run(COMMAND, *(arguments.split() if isinstance(arguments, str) else arguments))
        self.assertEqual((done.returncode, done.stdout), (2, ""), done.stderr)
        self.assertEqual(len(done.stderr.splitlines()), 1, done.stderr)
        for word in words:
            self.assertIn(word, done.stderr)


class ProcessCase(TestCase):
    def start(self, *arguments, **settings):
        process = subprocess.Popen(
            list(map(str, arguments)),
            stdout=subprocess.PIPE,
            text=True,
            stderr=subprocess.PIPE,
            cwd=self.folder,
            **settings,
        )
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process

    def wait_for(self, process, words, stream=None):
        """Reads standard error, or `stream`, up to the first line with these words."""
        for line in stream or process.stderr:
            if words in line:
                return line
        self.fail(f"ended without saying '{words}'")


def main():
    gr_unittest.main(verbosity=2)
