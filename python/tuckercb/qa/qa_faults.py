# SPDX-License-Identifier: GPL-3.0-or-later
"""A failure reaches the caller, and a disagreement between blocks is named."""

import os
import resource
import sys

import numpy as np
import pmt
from gnuradio import blocks, gr, tuckercb
from gnuradio.tuckercb import installation

from support import COMMAND, Tap, TestCase, gaussian, main, run, similarity, source, tag, through


def little_memory():
    resource.setrlimit(resource.RLIMIT_DATA, (700 << 20,) * 2)


def exact_user(scheme, array="ura:4x4", **settings):
    """Blocks that give reports."""
    return (
        tuckercb.channel_source(array, tag_correlation=True, **settings),
        tuckercb.tucker_rotation(scheme),
        tuckercb.codebook_quantizer(scheme),
    )


class FaultCase(TestCase):
    def assert_warns(self, block, *words):
        (warning,) = block.warnings()
        for word in words:
            self.assertIn(word, warning)
        if hasattr(block, "bad_tags"):
            self.assertGreater(block.bad_tags(), 0)
            self.assertRaisesRegex(tuckercb.RunError, block.name(), tuckercb.check, block)

    def assert_silent(self, *parts):
        for block in parts:
            self.assertEqual((block.error(), block.warnings()), (None, {}), block.name())


class qa_failures(FaultCase):
    def test_a_run_out_of_memory_prints_and_saves_nothing(self):
        line = "simulate --bits 20 --users 1 --drops 2 --slots 20 --jobs 1 --csv"
        done = run(COMMAND, *line.split(), self.folder / "rows.csv", preexec_fn=little_memory)
        self.assertEqual((done.returncode, done.stdout), (1, ""), done.stderr)
        self.assertIn("out of memory", done.stderr.splitlines()[-1])
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_a_block_keeps_its_error(self):
        script = """
from gnuradio import blocks, gr, tuckercb
graph, quantizer = gr.top_block(), tuckercb.codebook_quantizer(tuckercb.scheme("rvq", [64], 20))
graph.connect(tuckercb.channel_source(), quantizer, blocks.null_sink(3))
graph.run()
print(quantizer.error())
"""
        printed = self.succeed(sys.executable, "-c", script, preexec_fn=little_memory)
        self.assertEqual(printed.splitlines()[-1], "out of memory")

    def test_a_recording_that_shrinks_under_its_source(self):
        path = self.folder / "channels.npy"
        np.save(path, gaussian(self.random, 100, 4))
        block = tuckercb.recording_source(path, 4)
        os.truncate(path, 200)
        self.assertEqual(len(through(block).rows), 0)
        self.assertRaisesRegex(tuckercb.RunError, "recording_source gave up", tuckercb.check, block)

    def test_a_full_disk_is_the_sinks_error(self):
        script = """
import resource, signal
from gnuradio import gr, tuckercb
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
graph, sink = gr.top_block(), tuckercb.recording_sink("out.npy", 64)
resource.setrlimit(resource.RLIMIT_FSIZE, (2**20, 2**20))
graph.connect(tuckercb.channel_source(), sink)
graph.run()
print(sink.error())
"""
        self.assertIn("too large", self.succeed(sys.executable, "-c", script, cwd=self.folder))

    def test_check_names_a_rejected_tag(self):
        user = tuckercb.feedback_user(tuckercb.scheme("rc", [4], 4), learn="tags")
        channels = source(gaussian(self.random, 30, 4), [tag(3, "correlation")])
        through(channels, user, dtype=np.uint8)
        self.assertRaisesRegex(tuckercb.RunError, "tag", tuckercb.check, user)

    def test_check_finds_the_blocks_of_a_flowgraph_or_says_that_it_found_none(self):
        graph = gr.top_block()
        self.assert_refused(lambda: tuckercb.check(graph), "none")
        graph.users = [tuckercb.feedback_user(tuckercb.scheme("rc", [8, 4], 2))]
        through(
            tuckercb.channel_source("ula:16", subbands=2), *graph.users, dtype=np.uint8, slots=9
        )
        self.assertRaisesRegex(tuckercb.RunError, "16 antennas", tuckercb.check, graph)

    def test_settings_that_contradict_each_other(self):
        shape = [4, 2, 2, 13]
        for name, combination in (("etype2:6", 2), ("etype2:2", 6)):
            self.assert_refused(
                lambda: tuckercb.scheme(name, shape, combination=combination), "twice"
            )
        self.assertEqual(tuckercb.scheme("svd:3", [8], 4, rank=3).options, {"rank": 3})
        self.assert_mistake("simulate --scheme svd:2 --option rank=3", "rank", "twice")
        done = run(COMMAND, *"simulate --array ula:2 --bits 2 --drops 1 --uplink-carrier 2".split())
        self.assertIn("--uplink-carrier changes nothing", done.stderr)

    def test_an_overridden_method_is_refused_and_an_added_one_is_not(self):
        class Own(tuckercb.scheme):
            def codebook(self):
                raise AssertionError

        class Labelled(tuckercb.scheme):
            label = "mine"

        frame = tuckercb.waveform(4, 1)
        for make in (
            tuckercb.tucker_rotation,
            tuckercb.codebook_quantizer,
            tuckercb.codebook_dequantizer,
            lambda scheme: tuckercb.frame_scheduler(frame, scheme),
            lambda scheme: tuckercb.report_packer(frame, scheme),
        ):
            self.assert_refused(lambda: make(Own("rvq", [4], 4)), "Own", "codebook")
            make(Labelled("rvq", [4], 4))


