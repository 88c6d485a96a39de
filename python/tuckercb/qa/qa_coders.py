# SPDX-License-Identifier: GPL-3.0-or-later
"""Encoders and decoders: alone, in blocks, under loss and over the radio's wire."""

import pickle

import numpy as np
import pmt
from gnuradio import blocks, gr, tuckercb
from gnuradio.tuckercb.studies.radio_loop import RadioLoop

import toy_schemes
from qa_restarts import Bell
from support import IS_LONG, Tap, TestCase, gaussian, main, similarity, source, tag, through, unit


def held_channels(channels, used):
    """What a station has that keeps the last channel which it could use."""
    last = np.maximum.accumulate(np.where(used, np.arange(len(used)), -1))
    return np.where(last[:, np.newaxis] < 0, 0, unit(channels)[last])


class qa_layouts(TestCase):
    def test_sizes_and_order(self):
        layout = tuckercb.layout("ura:4x2x2", 3, 2)
        self.assertEqual(
            (layout.antennas, layout.item_length, layout.shape), (16, 96, [4, 2, 2, 3])
        )
        self.assertEqual(layout.view(np.arange(96))[1, 2, 5], 5 + 16 * (2 + 3 * 1))
        self.assertEqual(repr(pickle.loads(pickle.dumps(layout))), repr(layout))
        self.assertEqual(tuckercb.layout([8], 13).shape, [8, 1, 1, 13])

    def test_refusals(self):
        wide = tuckercb.layout([4], 3)
        self.assert_refused(lambda: tuckercb.layout(1024, 33), "33792", "32768")
        self.assert_refused(lambda: tuckercb.layout(2.5), "2.5")
        self.assert_refused(lambda: tuckercb.zf_precoder(wide, 2, subbands=5), "5", "3")
        self.assert_refused(lambda: tuckercb.channel_source(wide), "no positions")
        self.assert_refused(lambda: tuckercb.layout(4, 1, 5), "receivers", "5", "4")

    def test_a_narrow_scheme_gets_a_report_for_each_subband(self):
        whole, one = (
            tuckercb.scheme("tdc", shape, 10) for shape in (tuckercb.layout([2, 2], 3), [2, 2])
        )
        channels = gaussian(self.random, 60, 12).astype("c8")
        found = through(
            source(channels), tuckercb.feedback_user(whole, 8, interval=8), dtype=np.uint8
        )
        expected = through(
            source(channels.reshape(-1, 4)),
            tuckercb.feedback_user(one, 24, interval=24),
            dtype=np.uint8,
        )
        self.assert_same(found.rows.reshape(-1, 2), expected.rows)
        self.assertEqual((whole.reports_per_slot, whole.fingerprint), (3, one.fingerprint))
        self.assertEqual(pickle.loads(pickle.dumps(whole)).report_bytes, 6)


class qa_ends(TestCase):
    def test_every_scheme_gives_the_same_bytes_in_calls_of_any_size(self):
        channels = gaussian(self.random, 40, 8).astype("c8")
        for line in tuckercb.schemes():
            scheme = tuckercb.scheme(line.name, [2, 2, 2], 16 if line.wideband else 6)
            whole, cut, station = scheme.encoder(), scheme.encoder(), scheme.decoder()
            message = scheme.statistics(snapshots=channels[:5])
            for end in (whole, cut, station):
                end.set_statistics(message)
            reports = whole.encode(channels)
            self.assert_same(
                np.vstack([cut.encode(part) for part in np.split(channels, [1, 1, 8])]), reports
            )
            directions = station.decode(reports)
            self.assert_close(np.linalg.norm(directions, axis=1), 1)
            if not scheme.has_memory and not line.plugin:
                self.assert_same(reports, scheme.codebook(message).encode(channels))
                self.assert_same(directions, scheme.codebook(message).decode(reports))

    def test_a_slot_without_a_direction_leaves_the_ends_in_step(self):
        scheme, channels = tuckercb.scheme("cipher", [4]), gaussian(self.random, 9, 4)
        channels[[0, 4]] = [[0], [np.nan]]
        with self.assertWarnsRegex(RuntimeWarning, "2 of 9"):
            reports = scheme.encoder().encode(channels)
        self.assert_close(scheme.decoder().decode(reports)[5:], unit(channels[5:]))
        found = through(
            source(channels), tuckercb.feedback_user(scheme), tuckercb.codebook_dequantizer(scheme)
        ).rows
        self.assert_close(found[5:], unit(channels[5:]))
        self.assertFalse(found[[0, 4]].any())

    def test_a_slot_without_a_direction_decodes_to_zero(self):
        items = tuckercb.layout("ura:4x2x2", 5)
        channels = gaussian(self.random, 6, items.item_length)
        channels[[0, 3]] = [[0], [np.inf]]
        norms = [0, 1, 1, 0, 1, 1]
        for line in tuckercb.schemes():
            bits = 16 if line.name in ("tdc-track", "tdc-auto") else 4
            scheme = tuckercb.scheme(line.name, items, bits)
            pairs = [(scheme.encoder, scheme.decoder)]
            if not (scheme.has_memory or line.plugin or scheme.reports_per_slot > 1):
                pairs.append((scheme.codebook, scheme.codebook))
            for encoder, decoder in pairs:
                with self.subTest(line.name), self.assertWarnsRegex(RuntimeWarning, "2 of 6"):
                    reports, station = encoder().encode(channels), decoder()
                    missing = tuckercb.no_report(reports)
                    self.assert_same(missing, np.equal(norms, 0))
                    for found in (
                        decoder().decode(reports),
                        decoder().decode(pickle.loads(pickle.dumps(reports[:]))),
                        decoder().decode(np.array(reports), no_report=missing),
                        np.array([station.decode(report) for report in reports]),
                    ):
                        self.assert_same(found.any(axis=1), norms)
        self.assert_refused(lambda: station.decode(reports, no_report=[0, 3]), "bool", "(6,)")

    def test_stamps_let_a_decoder_refuse(self):
        scheme, channels = tuckercb.scheme("cipher", [4]), gaussian(self.random, 8, 4)
        user = scheme.encoder(refresh=5)
        reports = user.encode(channels)
        with self.assertWarnsRegex(RuntimeWarning, "4 of 7"):
            found = scheme.decoder().decode(reports[1:], user.stamps()[1:])
        self.assert_close(found, [*np.zeros((4, 4)), *unit(channels[5:])])


