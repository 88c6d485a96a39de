# SPDX-License-Identifier: GPL-3.0-or-later
"""Rough use. With TUCKERCB_LONG_SOAK set, the soaks run at full length."""

import itertools
import os
import resource
import sys
import threading
import unittest

import numpy as np
from gnuradio import blocks, gr, tuckercb
from gnuradio.tuckercb.studies.radio_loop import RadioLoop

from support import Tap, TestCase, gaussian, main, peak_megabytes, run, similarity, source

SCALE = 10 if "TUCKERCB_LONG_SOAK" in os.environ else 1
unsanitized = unittest.skipIf(
    "TUCKERCB_SANITIZED" in os.environ, "the sanitizers hold on to memory"
)


class Bell(gr.sync_block):
    def __init__(self):
        super().__init__("bell", [np.float32], None)
        self.rung = threading.Event()

    def work(self, inputs, _outputs):
        self.rung.set()
        return len(inputs[0])


class EndlessLink(gr.top_block):
    def __init__(self):
        super().__init__()
        scheme = tuckercb.scheme("tdc", [2, 2], 6)
        self.sources = [
            tuckercb.channel_source("ura:2x2", user=user, drop_slots=500) for user in (0, 1)
        ]
        self.users = [tuckercb.feedback_user(scheme, interval=50) for _ in self.sources]
        self.precoder, self.meter = tuckercb.zf_precoder(4, 2, "rzf"), tuckercb.link_meter(4, 2)
        for user, channel in enumerate(self.sources):
            self.connect(
                channel,
                self.users[user],
                tuckercb.codebook_dequantizer(scheme),
                (self.precoder, user),
                (self.meter, 2 + user),
            )
            self.connect((channel, 1), (self.meter, user))
        self.bell = Bell()
        self.connect(self.meter, self.bell)

    def flows(self):
        self.bell.rung.clear()
        return self.bell.rung.wait(60)


class qa_running(TestCase):
    def test_setters_while_the_link_runs(self):
        link = EndlessLink()
        link.start(64)
        for count in itertools.count():
            link.sources[0].set_spread(count % 30)
            link.sources[0].set_doppler(None if count % 2 else 0.1)
            link.sources[1].set_estimation_snr(None if count % 3 else 10)
            link.precoder.set_regularization(count % 4)
            link.meter.set_snr(count % 20)
            self.assert_refused(lambda: link.meter.set_snr(np.nan), "snr")
            if count > 300 and link.meter.scored_slots() > 2000:
                break
        link.stop()
        link.wait()
        self.assertEqual(link.meter.bad_slots(), 0)
        self.assertGreater(link.meter.sum_rate(), 0.5)

    def test_two_hundred_cycles_of_start_lock_unlock_and_stop(self):
        link = EndlessLink()
        for _ in range(5 if "TUCKERCB_SANITIZED" in os.environ else 200):  # There, one takes 2 s.
            link.start(16)
            self.assertTrue(link.flows())
            link.lock()
            link.unlock()
            self.assertTrue(link.flows())
            link.stop()
            link.wait()
        self.assertEqual(link.meter.bad_slots(), 0)
        self.assertGreater(link.meter.sum_rate(), 0.5)

    def test_the_radio_survives_setters_and_works_after_each_restart(self):
        loop = RadioLoop("ula:2", tuckercb.waveform(2, 1), tuckercb.scheme("tdc-plus", [2], 20), 0)
        for _ in range(4):
            goal = loop.checkers[0].good + 20
            loop.start()
            for count in itertools.takewhile(
                lambda _: loop.checkers[0].good < goal, itertools.count()
            ):
                loop.channel.set_snr(25 + count % 10)
                loop.channel.set_doppler(1e-8 * (count % 3))
                loop.channel.set_frequency_offset(1e-7 * (count % 2))
                loop.links[0].set_loss(0.1 * (count % 2))
            loop.lock()  # GNU Radio shifts all tags here, so only the next start can work again.
            loop.unlock()
            loop.stop()
            loop.wait()
        self.assertEqual(loop.checkers[0].wrong, 0)

    def test_inputs_that_end_at_different_times(self):
        frame = tuckercb.waveform(2, 1)
        for block, width, expected in (
            (tuckercb.zf_precoder(4, 2), 4, 37),
            (tuckercb.beamformer(1, 2), 1, 37),
            (tuckercb.dac_limiter(2), 1, 37),
            (tuckercb.sample_channel("ula:2", 1), 1, 37),
            (tuckercb.sounding_inserter(frame), 64, 37 + 3 * frame.sounding_symbols),
        ):
            graph = gr.top_block()
            graph.connect(source(0.1 * gaussian(self.random, 37, width)), (block, 1))
            graph.connect(blocks.null_source(8 * width), block)
            taps = [
                Tap(graph, (block, port)) for port in range(block.output_signature().min_streams())
            ]
            graph.run()
            self.assertEqual({len(tap.rows) for tap in taps}, {expected})


