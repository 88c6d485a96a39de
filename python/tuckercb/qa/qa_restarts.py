# SPDX-License-Identifier: GPL-3.0-or-later
"""Setters, `stop()` and `start()`, and `lock()` and `unlock()`, judged by what comes out."""

import gc
import itertools
import os
import sys
import threading
import weakref

import numpy as np
import pmt
from gnuradio import blocks, gr, tuckercb
from gnuradio.tuckercb.studies.radio_loop import RadioLoop

from support import IS_LONG, Tap, TestCase, gaussian, main, source, stored, tag

#: Under the sanitizers, one takes 2 s.
RESTARTS = 4 if "TUCKERCB_SANITIZED" in os.environ else 60 if IS_LONG else 12


class Bell(gr.sync_block):
    """Lets a test wait for items."""

    def __init__(self, item=np.float32):
        super().__init__("bell", [item], None)
        self._arrived, self._count = threading.Condition(), 0
        self.tags = []

    def work(self, inputs, _outputs):
        self.tags += self.get_tags_in_window(0, 0, len(inputs[0]))
        with self._arrived:
            self._count += len(inputs[0])
            self._arrived.notify()
        return len(inputs[0])

    def wait_for(self, items):
        with self._arrived:
            goal = self._count + items
            if not self._arrived.wait_for(lambda: self._count >= goal, 60):
                raise AssertionError("nothing flows")


class EndlessLink(gr.top_block):
    """Two users. With the right codebook the SGCS is over 0.9, and with a wrong one under 0.5."""

    def __init__(self, exact, drop_slots=0):
        super().__init__()
        scheme = tuckercb.scheme("rc", [4, 4], 6)
        self.sources = [
            tuckercb.channel_source(
                "ura:4x4", 2, user=user, drop_slots=drop_slots, tag_correlation=exact
            )
            for user in (0, 1)
        ]
        self.precoder, self.meter = tuckercb.zf_precoder(16, 2, "rzf"), tuckercb.link_meter(16, 2)
        self.quantizers = [tuckercb.codebook_quantizer(scheme) for _ in self.sources]
        self.ends = [tuckercb.codebook_dequantizer(scheme) for _ in self.sources]
        for user, (channel, end) in enumerate(zip(self.sources, self.ends)):
            own = (
                [tuckercb.tucker_rotation(scheme), self.quantizers[user]]
                if exact
                else [tuckercb.feedback_user(scheme, window=16, interval=8)]
            )
            self.connect(channel, *own, end, (self.precoder, user), (self.meter, 2 + user))
            self.connect((channel, 1), (self.meter, user))
            self.connect(end, (self.meter, 4 + user))
        self.bell = Bell()
        self.connect(self.meter, self.bell)

    def pause(self, how):
        (self.lock if how == "lock" else self.finish)()

    def resume(self, how):
        self.unlock() if how == "lock" else self.start(16)

    def finish(self):
        self.stop()
        self.wait()


