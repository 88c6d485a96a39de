# SPDX-License-Identifier: GPL-3.0-or-later
import hashlib
import json
import warnings

import numpy as np
from gnuradio import gr, tuckercb

from documented_tracker import Tracker
from support import (
    OUTSIDE,
    SAMPLES,
    Tap,
    TestCase,
    as_received,
    flat,
    gaussian,
    main,
    moving_channels,
    needs_outside_data,
    second_tier,
    similarity,
    source,
    tag,
    through,
)

SHAPE = [4, 2, 2, 7]


def scores(channels, bits=64, shape=SHAPE, measured=None, name="tdc-track"):
    """Each slot's SGCS."""
    scheme = tuckercb.scheme(name, shape, bits)
    reports = scheme.encoder().encode(flat(channels if measured is None else measured))
    return similarity(channels, scheme.decoder().decode(reports).reshape(channels.shape)).mean(-1)


class qa_tdc_track(TestCase):
    def test_a_quarter_of_the_standards_bits_does_better(self):
        for settings in ({}, {"phase_error": 180, "gain_error": 1}):
            channels = moving_channels(160, 3, **settings)
            standard = tuckercb.scheme("etype2:6", SHAPE).bits
            ours = scores(channels, standard // 4)
            self.assertGreater(ours[64:].mean(), scores(channels, name="etype2:6")[64:].mean())
            self.assertGreater(ours[8:16].mean(), ours[0] + 0.1)

    def test_more_bits_are_never_worse_and_use_only_their_own(self):
        for shape, channels in (
            (SHAPE, moving_channels(96, 10)),
            ([8, 8], moving_channels(96, 10, "ura:8x8", 1)),
        ):
            means = [scores(channels, bits, shape)[32:].mean() for bits in (16, 29, 64, 250, 1024)]
            self.assertEqual(means, sorted(means))
            self.assertTrue(means[0] > 0.5 and means[-1] > 0.999, means)
        reports = tuckercb.scheme("tdc-track", shape, 29).encoder().encode(flat(channels))
        self.assertEqual((reports.shape[1], reports[:, 0].max() >> 4), (4, 1))

    def test_a_still_channel_is_learnt_on_any_shape(self):
        for shape in ([1], [2], [7], [131], [5, 3], [3, 1, 1, 2], [2, 1, 1, 67], [16, 8, 2]):
            subbands = shape[3] if len(shape) == 4 else 1
            one = gaussian(self.random, 1, np.prod(shape)).reshape(1, subbands, -1)
            self.assertGreater(scores(one.repeat(40, 0), 256, shape)[-1], 0.99, shape)

    def test_few_antennas_do_not_trap_it_at_a_fine_step(self):
        for antennas, bits in ((2, 32), (4, 16), (4, 32), (4, 64)):
            channels = moving_channels(400, 10, f"ula:{antennas}", 1)
            self.assertGreater(scores(channels, bits, [antennas]).mean(), 0.97, (antennas, bits))
        still, other = gaussian(self.random, 2, 1, 1, 16)
        moved = np.vstack([still.repeat(200, 0), (still + other / 2).repeat(100, 0)])
        self.assertGreater(scores(moved, 16, [4, 4])[-1], 0.99)

    def test_each_slots_phase_gain_and_timing_do_not_matter(self):
        channels = moving_channels(128, 10)
        clean = scores(channels).mean()
        for scale in (1e-30, 1, 1e30):
            received = scale * as_received(self.random, channels)
            self.assert_close(scores(channels, measured=received).mean(), clean, 0.01)

    def test_a_jump_is_learnt_as_fast_as_a_start_and_one_bad_slot_is_no_jump(self):
        before, after = (moving_channels(80, 3, user=user) for user in (0, 3))
        fresh = scores(after[2:])
        self.assert_close(scores(np.vstack([before, after]))[82:], fresh)
        disturbed = after.copy()
        disturbed[60] = before[0]
        self.assertGreater(scores(after, measured=disturbed)[62:66].mean(), fresh[:4].mean() + 0.1)

    def test_the_station_foresees_lost_reports_and_recovers(self):
        channels, scheme = moving_channels(256, 5), tuckercb.scheme("tdc-track", SHAPE, 64)

        def over_link(rows=flat(channels), tags=(), **settings):
            found = through(
                source(rows, tags),
                tuckercb.codebook_quantizer(scheme, **settings),
                tuckercb.codebook_dequantizer(scheme),
            ).rows
            return found, similarity(channels, found.reshape(channels.shape)).mean(-1)

        whole = over_link()[1]
        self.assert_close(whole, scores(channels))
        directions, lossy = over_link(loss=0.1, ack_delay=4)
        self.assertTrue(0.01 < whole[64:].mean() - lossy[64:].mean() < 0.1)
        self.assertTrue((directions[65:] != directions[64:-1]).any(axis=1).all())
        unanswered = over_link(loss=0.1, ack_delay=None, refresh=32)[1]
        afresh = over_link(tags=[tag(slot, "drop") for slot in range(0, 256, 32)])[1]
        self.assertGreaterEqual((unanswered[::32] == afresh[::32]).sum(), 6)
        self.assertLess(np.nanmean(unanswered), afresh.mean())

    def test_any_bytes_give_a_direction_or_a_warning(self):
        for bits in (16, 61, 1024):
            scheme = tuckercb.scheme("tdc-track", [3, 2, 1, 3], bits)
            reports = self.random.integers(0, 256, (400, scheme.report_bytes), np.uint8)
            reports[::50], reports[1::50] = 0, 255
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                norms = np.linalg.norm(scheme.decoder().decode(reports), axis=1)
            self.assert_close(norms[norms != 0], 1)
            self.assertEqual(bool(caught), not norms.all())
            self.assertFalse(norms[reports[:, 0] >> (bits - 1) % 8 > 1].any())

    def test_limits_are_refused(self):
        for bits in (15, 1025):
            self.assert_refused(lambda: tuckercb.scheme("tdc-track", [4], bits), str(bits), "16")
        self.assert_refused(lambda: tuckercb.scheme("tdc-track", [4], version=2), "version is 2")

    def test_a_decoder_from_the_docs_agrees_to_the_bit(self):
        for shape, bits, seed in (
            ([1], 16, 1),
            ([12], 21, 2),
            ([9, 8], 61, 3),
            ([67, 1, 1, 2], 300, 4),
        ):
            scheme = tuckercb.scheme("tdc-track", shape, bits, seed)
            reports = scheme.encoder().encode(gaussian(self.random, 24, scheme.item_length))
            reports[3:6] = self.random.integers(0, 256, (3, scheme.report_bytes))
            reports[1] = list((2**bits - 1).to_bytes(scheme.report_bytes, "big"))
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # Of the bytes that are no report.
                found = scheme.decoder().decode(reports)
            documented = Tracker(shape, bits, seed)
            self.assert_same(found, [documented.decode(bytes(report)) for report in reports])

    def test_gaps_are_as_documented(self):
        scheme, documented = tuckercb.scheme("tdc-track", SHAPE, 64), Tracker(SHAPE, 64)
        graph, user = gr.top_block(), tuckercb.codebook_quantizer(scheme, loss=0.9)
        station = tuckercb.codebook_dequantizer(scheme)
        graph.connect(source(flat(moving_channels(200, 5))), user, station)
        reports, found = Tap(graph, user, np.uint8), Tap(graph, station)
        graph.run()
        arrived = sorted(set(range(200)) - set(reports.tags("no_report")))
        gaps = np.diff(arrived, prepend=-1) - 1
        self.assertGreater(gaps[1:].max(), 16)
        for slot, gap in zip(arrived, gaps):
            documented.gap(gap)
            self.assert_same(found.rows[slot], documented.decode(bytes(reports.rows[slot])))

    def test_stored_reports_give_their_directions_to_the_bit(self):
        for sample in map(json.loads, (SAMPLES / "tracks-v1.jsonl").read_text().splitlines()):
            scheme = tuckercb.scheme(**sample["scheme"])
            self.assertEqual(scheme.fingerprint, sample["fingerprint"])
            reports = np.frombuffer(bytes.fromhex(sample["reports"]), np.uint8)
            reports = reports.reshape(-1, scheme.report_bytes)
            documented = Tracker(scheme.shape, scheme.bits, scheme.seed)
            for directions in (
                scheme.decoder().decode(reports),
                np.array([documented.decode(bytes(report)) for report in reports]),
            ):
                self.assertEqual(hashlib.sha256(directions).hexdigest(), sample["sha256"])

    @needs_outside_data
    @second_tier
    def test_urban_users_on_foot_and_in_a_car(self):
        walk, drive = (np.load(OUTSIDE / f"data/channels/uma_{n}.npy") for n in ("walk", "drive"))
        found = np.array([scores(user, 64, [8, 2, 2, 13]) for user in walk])
        self.assertTrue(found[:, :64].mean() > 0.88 and found[:, 64:].mean() > 0.95)
        (row,) = self.rows_of(
            "evaluate --array ura:8x2x2 --axes user,slot,subband,antenna --train 63 --delay 1 "
            "--predict --scheme tdc-track --bits 112 --codebooks 1",
            OUTSIDE / "data/channels/uma_drive.npy",
        )
        self.assertEqual((row["total_bits"], row["slots"]), (112, drive.shape[1] - 64))
        self.assertGreater(row["sgcs"], 0.86)


if __name__ == "__main__":
    main()
