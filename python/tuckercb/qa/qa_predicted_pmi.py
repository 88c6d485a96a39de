# SPDX-License-Identifier: GPL-3.0-or-later
"""Release 18's predicted PMI, and the largest panels. qa_standard_ranks.py has their vectors."""

import copy
import itertools
import pickle

import numpy as np
from gnuradio import tuckercb
from gnuradio.tuckercb import kernel

from standard_precoders import PredictedPMI
from support import OUTSIDE, TestCase, main, needs_outside_data, similarity, source, through

SHAPE = [4, 2, 2, 5]
MOVING = (
    "simulate --array ura:4x2x2 --channel cdl-c --subbands 5 --speed 20 --users 1 --drops 1 "
    "--window 32 --slots 24 --delay 1 "
)


def moving(slots, shape=SHAPE, receivers=1):
    items = tuckercb.layout("ura:" + "x".join(map(str, shape[:3])), shape[3], receivers)
    return kernel.channel(items, channel="cdl-c", speed=20.0).draw(slots)[0]


def two_paths(slots, cycles):
    """Two beams of the grid, of which the second turns by so many cycles a slot."""
    standard = PredictedPMI(SHAPE, 3, 1)
    first, second = (
        standard.as_direction(np.outer(np.exp(2j * np.pi * tap * np.arange(5) / 5), [*v, *v]))
        for tap, v in ((0, standard.v(1, 2)), (2, standard.v(9, 6)))
    )
    return first + 0.7 * np.outer(np.exp(2j * np.pi * cycles * np.arange(slots)), second)


