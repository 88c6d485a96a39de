# SPDX-License-Identifier: GPL-3.0-or-later
"""Any array in any order and format; files that are cut short; and writers that are killed."""

import os
import signal
import sys
import tarfile
import tracemalloc

import numpy as np
from gnuradio import gr, tuckercb

from support import TestCase, gaussian, main, run, second_tier, source, through
from writers import FORMATS, meta_sink, sigmf

NAMES = ("user", "slot", "rx", "subband", "pol", "v", "h")
KILLED = """
import os, sys
import numpy as np
from gnuradio import blocks, gr, tuckercb
graph, sink = gr.top_block(), tuckercb.recording_sink(sys.argv[1], 4)
start = blocks.vector_source_c(np.arange(200), False, 4)
graph.connect(start, sink)
graph.run()
start.rewind()
type(sink).stop = lambda self: os.kill(os.getpid(), 9)
graph.run()
"""


class qa_any_file(TestCase):
    def random_groups(self, count):
        """An order of the axes, cut into so many stored ones."""
        order = self.random.permutation(len(NAMES))
        count = count or self.random.integers(3, len(NAMES) + 1)
        cuts = self.random.choice(range(1, len(NAMES)), count - 1, replace=False)
        return order, np.split(order, np.sort(cuts))

    def test_any_array_in_any_order_and_format_reads_back(self):
        for name, (write, count) in list(FORMATS.items()) * 4:
            sizes = [*self.random.integers(2, (4, 30, 3, 9)), 2, *self.random.integers(2, 4, 2)]
            values = gaussian(self.random, *sizes).astype("c8")
            order, groups = self.random_groups(count)
            shape = [np.prod(np.take(sizes, group)) for group in groups]
            write(self.folder / name, np.ascontiguousarray(values.transpose(order)).reshape(shape))
            first, step = self.random.integers((0, 1), (2, 4))
            picks = {"slot": f"[{first}::{step}]", "subband": "[1:]"}
            axes = ",".join(
                "*".join(f"{NAMES[n]}={sizes[n]}{picks.get(NAMES[n], '')}" for n in group)
                for group in groups
            )
            with self.subTest(name=name, axes=axes):
                array = f"ura:{sizes[6]}x{sizes[5]}x2"
                recording = tuckercb.load_channels(self.folder / name, array, axes)
                wanted = values[:, first::step, :, 1:]
                self.assert_same(np.asarray(recording).ravel(), wanted.ravel())
                last = recording.slots - 1
                self.assert_same(recording.read(1, last)[0], wanted[1, last].ravel())

    def test_a_file_cut_at_any_byte_gives_a_message_or_its_first_slots(self):
        values = gaussian(self.random, 9, 2, 4).astype("c8")
        for name, (write, count) in FORMATS.items():
            path = self.folder / name
            write(path, values)
            whole = path.read_bytes()
            some = self.random.integers(len(whole), size=100)
            for size in range(len(whole)) if len(whole) < 800 else {*range(40), *some}:
                path.write_bytes(whole[:size])
                with self.subTest(name=name, size=size):
                    try:
                        recording = tuckercb.load_channels(path, 4, "slot,user=2,antenna=4")
                        found = np.asarray(recording).swapaxes(0, 1)
                    except ValueError as error:
                        self.assertIn(name, str(error))
                        continue
                    # A number that is cut short is still a number.
                    last = -1 if name.endswith(".csv") else len(found)
                    self.assert_same(found[:last], values[: len(found)][:last])
                    if size % 64 and len(found) < 9 and name not in ("a.csv", "inline.dat"):
                        self.assertIn("truncated", recording.reading)

    def test_what_a_killed_sink_wrote_opens(self):
        for name in ("a.npy", "a.sigmf-data", "b.sigmf"):
            done = run(sys.executable, "-c", KILLED, self.folder / name)
            self.assertEqual(done.returncode, -signal.SIGKILL, done.stderr)
            found = tuckercb.load_channels(self.folder / name, 4).read(0)
            self.assert_same(found.ravel(), np.tile(np.arange(200), 2))

    def test_a_killed_writers_last_slot_may_be_partial(self):
        values = gaussian(self.random, 200, 6).astype("c8")
        np.save(self.folder / "a.npy", values[:0])
        with open(self.folder / "a.npy", "ab") as file:
            file.write(values.tobytes()[:-5])
        sigmf(self.folder / "a.sigmf-data", values)
        meta_sink(self.folder / "b.dat", values, segment=1000)
        text = (self.folder / "b.dat").read_bytes()
        (self.folder / "b.dat").write_bytes(text.replace((9600).to_bytes(8, "big"), bytes(8), 1))
        for name in ("a.sigmf-data", "b.dat"):
            os.truncate(self.folder / name, (self.folder / name).stat().st_size - 5)
        (self.folder / "a.dat").write_bytes(values.tobytes()[:8192])
        for name, slots in (("a.npy", 199), ("a.sigmf-data", 199), ("b.dat", 199), ("a.dat", 170)):
            recording = tuckercb.load_channels(self.folder / name, 6)
            self.assert_same(recording.read(0), values[:slots])
            self.assertRegex(recording.reading, "truncated|did not finish")

    def test_the_sink_saves_reports_in_an_archive_that_all_may_read(self):
        scheme, path = tuckercb.scheme("tdc", [2, 2], 6), self.folder / "a.sigmf"
        channels = gaussian(self.random, 40, 4).astype("c8") * np.array([1, 1, 0.1, 0], "f4")
        graph, sink = gr.top_block(), tuckercb.recording_sink(path, 1, dtype="uint8")
        graph.connect(source(channels), tuckercb.feedback_user(scheme, 8, interval=8), sink)
        graph.run()
        path = path.rename(self.folder / "moved.sigmf")
        live, replayed = (
            through(*start, tuckercb.codebook_dequantizer(scheme)).rows
            for start in (
                (source(channels), tuckercb.feedback_user(scheme, 8, interval=8)),
                (tuckercb.recording_source(path, 1),),
            )
        )
        self.assert_same(replayed, live)
        with tarfile.open(path) as archive:
            self.assertEqual([one.mode for one in archive], [0o755, 0o644, 0o644])

    def peak_bytes(self, name, slots, antennas):
        """What NumPy and Python hold. qa_files measures a whole process, with its mapped pages."""
        values = np.tile(gaussian(self.random, 100, antennas).astype("c8"), (slots // 100, 1))
        is_stack = name in ("cells73.mat", "a.sigmf-collection")
        FORMATS[name][0](self.folder / name, values.T if is_stack else values)
        tracemalloc.start()
        self.addCleanup(tracemalloc.stop)
        axes = "antenna,slot" if is_stack else "slot,antenna"
        recording = tuckercb.load_channels(self.folder / name, antennas, axes)
        recording.chunk_slots = 300
        recording.unit_gain(0)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    @second_tier
    def test_ten_times_the_slots_take_no_more_memory(self):
        for name in set(FORMATS) - {"v5.mat", "v7.mat", "cells.mat", "a.nc"}:
            slots, antennas = (300, 8) if name == "a.csv" else (4500, 32)
            small, large = (self.peak_bytes(name, n * slots, antennas) for n in (1, 10))
            self.assertLess(large - small, 3 * slots * antennas * 8, name)


if __name__ == "__main__":
    main()