class qa_streams(TestCase):
    def run_link(self, scheme, channels, *between, tags=(), most_items=10**6, **settings):
        graph, user = gr.top_block(), tuckercb.feedback_user(scheme, 4, interval=7, **settings)
        self.station = tuckercb.codebook_dequantizer(scheme)
        graph.connect(source(channels, tags), user, *between, self.station)
        reports, directions = Tap(graph, user, np.uint8), Tap(graph, self.station)
        graph.run(most_items)
        return np.isin(range(len(channels)), list(reports.tags("no_report"))), directions.rows

    def test_loss_is_the_same_for_every_scheme_and_the_last_direction_is_held(self):
        channels = gaussian(self.random, 400, 4).astype("c8")
        lost, found = self.run_link(tuckercb.scheme("perfect", [4]), channels, loss=0.2, seed=3)
        self.assertTrue(60 < lost.sum() < 100)
        self.assert_close(found, held_channels(channels, ~lost))
        for delay in (0, 3):
            used, slot = np.ones(len(lost), bool), 0
            while slot < len(lost):
                used[slot : slot + delay + 1] = not lost[slot]
                slot += delay + 1 if lost[slot] else 1
            for most_items in (1, 13, 1000):
                again, found = self.run_link(
                    tuckercb.scheme("learning-cipher", [4]),
                    channels,
                    most_items=most_items,
                    loss=0.2,
                    seed=3,
                    ack_delay=delay,
                )
                self.assert_same(again, lost)
                self.assert_close(found, held_channels(channels, used))
                self.assertEqual(self.station.warnings(), {})
        other, _ = self.run_link(
            tuckercb.scheme("perfect", [4]), channels, loss=0.2, seed=3, user=1
        )
        self.assertLess((other & lost).sum(), 35)

    def test_a_station_that_joins_late_waits_for_the_next_drop_and_says_so(self):
        scheme, channels = tuckercb.scheme("cipher", [4]), gaussian(self.random, 50, 4).astype("c8")
        _, found = self.run_link(
            scheme,
            channels,
            blocks.skiphead(32, 10),
            tags=[tag(30, "drop", pmt.from_long(1))],
            most_items=5,
        )
        self.assert_close(found, [*np.zeros((20, 4)), *unit(channels[30:])])
        self.assertRaisesRegex(tuckercb.RunError, "earlier ones", tuckercb.check, self.station)

    def test_saved_reports_replay_and_plain_ones_are_taken_on_trust(self):
        scheme, path = tuckercb.scheme("learning-cipher", [4]), self.folder / "a.npy"
        graph, user = gr.top_block(), tuckercb.feedback_user(
            scheme, interval=9, loss=0.1, ack_delay=2
        )
        station, channels = tuckercb.codebook_dequantizer(scheme), gaussian(self.random, 200, 4)
        graph.connect(source(channels), user, station)
        graph.connect(user, tuckercb.recording_sink(path, 32, dtype="uint8"))
        live = Tap(graph, station)
        graph.run(16)
        self.assert_same(
            through(
                tuckercb.recording_source(path, 32), tuckercb.codebook_dequantizer(scheme)
            ).rows,
            live.rows,
        )
        station = tuckercb.codebook_dequantizer(scheme)
        self.assert_close(
            through(source(scheme.encoder().encode(channels)), station).rows, unit(channels)
        )
        self.assertIn("without `stamp`", "".join(station.warnings()))

    def test_all_users_are_in_step_after_each_restart(self):
        layout = tuckercb.layout("ura:2x2", 2)
        scheme, graph, bell = tuckercb.scheme("learning-cipher", layout), gr.top_block(), Bell()
        sources = tuckercb.channel_sources(layout, 2, drop_slots=50)
        station = tuckercb.feedback_station(scheme, 2)
        graph.connect(sources, tuckercb.feedback_users(scheme, 2, interval=8), station, bell)
        graph.connect((sources, 1), (station, 1))
        self.addCleanup(lambda: (graph.stop(), graph.wait(), bell))  # The bell must outlive it.
        graph.start(16)
        for restart in range(20 if IS_LONG else 4):
            bell.wait_for(int(self.random.integers(60)))
            if restart % 2:
                graph.lock()
                graph.unlock()
            else:
                graph.stop()
                graph.wait()
                graph.start(16)
        bell.wait_for(20)
        tuckercb.check(graph)
        self.assert_close(station.meter.sgcs(), 1)


