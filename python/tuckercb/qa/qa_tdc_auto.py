# SPDX-License-Identifier: GPL-3.0-or-later
import hashlib
import json
import warnings

import numpy as np
from gnuradio import gr, tuckercb

from documented_auto import AutoTracker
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
)

SHAPE = [4, 2, 2, 7]


def scores(channels, bits=48, shape=SHAPE, measured=None, name="tdc-auto", **options):
    """Each slot's SGCS."""
    scheme = tuckercb.scheme(name, shape, bits, **options)
    reports = scheme.encoder().encode(flat(channels if measured is None else measured))
    return similarity(channels, scheme.decoder().decode(reports).reshape(channels.shape)).mean(-1)


def quietly_decoded(scheme, reports):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Of the bytes that are no report.
        return scheme.decoder().decode(reports)


def rays(slots, *paths):
    """Plane waves on 8 antennas in 8 subbands. Each has turns an antenna, a subband and a slot."""
    t, f, n = np.ogrid[:slots, :8, :8]
    return sum(np.exp(2j * np.pi * (a * n + b * f + c * t)) for a, b, c in paths)


class qa_tdc_auto(TestCase):
    def test_it_names_a_plane_wave_and_its_doppler_shift(self):
        scheme = tuckercb.scheme("tdc-auto", [8, 1, 1, 8], 32)
        documented = AutoTracker([8, 1, 1, 8], 32)
        channels = rays(48, (5 / 32, 0, 0.2), (21 / 32, 9 / 32, -0.3))
        for report in scheme.encoder().encode(flat(channels)):
            documented.decode(bytes(report))
        turns = np.angle(documented.z["turn"]) / 2 / np.pi
        found = {path["name"][0]: turns[at] for at, path in enumerate(documented.paths[:2])}
        self.assertEqual(set(found), {5, 21})
        self.assert_close([found[5], found[21]], [0.2, -0.3], 0.02)
        known = documented.between(0).reshape(8, 8)
        self.assertGreater(similarity(channels[-1], known).min(), 0.99)

    @second_tier
    def test_it_beats_tracking_without_paths_at_any_speed(self):
        for speed, bits in ((3, 16), (30, 48), (120, 48), (None, 48)):
            channels = moving_channels(128, speed, "ura:8x2x2")
            ours, theirs = (
                scores(channels, bits, [8, 2, 2, 7], name=name)[64:].mean()
                for name in ("tdc-auto", "tdc-track")
            )
            self.assertGreater(ours, theirs + 0.02, speed)

    def test_it_names_no_paths_on_an_uncalibrated_array_and_learns_it(self):
        channels = moving_channels(96, 3, "ura:8x2x2", 3, phase_error=180)
        documented = AutoTracker([8, 2, 2, 3], 64)
        reports = tuckercb.scheme("tdc-auto", documented.shape, 64).encoder().encode(flat(channels))
        found = np.reshape([documented.decode(bytes(one)) for one in reports], channels.shape)
        self.assertEqual(documented.paths, [])
        self.assertGreater(similarity(channels, found)[64:].mean(), 0.95)

    def test_more_bits_are_never_worse(self):
        channels = moving_channels(64, 10)
        means = [scores(channels, bits)[32:].mean() for bits in (16, 29, 64, 250, 1024)]
        self.assertEqual(means, sorted(means))
        self.assertTrue(means[0] > 0.6 and means[-1] > 0.999, means)

    def test_a_still_channel_is_learnt_on_any_shape(self):
        for shape in ([1], [2], [7], [131], [5, 3], [2, 2, 3], [2, 1, 1, 67], [16, 8, 2], [300]):
            subbands = shape[3] if len(shape) == 4 else 1
            one = gaussian(self.random, 1, np.prod(shape)).reshape(1, subbands, -1)
            self.assertGreater(scores(one.repeat(40, 0), 256, shape)[-1], 0.99, shape)

    def test_each_slots_phase_gain_and_timing_cost_little(self):
        channels = moving_channels(128, 10)
        clean = scores(channels)[64:].mean()
        for scale in (1e-30, 1e30):
            self.assert_close(scores(channels, measured=scale * channels)[64:].mean(), clean, 0.01)
            received = scale * as_received(self.random, channels)
            self.assertGreater(scores(channels, measured=received)[64:].mean(), clean - 0.03)

    def test_a_jump_is_learnt_as_fast_as_a_start(self):
        before, after = (moving_channels(80, 3, user=user) for user in (0, 3))
        self.assert_close(scores(np.vstack([before, after]))[82:], scores(after[2:]))

    def test_the_station_extrapolates_between_reports(self):
        channels = moving_channels(256, 5)
        found = scores(channels, 128, period=8).reshape(-1, 8)[16:]
        held = similarity(channels[128::8], channels[135::8]).mean()
        self.assertGreater(found[:, 7].mean(), max(held + 0.1, 0.8))
        still = channels[:1].repeat(400, 0)
        self.assertGreater(scores(still, 256, period=70, ahead=3)[-70:].min(), 0.99)

    def test_any_bytes_give_a_direction_or_none(self):
        for bits, slots in ((16, 2000), (61, 2000), (1024, 300)):
            scheme = tuckercb.scheme("tdc-auto", [3, 2, 2, 3], bits)
            reports = self.random.integers(0, 256, (slots, scheme.report_bytes), np.uint8)
            reports[::50] = 0
            norms = np.linalg.norm(quietly_decoded(scheme, reports), axis=1)
            self.assert_close(norms[norms != 0], 1)
            self.assertFalse(norms[reports[:, 0] >> (bits - 1) % 8 > 1].any())
            self.assertTrue(norms[-50:].any())

    def test_limits_are_refused(self):
        for option, value in (("bits", 15), ("bits", 1025), ("version", 2), ("period", 0)):
            self.assert_refused(
                lambda: tuckercb.scheme("tdc-auto", [4], **{option: value}), f"{option} is {value}"
            )

    def test_a_decoder_from_the_docs_agrees_to_the_bit_on_any_bytes(self):
        for shape, bits, seed in (
            ([1], 16, 1),
            ([2, 2, 2], 90, 2),  # Its two paths are soon replaced.
            ([5, 3, 2, 2], 21, 3),
            ([67, 1, 1, 2], 300, 4),
        ):
            scheme = tuckercb.scheme("tdc-auto", shape, bits, seed)
            reports = self.random.integers(0, 256, (40, scheme.report_bytes), np.uint8)
            reports[1:, 0] >>= -bits % 8
            reports[4] = list((2**bits - 1).to_bytes(scheme.report_bytes, "big"))
            documented = AutoTracker(shape, bits, seed)
            self.assert_same(
                quietly_decoded(scheme, reports), [documented.decode(bytes(one)) for one in reports]
            )

    def test_periods_and_gaps_are_as_documented(self):
        for period in (1, 3, 20):
            scheme = tuckercb.scheme("tdc-auto", SHAPE, 64, period=period)
            graph, user = gr.top_block(), tuckercb.codebook_quantizer(scheme, loss=0.3)
            station = tuckercb.codebook_dequantizer(scheme)
            graph.connect(source(flat(moving_channels(12 * period, 5))), user, station)
            reports, found = Tap(graph, user, np.uint8), Tap(graph, station)
            graph.run()
            documented, last = AutoTracker(SHAPE, 64, period=period), None
            for slot, report in enumerate(reports.rows):
                if report.any():
                    documented.gap(0 if last is None else slot - last - period)
                    self.assert_same(found.rows[slot], documented.decode(bytes(report)))
                    last = slot
                elif last is not None:
                    self.assert_same(found.rows[slot], documented.between(slot - last))
            self.assertTrue(4 < documented.n < 12)

    def test_stored_reports_give_their_directions_to_the_bit(self):
        for sample in map(json.loads, (SAMPLES / "auto-v1.jsonl").read_text().splitlines()):
            scheme = tuckercb.scheme(**sample["scheme"])
            self.assertEqual(scheme.fingerprint, sample["fingerprint"])
            reports = np.frombuffer(bytes.fromhex(sample["reports"]), np.uint8)
            reports = reports.reshape(-1, scheme.report_bytes)
            documented = AutoTracker(scheme.shape, scheme.bits, scheme.seed)
            for directions in (
                scheme.decoder().decode(reports),
                np.array([documented.decode(bytes(report)) for report in reports]),
            ):
                self.assertEqual(hashlib.sha256(directions).hexdigest(), sample["sha256"])

    @needs_outside_data
    @second_tier
    def test_urban_users_on_foot_and_in_a_car(self):
        for name, bits, least in (("walk", 16, 0.88), ("drive", 64, 0.89)):
            (row,) = self.rows_of(
                "evaluate --array ura:8x2x2 --axes user,slot,subband,antenna --train 95 --delay 1 "
                f"--predict --estimation-snr 20 --scheme tdc-auto --bits {bits} --codebooks 1",
                OUTSIDE / f"data/channels/uma_{name}.npy",
            )
            self.assertEqual((row["total_bits"], row["slots"]), (bits, 160))
            self.assertGreater(row["sgcs"], least)


if __name__ == "__main__":
    main()