class qa_disagreements(FaultCase):
    def test_another_scheme_at_the_station(self):
        for name, bits, seed in (("rvq", 8, 2), ("rvq", 7, 1), ("dft", 8, 1)):
            station = tuckercb.codebook_dequantizer(tuckercb.scheme(name, [4, 4], bits, seed))
            through(*exact_user(tuckercb.scheme("rvq", [4, 4], 8)), station, slots=1)
            words = next(iter(w for w in station.warnings() if "reports are of" in w))
            self.assertRegex(words, f"rvq for 16 antennas in 1 subband.*8 bits, seed 1.*{name} for")
            self.assertEqual(station.bad_tags(), 1)

    def test_reports_whose_statistics_were_lost_give_no_direction(self):
        scheme = tuckercb.scheme("tdc", [4, 4], 8)
        gate, station = blocks.tag_gate(1), tuckercb.codebook_dequantizer(scheme)
        gate.set_single_key("statistics")
        self.assertFalse(through(*exact_user(scheme), gate, station, slots=50).rows.any())
        self.assert_warns(station, "statistics", "lost")

    def test_check_finds_blocks_that_no_attribute_keeps(self):
        graph, scheme = gr.top_block(), tuckercb.scheme("rvq", [4, 4], 8)
        other = tuckercb.codebook_dequantizer(tuckercb.scheme("rvq", [4, 4], 8, seed=2))
        graph.connect(*exact_user(scheme), blocks.head(1, 9), other, blocks.null_sink(128))
        del other
        graph.run()
        self.assertRaisesRegex(tuckercb.RunError, "dequantizer: .*seed 2", tuckercb.check, graph)

    def test_swapped_modes_still_twins_and_short_drops_are_named(self):
        user = tuckercb.feedback_user(tuckercb.scheme("tdc", [2, 4], 4))
        through(tuckercb.channel_source("ura:4x2", drop_slots=100), user, dtype=np.uint8, slots=900)
        self.assertRegex("".join(user.quantizer.warnings()), "is 4x2.*as 2x4")
        self.assertIn("each drop ends before", "".join(user.rotation.warnings()))
        graph, meter = gr.top_block(), tuckercb.link_meter(4, 2)
        for port in range(4):
            graph.connect(
                tuckercb.channel_source("ula:4", doppler=0), blocks.head(32, 9), (meter, port)
            )
        graph.run()
        self.assertIn("identical", "".join(meter.warnings()))

    def test_reports_that_were_saved_again_without_their_tags_are_named(self):
        np.save(self.folder / "a.npy", np.zeros((5, 1, 2), np.uint8))
        self.assertIn(
            "no saved tags", "".join(tuckercb.recording_source(self.folder / "a.npy", 2).warnings())
        )

    def test_nor_do_they_go_on_the_wire(self):
        scheme = tuckercb.scheme("tdc", [4, 4], 8)
        graph, gate, heard = gr.top_block(), blocks.tag_gate(1), blocks.message_debug()
        gate.set_single_key("statistics")
        packer = tuckercb.report_packer(tuckercb.waveform(16, 1), scheme)
        numbers = blocks.stream_to_tagged_stream(1, 1, 4, "slot")
        graph.connect(*exact_user(scheme), blocks.head(1, 40), gate, numbers, packer)
        graph.msg_connect(packer, "report", heard, "store")
        graph.run()
        self.assertEqual(heard.num_messages(), 0)
        self.assert_warns(packer, "statistics", "lost")

    def test_reports_from_a_plain_file_wait_for_statistics(self):
        reports = np.zeros((1100, 1), np.uint8)
        for name in ("tdc", "rvq"):
            station = tuckercb.codebook_dequantizer(tuckercb.scheme(name, [4, 4], 8))
            self.assertTrue(through(source(reports), station).rows.all())
            (
                self.assert_warns(station, "tdc needs")
                if name == "tdc"
                else self.assert_silent(station)
            )

    def test_a_rotating_scheme_without_an_estimator(self):
        scheme = tuckercb.scheme("tdc", [4, 4], 8)
        _, rotation, quantizer = exact_user(scheme)
        through(tuckercb.channel_source("ura:4x4"), rotation, quantizer, dtype=np.uint8, slots=300)
        self.assert_warns(rotation, "needs a correlation", "Correlation Estimator")
        self.assert_warns(quantizer, "needs statistics")

    def test_an_estimator_may_take_its_time(self):
        user = tuckercb.feedback_user(tuckercb.scheme("tdc", [2, 2], 4), interval=5000)
        through(tuckercb.channel_source("ura:2x2"), user, dtype=np.uint8, slots=6000)
        self.assert_silent(user.estimator, user.rotation, user.quantizer)

    def test_subbands_that_are_read_as_antennas(self):
        for antennas, subbands in ((24, 1), (8, 3)):
            narrow = tuckercb.scheme("dft", [2, 4, 1, 3] if subbands > 1 else [24], 4)
            precoder = tuckercb.zf_precoder(antennas, 1, subbands=subbands)
            meter = tuckercb.link_meter(antennas, 1, subbands=subbands)
            estimator = tuckercb.correlation_estimator(antennas, subbands=subbands)
            rotation = tuckercb.tucker_rotation(narrow)
            quantizer = tuckercb.codebook_quantizer(narrow)
            sink = tuckercb.recording_sink(self.folder / "a.npy", antennas, subbands=subbands)
            graph, head = gr.top_block(), blocks.head(8 * 24, 20)
            graph.connect(tuckercb.channel_source("ula:8", subbands=3), head, precoder, (meter, 1))
            graph.connect(head, estimator, rotation, quantizer, blocks.null_sink(1))
            graph.connect(head, meter)
            graph.connect(head, sink)
            graph.run()
            for block in (precoder, meter, estimator, rotation, quantizer, sink):
                if subbands == 1:
                    self.assert_warns(block, "8 antennas in 3 subbands", "24 antennas in 1 subband")
                else:
                    self.assert_silent(block)

    def test_a_recording_and_a_decoder_state_their_layout(self):
        path = self.folder / "wide.npy"
        np.save(path, gaussian(self.random, 5, 3, 8))
        decoder = tuckercb.codebook_dequantizer(tuckercb.scheme("dft", [2, 4, 1, 3], 4))
        for chain in (
            [tuckercb.recording_source(path, 8, axes="slot,subband,antenna", subbands=3)],
            [source(np.zeros((5, 1), np.uint8)), decoder],
        ):
            precoder = tuckercb.zf_precoder(24, 1)
            through(*chain, precoder)
            self.assert_warns(precoder, "8 antennas in 3 subbands")

    def test_subbands_may_be_split_and_joined(self):
        scheme = tuckercb.scheme("rc", [8], 4)
        user, station = tuckercb.feedback_user(scheme), tuckercb.codebook_dequantizer(scheme)
        precoder = tuckercb.zf_precoder(8, 1, subbands=3)
        split, join = blocks.vector_to_stream(64, 3), blocks.stream_to_vector(64, 3)
        wide = tuckercb.channel_source("ula:8", subbands=3)
        through(wide, split, user, station, join, precoder, slots=600)
        self.assert_silent(user.estimator, user.rotation, user.quantizer, station, precoder)

    def test_identical_users_but_not_those_of_a_tiny_codebook(self):
        scheme = tuckercb.scheme("dft", [4, 4], 1)
        for users in ((0, 1, 0), (0, 1, 2)):
            graph, precoder = gr.top_block(), tuckercb.zf_precoder(16, 3)
            for port, user in enumerate(users):
                station = tuckercb.codebook_dequantizer(scheme)
                graph.connect(*exact_user(scheme, user=user, spread=60), station, (precoder, port))
                Tap(graph, (precoder, port), slots=3000)
            graph.run()
            self.assertEqual(precoder.bad_slots() > 0, users[2] == 0)
            self.assertEqual(
                ["inputs 0 and 2 are identical" in words for words in precoder.warnings()],
                [True] * (users[2] == 0),
            )

    def test_radio_blocks_that_wait_in_vain(self):
        frame, scheme = tuckercb.waveform(2, 1), tuckercb.scheme("dft", [2], 2)
        graph, packer = gr.top_block(), tuckercb.report_packer(frame, scheme)
        graph.connect(source(np.zeros((300, 1), np.uint8)), packer)
        graph.run()
        self.assert_warns(packer, "`slot` tag")

        station = tuckercb.frame_scheduler(frame, scheme, frames=300)
        through(station)
        self.assert_warns(station, "no report came", "`report` port")

        decoder = tuckercb.payload_decoder(frame)
        through(blocks.null_source(8 * frame.frame_symbols * frame.fft_size), decoder, slots=300)
        self.assert_warns(decoder, "`slot` tag")

        beamformer = tuckercb.beamformer(1, 1)
        through(source(np.ones((1100, 1), "c8")), beamformer)
        self.assert_warns(beamformer, "`beams` tag")

    def test_a_disagreement_is_logged_once_and_a_right_run_not_at_all(self):
        script = """
from gnuradio import blocks, gr, tuckercb
graph = gr.top_block()
graph.connect(
    tuckercb.channel_source("ula:4", tag_correlation=True, drop_slots=5), blocks.head(32, 100),
    tuckercb.tucker_rotation(tuckercb.scheme("rc", [4], 4)),
    tuckercb.codebook_quantizer(tuckercb.scheme("rc", [4], 4)),
    tuckercb.codebook_dequantizer(tuckercb.scheme("rc", [4], 4, {})), blocks.null_sink(32),
)
graph.run()
"""
        for seed, count in ((1, 0), (2, 1)):
            printed = self.succeed(sys.executable, "-c", script.format(seed), env=self.to_stdout())
            self.assertEqual(printed.count("the reports are of"), count)
            self.assertEqual(bool(printed), bool(count))
        for line in (
            "simulate --array ula:4 --slots 1500 --drops 1 --bits 4",
            "radio --frames 300",
        ):
            self.assertEqual(run(COMMAND, *line.split()).stderr, "")

    def to_stdout(self):
        return {**installation.environment(), "GR_CONF_LOG_LOG_FILE": "stdout"}

    def test_tags_of_every_input_reach_every_output_once(self):
        for block, inputs, width in (
            (tuckercb.beamformer(2, 2), 2, 1),
            (tuckercb.sample_channel("ula:2", 2), 2, 1),
            (tuckercb.link_meter(4, 1), 2, 4),
        ):
            graph = gr.top_block()
            for port in range(inputs):
                tags = [tag(3, "shared"), tag(5 + port, "own", pmt.from_long(port))]
                graph.connect(source(gaussian(self.random, 200, width), tags), (block, port))
            kind = np.float32 if width > 1 else np.complex64
            taps = [Tap(graph, (block, port), kind) for port in range(2)]
            graph.run()
            for tap in taps:
                self.assertEqual(
                    [str(one.key) for one in tap.sink.tags()], ["shared", "own", "own"]
                )


