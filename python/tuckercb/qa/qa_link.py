# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks together."""

import numpy as np
import pmt
from gnuradio import blocks, gr, tuckercb

from support import (
    Tap,
    TestCase,
    channels_with,
    gaussian,
    main,
    random_correlation,
    similarity,
    source,
    tag,
    through,
    unit,
)


class qa_feedback(TestCase):
    def setUp(self):
        super().setUp()
        self.scheme = tuckercb.scheme("tdc", [3, 2], 9)
        self.correlation = random_correlation(self.random, 6)
        self.rows = channels_with(self.random, self.correlation, 60)

    def feed_back(self, rows, tags):
        self.chain = [
            make(self.scheme)
            for make in (
                tuckercb.tucker_rotation,
                tuckercb.codebook_quantizer,
                tuckercb.codebook_dequantizer,
            )
        ]
        return through(source(rows, tags), *self.chain)

    def expected(self, correlation, rows):
        book = self.scheme.codebook() if correlation is None else self.scheme.codebook(correlation)
        return book.decode(book.encode(rows))

    def test_a_tag_acts_from_its_own_slot_and_foreign_tags_pass(self):
        tap = self.feed_back(
            self.rows, [tag(17, "correlation", self.correlation), tag(9, "rx_time")]
        )
        self.assert_same(tap.rows[:17], self.expected(None, self.rows[:17]))
        self.assert_same(tap.rows[17:], self.expected(self.correlation, self.rows[17:]))
        self.assertEqual([(one.offset, str(one.key)) for one in tap.sink.tags()], [(9, "rx_time")])

    def test_the_rotation_reports_mismatch_and_powers(self):
        graph = gr.top_block()
        rotation = tuckercb.tucker_rotation(self.scheme)
        graph.connect(source(self.rows, [tag(1, "correlation", self.correlation)]), rotation)
        Tap(graph, rotation)
        mismatch, powers = (Tap(graph, (rotation, port), np.float32) for port in (1, 2))
        graph.run()
        model = tuckercb.tucker_decompose(self.correlation, [3, 2]).matrix()
        error = np.linalg.norm(model - self.correlation) / np.linalg.norm(self.correlation)
        self.assert_close(mismatch.rows[:3, 0], [0, error, error])
        values = np.linalg.eigvalsh(model)[::-1]
        self.assert_close(powers.rows[-1], 10 * np.log10(values / values[0]), 1e-4)

    def test_malformed_correlations_leave_the_last_good_one(self):
        bad = [
            pmt.intern("R"),
            np.eye(5),
            np.full((6, 6), np.nan),
            np.zeros((6, 6)),
            -np.eye(6),
            gaussian(self.random, 6, 6),
        ]
        tags = [
            tag(5 * place, "correlation", value)
            for place, value in enumerate([self.correlation] + bad)
        ]
        self.assert_same(
            self.feed_back(self.rows, tags).rows, self.expected(self.correlation, self.rows)
        )
        self.assertEqual(self.chain[0].bad_tags(), len(bad))

    def test_malformed_statistics_leave_the_last_good_ones(self):
        good, other = self.scheme.statistics(self.correlation), self.scheme.statistics(np.eye(6))
        bad = [
            pmt.from_long(3),
            b"",
            other[:-1],
            other[:9] + b"?" + other[10:],
            b"\x63" + other[1:],
            tuckercb.scheme("tdc", [3, 2], 9, seed=2).statistics(np.eye(6)),
        ]
        tags = [tag(5 * place, "statistics", value) for place, value in enumerate([good] + bad)]
        book = self.scheme.codebook(self.correlation)
        reports = book.encode(self.rows)
        for make, given, expected in (
            (tuckercb.codebook_quantizer, self.rows, reports),
            (tuckercb.codebook_dequantizer, reports, book.decode(reports)),
        ):
            block = make(self.scheme)
            self.assert_same(
                through(source(given, tags), block, dtype=expected.dtype.type).rows, expected
            )
            self.assertEqual(block.bad_tags(), len(bad))

    def test_a_slot_without_a_direction_gets_none(self):
        expected = self.expected(None, self.rows)
        self.rows[[0, 31], 2] = np.nan, -np.inf
        self.rows[[32, 59]] = 0
        expected[[0, 31, 32, 59]] = 0
        self.assert_same(self.feed_back(self.rows, []).rows, expected)
        self.assertEqual(self.chain[1].bad_slots(), 4)

    def test_scale_changes_no_report(self):
        reports = [
            through(
                source(self.rows * np.float32(2.0**power)),
                tuckercb.feedback_user(self.scheme, interval=10),
                dtype=np.uint8,
            ).rows
            for power in (0, -40, 40)
        ]
        self.assert_same(reports[1], reports[0])
        self.assert_same(reports[2], reports[0])