class qa_predicted_pmi(TestCase):
    def test_reports_are_the_standards_and_survive_uci(self):
        cases = (
            (1, [2, 1, 2, 13], 8),
            (3, SHAPE, 1),
            (5, [3, 2, 2, 7], 2),
            (7, [4, 2, 2, 22], 4),
            (4, [8, 3, 2, 20], 8),
        )
        for (number, shape, N4), rank in itertools.product(cases, (1, 2, 3, 4)):
            with self.subTest((number, shape, rank)):
                name, standard = f"etype2-doppler:{number}", PredictedPMI(shape, number, N4, rank)
                scheme = tuckercb.scheme(name, shape, N4=N4, receivers=4, layers=rank)
                report = scheme.codebook().encode(moving(N4, shape, 4).ravel())
                indices, W = scheme.indices(report), scheme.precoders(report)
                self.assert_close(W, standard.intervals(indices), 1e-6)
                counts = np.reshape(indices["i17"], (rank, -1)).sum(1)
                self.assertLessEqual(max(counts.max(), counts.sum() / 2), standard.K0)
                part1, groups = scheme.to_uci(report)
                self.assert_same(scheme.from_uci(part1, groups), report)
                self.assertEqual(len("".join(groups)), scheme.codebook().payload_bits(report))
                for sent in (1, 2):
                    fewer = scheme.indices(scheme.from_uci(part1, groups[:sent]))
                    self.assertEqual(fewer["i12"], indices["i12"])
                    self.assertLess(sum(fewer["i17"]), counts.sum())

    def test_each_slot_gets_the_direction_of_its_own_future(self):
        """The slower path lies between two Doppler shifts."""
        for cycles, period, least in ((3 / 8, 4, 0.99), (-1 / 8, 4, 0.99), (0.05, 3, 0.98)):
            H = two_paths(62, cycles)
            scheme = tuckercb.scheme("etype2-doppler:5", SHAPE, period=period, ahead=2)
            reports = scheme.encoder().encode(H[:-2])
            self.assert_same(reports.any(axis=1), np.arange(60) % period == 0)
            found = scheme.decoder().decode(reports).reshape(60, 5, 16)
            scores = similarity(found, H[2:].reshape(60, 5, 16)).mean(1)
            self.assertGreater(scores[36:].min(), least, cycles)

    def test_the_window_follows_from_the_period(self):
        for given, window, horizons in (
            ({}, (1, 1, 1), [0]),
            ({"period": 2, "ahead": 1}, (4, 1, 2), [1, 2]),
            ({"period": 4}, (8, 1, 4), [0, 1, 2, 3]),
            ({"period": 10}, (8, 3, 10), [1, 4, 7, 9]),
            ({"period": 8, "d": 1}, (8, 1, 8), [*range(8)]),
            ({"period": 6, "N4": 2}, (2, 3, 6), [1, 4]),
            ({"period": 7, "N4": 2, "d": 2}, (2, 2, 7), [0, 4]),
            ({"period": 5, "N4": 1, "ahead": 63}, (1, 5, 5), [64]),
            ({"N4": 4, "d": 3}, (4, 3, 12), [1, 4, 7, 10]),
        ):
            scheme = tuckercb.scheme("etype2-doppler", SHAPE, **given)
            found = scheme.options["N4"], scheme.options["d"], scheme.period
            self.assertEqual((found, scheme.horizons), (window, horizons))
            self.assertEqual(pickle.loads(pickle.dumps(scheme)).fingerprint, scheme.fingerprint)

    def test_the_ends_go_on_from_any_slot(self):
        scheme, H = tuckercb.scheme("etype2-doppler:3", SHAPE, period=6, ahead=1), moving(20)
        H[6] = 0  # The forecasts of the slot before stand in.
        reports = scheme.encoder().encode(H)
        directions = scheme.decoder().decode(reports)
        self.assert_close(np.linalg.norm(directions, axis=1), 1)
        self.assert_same(np.any(directions[13:18] != directions[12:17], axis=1), [0, 1, 0, 1, 0])
        ends = scheme.encoder(), scheme.decoder()
        for slot, channel in enumerate(H):
            user, station = ends = pickle.loads(pickle.dumps(copy.deepcopy(ends)))
            self.assert_same(user.encode(channel), reports[slot])
            self.assert_same(station.decode(reports[slot]), directions[slot])
        self.assert_same(scheme.decoder().decode(reports[::6]), directions[::6])

    def test_a_lost_report_leaves_the_last_interval_in_force(self):
        scheme = tuckercb.scheme("etype2-doppler:3", SHAPE, period=2)
        user, station, last = kernel.ue(scheme, loss=0.4), kernel.gnb(scheme, 1), np.zeros((1, 80))
        lost = []
        for slot, channel in enumerate(moving(40)):
            sent = user.step(channel)
            station.step([sent])
            lost += [not any(sent.payload)] * (slot % 2 == 0)
            if lost[-1]:
                self.assert_same(station.directions(), last)
            last = station.directions()
        self.assertTrue(4 < sum(lost) < 16)

    def test_a_study_sets_the_period_and_counts_bits_a_slot(self):
        rows = self.rows_of(MOVING + "--scheme etype2-doppler:5,etype2:6 --period 2,4 --predict")
        for own, plain in zip(rows[:2], rows[2:]):
            side = tuckercb.scheme(own["scheme"], SHAPE, period=own["period"]).side_bits
            self.assert_close(own["total_bits"] * own["period"], own["bits"] + side, 0.06)
            self.assertGreater(own["sgcs"], plain["sgcs"] + 0.02)
        (alone,) = self.rows_of(MOVING + "--scheme etype2-doppler:5 --period 4")
        self.assertEqual((alone["sgcs"], alone["predict"]), (rows[1]["sgcs"], 1))
        (held,) = self.rows_of(MOVING + "--scheme etype2-doppler:5 --period 4 --option N4=1")
        self.assertLess(held["sgcs"], alone["sgcs"] - 0.02)

    @needs_outside_data
    def test_it_beats_the_independent_encoder(self):
        (row,) = self.rows_of(
            "evaluate --array ura:8x2x2 --axes user,slot,subband,antenna --train 95 --codebooks 1 "
            "--estimation-snr 20 --delay 1 --scheme etype2-doppler:7 --period 10",
            OUTSIDE / "data/channels/uma_walk.npy",
        )
        self.assertLess(row["total_bits"], 62)
        self.assertGreater(row["sgcs"], 0.82)

    def test_what_the_standard_does_not_define_is_refused(self):
        for name, shape, options, words in (
            (":10", SHAPE, {}, ["10", "1 to 9"]),
            (":3", [2, 1, 2, 5], {}, ["8 ports"]),
            (":8", SHAPE, {}, ["32 ports", "16"]),
            (":9", [4, 4, 2, 20], {}, ["R = 1"]),
            (":9", [4, 4, 2, 5], {"receivers": 4, "layers": 3}, ["rank 3"]),
            ("", SHAPE, {"N4": 3}, ["N4 is 3", "1, 2, 4 or 8"]),
            ("", SHAPE, {"d": -1}, ["d is -1"]),
        ):
            self.assert_refused(
                lambda: tuckercb.scheme("etype2-doppler" + name, shape, **options), *words
            )
        with self.assertWarnsRegex(UserWarning, "longer period"):
            tuckercb.scheme("etype2-doppler", SHAPE, N4=4, period=1)
        scheme = tuckercb.scheme("etype2-doppler", SHAPE, period=4)
        self.assert_refused(lambda: kernel.ue(scheme, period=2), "2", "4")
        self.assert_mistake(MOVING + "--scheme etype2-doppler --option period=2", "--period")

    def test_the_largest_item_goes_through_the_blocks(self):
        items = tuckercb.layout("ura:16x4x2", 38, 4)
        scheme = tuckercb.scheme("etype2-doppler:7", items, period=2, layers=2)
        H = kernel.channel(items, channel="cdl-d", speed=3).draw(2)[0]
        ends = tuckercb.feedback_user(scheme), tuckercb.codebook_dequantizer(scheme)
        found = scheme.direction_layout.view(through(source(H), *ends).rows)
        modes = np.linalg.svd(items.view(H).swapaxes(1, 2), full_matrices=False)[2]
        self.assertGreater(similarity(found[:, 0], modes[:, :, 0]).mean(), 0.8)


if __name__ == "__main__":
    main()
