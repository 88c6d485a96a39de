# SPDX-License-Identifier: GPL-3.0-or-later
"""For a live link: the fast search, updates beside the stream, and the station's one block."""

import numpy as np
import pmt
from gnuradio import gr, tuckercb
from gnuradio.tuckercb.benchmarks.radio import small_blocks

from support import Tap, TestCase, gaussian, main, model_drop, similarity, source, tag, through


def both_searches(name, shape, bits, learnt, measured, truth):
    """The SGCS of the exact and of the fast search, on the true channels."""
    exact, fast = (tuckercb.scheme(name, shape, bits, search=kind) for kind in ("exact", "fast"))
    message = exact.statistics(snapshots=learnt)
    station = exact.codebook(message)
    reports = [one.codebook(message).encode(measured) for one in (exact, fast)]
    return [similarity(station.decode(one), truth).mean() for one in reports]


class qa_fast_search(TestCase):
    def test_it_loses_little_on_noisy_channels_and_gains_on_very_noisy_ones(self):
        for name, spread, snr, most in (
            ("tdc", 5, 20, 0.002),
            ("tdc", 20, 20, 0.002),
            ("rc", 20, 10, 0.002),
            ("tdc-plus", 5, 20, 0.002),
            ("svd", 10, None, 0.002),
            ("tdc", 5, 10, -0.003),
        ):
            truth, measured = (
                model_drop(450, spread=spread, angles="physical", estimation_snr=level)[1]
                for level in (None, snr)
            )
            exact, fast = both_searches(
                name, [8, 8], 14, measured[:256], measured[256:], truth[256:]
            )
            self.assertLess(exact - fast, most, (name, spread, snr))

    def test_it_keeps_the_precision_of_a_very_narrow_channel(self):
        rows = gaussian(self.random, 300, 2) @ gaussian(self.random, 2, 16)
        for name in ("rc", "tdc-plus"):
            exact, fast = both_searches(name, [4, 4], 14, rows[:200], rows[200:], rows[200:])
            self.assertLess(1 - fast, 1.05 * (1 - exact), name)

    def test_it_is_near_the_best_for_any_size_on_every_target_and_in_any_batch(self):
        self.addCleanup(tuckercb.set_simd_target, tuckercb.simd_target())
        for shape, bits in (([1], 1), ([3], 4), ([5, 3], 11), ([4, 4], 12), ([9, 9], 6)):
            rows = gaussian(self.random, 200, np.prod(shape))
            for channels in (rows, rows * 0.7 ** np.arange(rows.shape[1])):
                for target in tuckercb.simd_targets():
                    tuckercb.set_simd_target(target)
                    scheme = tuckercb.scheme("tdc", shape, bits, search="fast")
                    book, own = scheme.codebook(snapshots=channels), channels[:40]
                    best = similarity(own[:, np.newaxis], book.codewords()).max(axis=1)
                    reports = book.encode(own)
                    loss = best - similarity(book.decode(reports), own)
                    self.assertLess(loss.mean(), 0.005, (shape, target))
                    self.assert_same([book.encode(row) for row in own], reports)

    def test_the_option_is_the_users_own_affair(self):
        for sizes in ([4, 2], tuckercb.layout([4, 2], 3, 2)):
            exact, fast = (tuckercb.scheme("tdc", sizes, 8, search=one) for one in (None, "fast"))
            self.assertEqual(exact.fingerprint, fast.fingerprint)
        self.assert_refused(lambda: tuckercb.scheme("tdc", [4], search="quick"), "quick", "fast")


class qa_lag(TestCase):
    def test_an_update_takes_effect_so_many_slots_later(self):
        channels = model_drop(150, "ura:4x2", spread=20)[1]
        for name, lag in (("tdc", 5), ("tdc-plus", 70)):
            scheme = tuckercb.scheme(name, [4, 2], 10)
            found = through(
                source(channels),
                tuckercb.feedback_user(scheme, 16, interval=16, lag=lag),
                dtype=np.uint8,
            )
            self.assertEqual(list(found.tags("statistics")), list(range(16 + lag, 150, 16)))
            for slot in range(150):
                end = (slot - lag) // 16 * 16
                book = (
                    scheme.codebook(snapshots=channels[end - 16 : end])
                    if end > 0
                    else scheme.codebook()
                )
                self.assert_same(found.rows[slot], book.encode(channels[slot]))

    def test_a_bad_correlation_is_counted_and_the_stream_goes_on(self):
        rotation = tuckercb.tucker_rotation(tuckercb.scheme("tdc", [4], 4), lag=3)
        tags = [
            tag(1, "correlation", np.eye(3, dtype=complex)),
            tag(2, "correlation", np.eye(4) + 0j),
        ]
        found = through(source(np.ones((9, 4), "c8"), tags), rotation)
        self.assertEqual((rotation.bad_tags(), list(found.tags("statistics"))), (1, [5]))
        self.assert_refused(
            lambda: tuckercb.tucker_rotation(tuckercb.scheme("tdc", [4]), 251), "250"
        )


class qa_station(TestCase):
    def test_its_one_block_gives_the_samples_of_the_small_ones(self):
        frame = tuckercb.waveform(5, 2, fft_size=36, cyclic_prefix=9, subbands=2, data_symbols=16)
        symbols = gaussian(self.random, 2, 3 * frame.precoded_symbols, 36).astype("c8")
        beams = [
            tag(
                n * frame.precoded_symbols,
                "beams",
                pmt.init_c32vector(20, gaussian(self.random, 20) * size),
            )
            for n, size in enumerate((0.3, 0.3, 9))
        ]
        taps = []
        for in_parts in (False, True):
            graph = gr.top_block()
            both = tuckercb.unbundler(36 * 8, 2)
            graph.connect(source(np.hstack(symbols), beams), both)
            if in_parts:
                end = small_blocks(graph, frame, both)
            else:
                end = tuckercb.tuckercb_python.frame_modulator(frame)
                for user in range(2):
                    graph.connect((both, user), (end, user))
            taps.append([Tap(graph, (end, antenna)) for antenna in range(5)])
            graph.run()
            self.assertGreater(end.bad_slots(), 100)
        self.assert_close(*([tap.rows for tap in own] for own in taps))


if __name__ == "__main__":
    main()