class qa_station(TestCase):
    def link(self, most_items, buffer_items):
        graph = gr.top_block()
        scheme = tuckercb.scheme("tdc", [4, 2], 10)
        precoder = tuckercb.zf_precoder(8, 2)
        taps = []
        for user in range(2):
            chain = [
                tuckercb.channel_source(
                    "ura:4x2", 20, drop_slots=333, user=user, estimation_snr=20
                ),
                blocks.head(64, 1500),
                tuckercb.correlation_estimator(8, forgetting=0.99, interval=50),
                tuckercb.tucker_rotation(scheme),
                tuckercb.codebook_quantizer(scheme),
                tuckercb.codebook_dequantizer(scheme),
            ]
            for block in chain if buffer_items else []:
                block.set_min_output_buffer(buffer_items)
            graph.connect(*chain, (precoder, user))
            taps += [Tap(graph, chain[4], np.uint8), Tap(graph, (precoder, user))]
        graph.run(most_items)
        self.assertEqual({len(tap.rows) for tap in taps}, {1500})
        return [tap.rows.tobytes() for tap in taps]

    def test_the_scheduler_changes_no_byte(self):
        usual = self.link(10**6, None)
        for most_items, buffer_items in ((1, None), (7, None), (10**6, 8192)):
            self.assertEqual(self.link(most_items, buffer_items), usual)

    def test_beams_through_the_channel_have_nulls(self):
        channels = gaussian(self.random, 3, 20, 8)
        scheme = tuckercb.scheme("perfect", [8])
        graph = gr.top_block()
        precoder = tuckercb.zf_precoder(8, 3)
        users = [tuckercb.feedback_user(scheme) for _ in range(3)]
        for number, user in enumerate(users):
            graph.connect(
                source(channels[number]),
                user,
                tuckercb.codebook_dequantizer(scheme),
                (precoder, number),
            )
        taps = [Tap(graph, (precoder, user)) for user in range(3)]
        graph.run()
        for sender, tap in enumerate(taps):
            received = abs(np.sum(channels * tap.rows, axis=2))  # y = h^T x
            self.assertGreater(received[sender].min(), 0.5)
            self.assert_close(np.delete(received, sender, axis=0), 0)

    def test_the_meter_matches_a_plain_loop(self):
        channels, beams, directions = gaussian(self.random, 3, 2, 40, 4)
        beams = unit(beams)
        for delay in (0, 3):
            graph = gr.top_block()
            meter = tuckercb.link_meter(4, 2, snr=0, delay=delay)
            meter.set_snr(7)
            for port, rows in enumerate([*channels, *beams, *directions]):
                graph.connect(source(rows), (meter, port))
            rate, sinr, sgcs = (Tap(graph, (meter, port), np.float32) for port in range(3))
            graph.run()
            power = (
                10**0.7
                / 2
                * abs(np.einsum("usn,bsn->sub", channels[:, delay:], beams[:, : 40 - delay])) ** 2
            )
            expected = power[:, [0, 1], [0, 1]] / (1 + power[:, [0, 1], [1, 0]])
            rates = np.log2(1 + expected).sum(axis=1)
            matches = similarity(channels[:, delay:], directions[:, : 40 - delay])
            self.assert_close(sinr.rows[delay:], 10 * np.log10(expected), 1e-3)
            self.assert_close(rate.rows[delay:, 0], rates)
            self.assert_close(sgcs.rows[delay:], matches.T)
            self.assert_close([meter.sum_rate(), *meter.sgcs()], [rates.mean(), *matches.mean(1)])

    def test_the_meter_leaves_bad_slots_out_of_its_means(self):
        channels = np.array([[1], [np.nan], [0], [1]], np.complex64)
        graph = gr.top_block()
        meter = tuckercb.link_meter(1, 1, snr=0)
        graph.connect(source(channels), meter)
        graph.connect(source(np.ones_like(channels)), (meter, 1))
        rate = Tap(graph, meter, np.float32)
        graph.run()
        self.assert_same(rate.rows[:, 0], [1, 0, 0, 1])
        self.assertEqual((meter.sum_rate(), meter.scored_slots(), meter.bad_slots()), (1, 2, 2))


if __name__ == "__main__":
    main()