class qa_saved_reports(FaultCase):
    scheme = tuckercb.scheme("tdc", [4, 4], 12)

    def record(self, path, runs=1):
        """Gives each user's live directions. Some of user 1's slots have no report."""
        graph, taps = gr.top_block(), []
        sink = tuckercb.recording_sink(path, 2, users=2, dtype="uint8")
        sources = []
        for user in range(2):
            channels = through(tuckercb.channel_source("ura:4x4", user=user), slots=300).rows
            channels[7 :: 300 - 250 * user] = np.nan
            feedback = tuckercb.feedback_user(self.scheme, interval=40 + user)
            station = tuckercb.codebook_dequantizer(self.scheme)
            sources.append(source(channels))
            graph.connect(sources[-1], feedback, station)
            graph.connect(feedback, (sink, user))
            taps.append(Tap(graph, station))
        for _ in range(runs):
            graph.run()
            for one in sources:
                one.rewind()
        self.assertGreater(similarity(channels[260:], taps[1].rows[-40:]).mean(), 0.8)
        return [tap.rows for tap in taps]

    def replay(self, path, user, slots=None, **settings):
        station = tuckercb.codebook_dequantizer(self.scheme)
        tap = through(tuckercb.recording_source(path, 2, user, **settings), station, slots=slots)
        self.assert_silent(station)
        return tap.rows

    def test_they_replay_to_the_live_directions(self):
        for name, runs in (("a.npy", 1), ("b.sigmf-meta", 1), ("c.npy", 2), ("d.sigmf-data", 2)):
            live = self.record(self.folder / name, runs)
            self.assertEqual(tuckercb.load_array(self.folder / name).shape, (300 * runs, 2, 2))
            for user in range(2):
                self.assert_same(self.replay(self.folder / name, user), live[user])
        self.assertEqual(np.load(self.folder / "c.npy").shape, (600, 2, 2))

    def test_each_repeat_begins_without_statistics(self):
        live = self.record(self.folder / "a.npy")[0]
        self.assert_same(
            self.replay(self.folder / "a.npy", 0, 900, repeat=True), np.tile(live, (3, 1))
        )

    def test_damage_and_mistakes_are_named(self):
        path = self.folder / "a.npy"
        self.record(path)
        self.assert_refused(lambda: tuckercb.recording_source(path, 16), "2 bytes", "16")
        os.truncate(path, path.stat().st_size - 9)
        self.assert_refused(lambda: tuckercb.recording_source(path, 2), "a.npy", "truncated")
        np.save(path, gaussian(self.random, 5, 2))
        self.assert_refused(lambda: tuckercb.recording_source(path, 2, dtype="uint8"), "no reports")


if __name__ == "__main__":
    main()