class qa_sizes(TestCase):
    def test_odd_sizes_and_degenerate_correlations(self):
        odd, panels = ([1], [2], [7], [1, 3], [5, 3], [3, 1, 1, 2]), ([4, 1, 2], [3, 2, 2, 21])
        for line, shape in itertools.product(tuckercb.schemes(), odd + panels):
            if line.standard != (shape in panels):
                continue
            size = int(np.prod(shape))
            path = gaussian(self.random, size)
            least = {"tdc-plus": 4, "iqc": 2}.get(line.name, 1)
            for bits, budget in ((least, None), (least, 200), (40 if least == 4 else 3, None)):
                scheme = tuckercb.scheme(line.name, shape, bits, statistics_bits=budget)
                for correlation in (np.zeros((size, size)), np.outer(path, path.conj())):
                    book = scheme.codebook(correlation)
                    found = book.decode(book.encode([path, *gaussian(self.random, 2, size)]))
                    self.assert_close(np.linalg.norm(found, axis=1), 1)
                if line.name in ("rc", "svd", "lloyd", "tdc-plus") and not budget:
                    self.assertGreater(similarity(found[0], path), 0.99, scheme)

    @unsanitized
    def test_one_user_as_many_as_antennas_and_more(self):
        rates = [
            row["sum_rate"]
            for row in self.rows_of(
                "simulate --array ula:3 --spread 60 --users 1,3,5 --bits 1 "
                "--scheme perfect,tdc --drops 2"
            )
        ]
        self.assertTrue(all(0 < rate < 20 for rate in rates), rates)

    @unsanitized
    def test_limits_are_refused_before_any_large_allocation(self):
        cases = {
            "scheme('tdc', [33, 32])": "1024",
            "scheme('rc', [64], 21)": "2^26",
            "scheme('iqc', [8, 8], 64)": "2^26",
            "scheme('dft', [64], 2**30)": "2^26",
            "scheme('tdc-plus', [64], 1025)": "1024",
            "scheme('lloyd', [64], 16)": "10",
            "scheme('rc', [2**30, 2**30])": "1024",
            "scheme('rvq', [64], base='grassmannian')": "10",
            "scheme('tdc-plus', [64], 40).codebook().codewords()": "2^26",
            "channel_source('ura:100000x100000')": "1024",
            "correlation_estimator(10**6)": "1024",
            "correlation_estimator(1024, 2**30)": "2^26",
            "zf_precoder(64, 10**6)": "64",
            "link_meter(1024, 64, delay=10**6)": "2^26",
            "link_meter(10**9, 1)": "1024",
            "waveform(10**6)": "1024",
            "waveform(fft_size=2**30)": "4096",
            "beamformer(1024, 64, [10**6])": "15",
            "beamformer(1, 1, [0] * 16385)": "16384",
            "sample_channel(users=10**6)": "64",
            "sample_channel(delay_spread=1e9)": "16",
            "dac_limiter(10**8)": "1024",
            "beam_pattern('ula:4', points=10**8)": "1024",
            "recording_sink('a.npy', 16385)": "16384",
        }
        script = (
            "import sys\nfrom gnuradio.tuckercb import *\nfor call in sys.argv[1:]:\n"
            "    try: print(eval(call))\n    except ValueError as error: print(error)"
        )
        done = run(
            sys.executable,
            "-c",
            script,
            *cases,
            cwd=self.folder,
            preexec_fn=lambda: (
                resource.setrlimit(resource.RLIMIT_DATA, (400 << 20,) * 2),
                os.environ.update(OPENBLAS_NUM_THREADS="1"),
            ),
            env=None,
        )
        self.assertEqual(done.returncode, 0, done.stderr)
        for (call, limit), answer in zip(cases.items(), done.stdout.splitlines(), strict=True):
            self.assertIn(limit, answer, call)


@unsanitized
class qa_soak(TestCase):
    def assert_flat(self, line, short, long):
        peaks = [peak_megabytes(f"{line} {count}") for count in (short, long)]
        print(f"{line} {short} and {long}: {peaks[0]:.0f} and {peaks[1]:.0f} MB", file=sys.stderr)
        self.assertLess(peaks[1] - peaks[0], 10)

    def test_slots_with_statistics_updates(self):
        self.assert_flat(
            "simulate --array ura:4x4 --users 2 --bits 10 --interval 100 --drops 1 " "--slots",
            10_000,
            100_000 * SCALE,
        )

    def test_the_radio_loop_with_lossy_feedback(self):
        self.assert_flat(
            "radio --array ura:2x2 --bits 24 --feedback-loss 0.3 --frames", 1000, 6000 * SCALE
        )


if __name__ == "__main__":
    main()