class qa_link_restarts(TestCase):
    def assert_agrees_after_each(self, how, least, **settings):
        link = EndlessLink(**settings)
        self.addCleanup(link.finish)
        link.start(16)
        for restart in range(RESTARTS):
            link.bell.wait_for(int(self.random.integers(40)) if restart % 4 else 0)
            link.pause(how)
            link.meter.reset()
            link.resume(how)
            while link.meter.scored_slots() < 200:
                link.bell.wait_for(1)
            self.assertGreater(min(link.meter.sgcs()), least, restart)
        tuckercb.check(link)

    def test_one_exact_correlation_outlives_the_first_stop(self):
        for _ in range(RESTARTS // 2):
            link = EndlessLink(exact=True)
            link.start(16)
            link.finish()
            link.meter.reset()
            link.start(16)
            link.bell.wait_for(100)
            link.finish()
            self.assertGreater(min(link.meter.sgcs()), 0.9)

    def test_exact_correlations_of_short_drops(self):
        for how in ("stop", "lock"):
            self.assert_agrees_after_each(how, 0.9, exact=True, drop_slots=150)

    def test_estimated_correlations(self):
        for how in ("stop", "lock"):
            self.assert_agrees_after_each(how, 0.85, exact=False, drop_slots=400)

    def test_a_station_that_joins_late_gets_the_statistics(self):
        link = EndlessLink(exact=True)
        link.start(16)
        link.bell.wait_for(50)
        link.lock()
        link.disconnect(link.ends[0], (link.meter, 4))
        late = tuckercb.codebook_dequantizer(tuckercb.scheme("rc", [4, 4], 6))
        link.connect(link.quantizers[0], late, (link.meter, 4))
        link.unlock()
        link.meter.reset()
        link.bell.wait_for(200)
        link.finish()
        self.assertGreater(link.meter.sgcs()[0], 0.9)

    def test_setters_while_the_link_runs(self):
        link = EndlessLink(exact=True)
        link.start(64)
        for count in itertools.count():
            link.sources[0].set_spread(count % 3)
            link.sources[0].set_doppler(None if count % 2 else 0.1)
            link.sources[1].set_estimation_snr(None if count % 3 else 30)
            link.precoder.set_regularization(count % 4)
            link.meter.set_snr(count % 20)
            self.assert_refused(lambda: link.meter.set_snr(np.nan), "snr")
            if count > 300 and link.meter.scored_slots() > 2000:
                break
        link.finish()
        self.assertEqual(link.meter.bad_slots(), 0)
        self.assertGreater(min(link.meter.sgcs()), 0.9)


class qa_second_runs(TestCase):
    """A Head ends the first run at a known item, while the source is further on."""

    def run_twice(self, first, slots, *rest, dtype=np.complex64):
        graph = gr.top_block()
        head = blocks.head(first.output_signature().sizeof_stream_item(0), slots)
        graph.connect(first, head, *rest)
        tap = Tap(graph, (head, *rest)[-1], dtype)
        graph.run()
        tap.sink.reset()
        head.reset()
        graph.run()
        return tap

    def test_sources_say_again_what_they_are(self):
        np.save(self.folder / "in.npy", gaussian(self.random, 10, 4))
        for first, keys in (
            (tuckercb.channel_source("ula:4", tag_correlation=True), "layout drop correlation"),
            (tuckercb.recording_source(self.folder / "in.npy", 4, repeat=True), "layout"),
        ):
            tags = self.run_twice(first, 5).sink.tags()
            again = [str(one.key) for one in tags if str(one.srcid) == "repeated"]
            self.assertEqual(again, keys.split())

    def test_a_repeated_drop_is_no_new_one(self):
        user = tuckercb.feedback_user(tuckercb.scheme("rc", [4], 4), interval=20, hold=True)
        self.run_twice(tuckercb.channel_source("ula:4"), 50, user, dtype=np.uint8)
        self.assertEqual(user.rotation.updates(), 1)

    def test_updates_stay_on_whole_slots(self):
        data = gaussian(self.random, 8).tolist()
        layout = tag(0, "layout", pmt.to_pmt({"antennas": 2, "subbands": 4}))
        items = blocks.vector_source_c(data, True, 2, [layout])
        tap = self.run_twice(items, 22, tuckercb.correlation_estimator(2, interval=8))
        self.assertEqual(sorted(tap.tags("correlation")), [0, 4, 12, 20])

    def test_the_meter_does_not_score_beams_from_before(self):
        graph, meter = gr.top_block(), tuckercb.link_meter(1, 1, delay=3)
        ones = source(np.ones((10, 1), "c8"))
        graph.connect(ones, meter)
        graph.connect(ones, (meter, 1))
        for _ in range(2):
            graph.run()
            ones.rewind()
        self.assertEqual(meter.scored_slots(), 14)

    def test_a_packer_sends_its_statistics_again(self):
        scheme, frame = tuckercb.scheme("rc", [2], 4), tuckercb.waveform(2, 1)
        graph, heard = gr.top_block(), blocks.message_debug()
        packer = tuckercb.report_packer(frame, scheme, repeat=1000)
        slots = [tag(4 * slot, "slot", pmt.from_long(slot)) for slot in range(5)]
        reports = source(np.zeros((20, 1), np.uint8))
        graph.connect(reports, packer)
        graph.msg_connect(packer, "report", heard, "store")
        for tags in ([tag(0, "statistics", scheme.statistics(np.eye(2)))] + slots, slots):
            reports.set_data([0] * 20, tags)
            graph.run()
        is_long = [pmt.length(pmt.cdr(pdu)) > 20 for pdu in stored(heard)]
        self.assertEqual(is_long, [True, True, True, False, False] * 2)


class qa_radio_restarts(TestCase):
    def test_packets_flow_after_each_restart_and_under_setters(self):
        frame = tuckercb.waveform(4, 1)
        loop = RadioLoop("ula:4", frame, tuckercb.scheme("rc", [4], 6), 0, spread=2)
        bell, checker = Bell(np.complex64), loop.checkers[0]
        loop.connect(loop.channel, bell)
        # A block in Python must outlive the run, and the flowgraph does not keep it.
        self.addCleanup(lambda: (loop.stop(), loop.wait(), bell))
        loop.start()
        bell.wait_for(100 * frame.frame_samples)
        for restart in range(RESTARTS // 4 + 1):
            bell.wait_for(int(self.random.integers(5 * frame.frame_samples)))
            if restart % 2:
                loop.stop()
                loop.wait()
                loop.start()
            else:
                loop.lock()
                loop.unlock()
            bell.wait_for(30 * frame.frame_samples)
            before = checker.good
            for count in range(60):
                loop.channel.set_snr(25 + count % 10)
                loop.channel.set_frequency_offset(1e-7 * (count % 2))
                loop.links[0].set_loss(0.1 * (count % 2))
                bell.wait_for(frame.frame_samples)
            self.assertGreater(checker.good - before, 45, restart)
        tuckercb.check(loop)
        self.assertEqual(loop.terminals[0].packer.bad_slots(), 0)

    def test_the_wire_names_the_statistics_after_an_early_stop(self):
        scheme, frame = tuckercb.scheme("rc", [4], 6), tuckercb.waveform(
            4, 1, subbands=1, subband_carriers=48
        )
        for _ in range(RESTARTS // 4):
            graph, bell, heard = gr.top_block(), Bell(np.uint8), blocks.message_debug()
            quantizer = tuckercb.codebook_quantizer(scheme)
            packer = tuckercb.report_packer(frame, scheme, 0)
            graph.connect(
                tuckercb.channel_source("ula:4", tag_correlation=True),
                tuckercb.tucker_rotation(scheme),
                quantizer,
                blocks.throttle(1, 1e5),
                blocks.stream_to_tagged_stream(1, 1, 1, "slot"),
                packer,
            )
            graph.connect(quantizer, bell)
            graph.msg_connect(packer, "report", heard, "store")
            for items in (1, 5000):
                graph.start(16)
                bell.wait_for(items)
                graph.stop()
                graph.wait()
            packet = pmt.u8vector_elements(pmt.cdr(heard.get_message(heard.num_messages() - 1)))
            self.assertNotEqual(bytes(packet[7:11]), bytes(4))  # The epoch.

    def test_each_start_has_its_transmit_time_and_an_unlock_has_none(self):
        graph, bell, limiter = gr.top_block(), Bell(np.complex64), tuckercb.dac_limiter(1, 2.5)
        graph.connect(blocks.null_source(8), blocks.throttle(8, 1e5), limiter, bell)
        for _ in range(3):
            graph.start()
            bell.wait_for(100)
            graph.lock()
            graph.unlock()
            bell.wait_for(100)
            graph.stop()
            graph.wait()
        times = [(tag.offset, pmt.to_python(tag.value)) for tag in bell.tags]
        self.assertEqual(times, [(0, (2, 0.5))] * 3)


class qa_tag_lifetime(TestCase):
    """`free_passed_tags` rests on an undocumented margin in GNU Radio's `prune_tags`."""

    def test_a_tag_lasts_until_it_is_read_and_less_than_a_buffer_longer(self):
        unread, passed = [], []

        class SlowReader(gr.sync_block):
            def work(self, _inputs, _outputs):
                now, key = self.nitems_read(0), pmt.intern("drop")
                unread.append(len(self.get_tags_in_range(0, now, now + 1, key)))
                passed.append(len(self.get_tags_in_range(0, 0, now, key)))
                return 1

        graph, reader = gr.top_block(), SlowReader("reader", [(np.complex64, 64)], None)
        slots = source(np.ones((400, 64), "c8"), [tag(slot, "drop") for slot in range(400)])
        writer = tuckercb.predictor([64], 0)
        writer.set_max_output_buffer(128)
        graph.connect(slots, writer, reader)
        graph.run()
        self.assertEqual(unread, [1] * 400)
        self.assertLess(max(passed), 128 + 1)


class qa_python_blocks(TestCase):
    def test_blocks_that_no_variable_keeps(self):
        channels = gaussian(self.random, 500, 4).astype("c8")
        np.save(self.folder / "in.npy", channels)
        script = """
import gc
from gnuradio import blocks, gr, tuckercb
graph, frame = gr.top_block(), tuckercb.waveform(2, 1)
graph.connect(
    tuckercb.recording_source("in.npy", 4, normalize=False), tuckercb.recording_sink("out.npy", 4)
)
station = tuckercb.frame_scheduler(frame, tuckercb.scheme("dft", [2], 2), frames=20)
graph.connect(station, blocks.null_sink(8 * frame.fft_size))
graph.msg_connect(station, "frame", tuckercb.packet_source(frame), "frame")
graph.msg_connect(station, "frame", tuckercb.feedback_link(), "in")
graph.msg_connect(station, "frame", tuckercb.packet_checker(), "payload")
gc.collect()
graph.run()
"""
        self.succeed(sys.executable, "-c", script, cwd=self.folder)
        self.assert_same(np.load(self.folder / "out.npy")[:, 0], channels)

    def test_a_block_goes_with_its_flowgraph(self):
        graph, sink = gr.top_block(), tuckercb.recording_sink(self.folder / "out.npy", 1)
        watch = weakref.ref(sink)
        gc.collect()  # Not yet connected.
        graph.connect(blocks.vector_source_c([1]), sink)
        del sink
        gc.collect()
        self.assertIsNotNone(watch())
        graph.run()
        del graph
        gc.collect()
        self.assertIsNone(watch())


if __name__ == "__main__":
    main()