class qa_all_users(TestCase):
    def test_they_score_as_the_single_blocks_do(self):
        layout = tuckercb.layout("ura:4x2", 2)
        scheme, graph = tuckercb.scheme("tdc", layout, 6), gr.top_block()
        sources = tuckercb.channel_sources(layout, 3, drop_slots=40, estimation_snr=10)
        station = tuckercb.feedback_station(scheme, 3, perfect=True)
        size = 3 * 8 * layout.item_length
        graph.connect(
            sources,
            blocks.head(size, 100),
            tuckercb.feedback_users(scheme, 3, interval=16),
            station,
        )
        graph.connect((sources, 1), blocks.head(size, 100), (station, 1))
        rates, sgcs, perfect = (Tap(graph, (station, port), np.float32) for port in (0, 2, 3))
        graph.run()
        for user in range(3):
            settings = {"user": user, "drop_slots": 40}
            truth = through(tuckercb.channel_source(layout, **settings), slots=100).rows
            found = through(
                tuckercb.channel_source(layout, estimation_snr=10, **settings),
                tuckercb.feedback_user(scheme, interval=16),
                tuckercb.codebook_dequantizer(scheme),
                slots=100,
            ).rows
            self.assert_close(
                sgcs.rows[:, user],
                similarity(layout.view(truth), layout.view(found)).mean(axis=(1, 2)),
            )
        self.assertGreater(perfect.rows.mean(), rates.rows.mean() + 1)


class qa_wire(TestCase):
    def test_with_acknowledgements_a_tracker_goes_back_and_on(self):
        frame, scheme = tuckercb.waveform(4, 1, "adaptive"), tuckercb.scheme(
            "tdc-track", [4, 1, 1, 4], 48
        )
        loop = RadioLoop("ula:4", frame, scheme, 600, loss=0.03, doppler=1e-6)
        loop.run()
        counts = loop.station.counts()
        self.assertTrue(
            counts["reports_accepted"] > 200 and counts["reports_out_of_step"] > 20, counts
        )
        self.assertGreater(loop.rows()[0]["sinr_db"], 30)
        self.assertEqual((loop.checkers[0].missing, loop.checkers[0].wrong), (0, 0))

    def test_memory_crosses_a_lossy_wire(self):
        frame, seen = tuckercb.waveform(4, 1), []

        @tuckercb.register_scheme("watched")
        class Watched(toy_schemes.LearningCipher):
            def encode(self, channels):
                seen.extend(row.tobytes() for row in channels)
                return super().encode(channels)

            def decode(self, reports):
                directions = super().decode(reports)
                assert all(row.tobytes() in seen for row in directions), "out of step"
                return directions

        loop = RadioLoop("ula:4", frame, tuckercb.scheme("watched", [4]), 300, loss=0.1, refresh=8)
        loop.run()
        counts = loop.station.counts()
        self.assertTrue(
            counts["reports_accepted"] > 120 and counts["reports_out_of_step"] > 20, counts
        )
        self.assertGreater(loop.checkers[0].good, 100)
        self.assert_refused(lambda: tuckercb.report_packer(frame, loop.scheme), "whole frame")


if __name__ == "__main__":
    main()
