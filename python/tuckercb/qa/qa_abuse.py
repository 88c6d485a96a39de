# SPDX-License-Identifier: GPL-3.0-or-later
"""Rough use. With TUCKERCB_LONG_SOAK set, the soaks run at full length."""

import itertools
import os
import resource
import sys
import unittest

import numpy as np
from gnuradio import blocks, gr, tuckercb

from support import (
    Tap,
    TestCase,
    gaussian,
    main,
    peak_megabytes,
    run,
    second_tier,
    similarity,
    source,
    through,
    unit,
)

SCALE = 10 if "TUCKERCB_LONG_SOAK" in os.environ else 1
unsanitized = unittest.skipIf(
    "TUCKERCB_SANITIZED" in os.environ, "the sanitizers hold on to memory"
)


class qa_running(TestCase):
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
            least = {"tdc-plus": 4, "tdc-track": 16, "tdc-auto": 16, "iqc": 2}.get(line.name, 1)
            for bits, budget in ((least, None), (least, 200), (40 if least >= 4 else 3, None)):
                scheme = tuckercb.scheme(line.name, shape, bits, statistics_bits=budget)
                for correlation in (np.zeros((size, size)), np.outer(path, path.conj())):
                    user, station = scheme.encoder(), scheme.decoder()
                    for end in (user, station):
                        end.set_statistics(scheme.statistics(correlation))
                    rows = [path] * (48 if scheme.has_memory else 1)
                    found = station.decode(user.encode([*rows, *gaussian(self.random, 2, size)]))
                    self.assert_close(np.linalg.norm(found, axis=1), 1)
                if line.name in ("perfect", "rc", "svd", "lloyd", "tdc-plus") and not budget:
                    self.assertGreater(similarity(found[0], path), 0.99, scheme)
                elif scheme.has_memory:  # It leaves out the slot's timing.
                    own = np.reshape([found[-3], path], (2, scheme.subbands, -1))
                    self.assertGreater(similarity(*own).min(), 0.99, scheme)

    @unsanitized
    def test_one_user_as_many_as_antennas_and_more(self):
        rows = self.rows_of(
            "simulate --array ula:3 --angles physical --spread 60 --users 1,3,5 --scheme perfect "
            "--drops 1 --slots 300 --correlation exact"
        )
        users = [
            through(tuckercb.channel_source("ula:3", 60, "physical", user=user), slots=300).rows
            for user in range(5)
        ]
        for row in rows:
            channels = np.stack(users[: row["users"]], axis=1).astype(complex)
            beams = unit(np.linalg.pinv(unit(channels)).transpose(0, 2, 1))
            powers = abs(channels @ beams.transpose(0, 2, 1)) ** 2
            wanted = np.einsum("suu->su", powers)
            sinr = wanted / (powers.sum(2) - wanted + row["users"] / 10)
            self.assert_close(row["sum_rate"], np.log2(1 + sinr).sum(1).mean(), 1e-3)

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
            "recording_sink('a.npy', 32769)": "32768",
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


@second_tier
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

    def test_large_and_frequent_statistics(self):
        self.assert_flat(
            "simulate --scheme rc --users 1 --bits 4 --window 8 --drops 1 --slots", 4000, 20_000
        )

    def test_the_radio_loop_with_lossy_feedback(self):
        self.assert_flat(
            "radio --array ura:2x2 --bits 24 --feedback-loss 0.3 --frames", 1000, 6000 * SCALE
        )


if __name__ == "__main__":
    main()
