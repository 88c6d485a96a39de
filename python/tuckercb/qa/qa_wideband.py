# SPDX-License-Identifier: GPL-3.0-or-later
"""One report for all subbands, from the estimator to the meter."""

import contextlib
import io
import json
from unittest import mock

import numpy as np
import pmt
from gnuradio import gr, tuckercb
from gnuradio.tuckercb import command
from gnuradio.tuckercb.studies import cdl

from support import (
    OUTSIDE,
    Tap,
    TestCase,
    gaussian,
    main,
    needs_outside_data,
    peak_megabytes,
    second_tier,
    similarity,
    source,
    subband_sgcs,
    tag,
    through,
    unit,
)

SHAPE = [4, 2, 2, 13]
LINK = "simulate --array ura:4x2x2 --channel cdl-c --subbands 13 --window 64 --slots 64 --users 2"


def channels(slots, channel="cdl-c", **settings):
    block = tuckercb.channel_source("ura:4x2x2", channel=channel, subbands=13, **settings)
    return through(block, slots=slots).rows


def factor_tag(offset, **fields):
    return tag(offset, "correlation", pmt.to_pmt(fields))


class qa_wideband(TestCase):
    def test_zf_and_the_meter_work_on_each_subband(self):
        truth = gaussian(self.random, 3, 10, 5, 4).astype("c8")  # user, slot, subband, antenna
        sent = (truth + 0.3 * gaussian(self.random, *truth.shape)).astype("c8")
        graph = gr.top_block()
        precoder, meter = tuckercb.zf_precoder(4, 3, subbands=5), tuckercb.link_meter(
            4, 3, subbands=5
        )
        for user in range(3):
            direction = source(sent[user].reshape(10, 20))
            graph.connect(source(truth[user].reshape(10, 20)), (meter, user))
            graph.connect(direction, (precoder, user), (meter, 3 + user))
            graph.connect(direction, (meter, 6 + user))
        graph.run()
        beams = unit(np.linalg.pinv(sent.transpose(1, 2, 0, 3)).swapaxes(2, 3))
        powers = abs(np.einsum("ktsn,tsun->tsku", truth, beams)) ** 2
        signal = np.einsum("tskk->tsk", powers)
        rates = np.log2(1 + signal / (powers.sum(3) - signal + 0.3))
        self.assert_close(meter.sum_rate(), rates.sum(2).mean(), 1e-4)
        self.assert_close(meter.sgcs(), similarity(truth, sent).mean((1, 2)))

    def test_the_blocks_give_the_reports_of_the_library_at_any_buffer_size(self):
        scheme, rows = tuckercb.scheme("tdc-plus", SHAPE, 48, statistics_bits=1024), channels(96)
        expected = scheme.codebook(snapshots=rows[16:64]).encode(rows[64:])
        for most in (1, 1000):
            graph, user = gr.top_block(), tuckercb.feedback_user(scheme, window=48, interval=64)
            graph.connect(source(rows), user)
            tap = Tap(graph, user, np.uint8)
            graph.run(most)
            self.assert_same(tap.rows[64:], expected)

    def test_the_estimate_is_the_weighted_snapshots_up_to_a_slope(self):
        rows = channels(21)
        block = tuckercb.correlation_estimator(16, 8, forgetting=0.5, interval=20, subbands=13)
        fields = pmt.to_python(through(source(rows), block).tags("correlation")[20])
        self.assertEqual((fields["antennas"], fields["subbands"]), (16, 13))
        weights = 0.5 ** np.arange(7, -1, -1)[:, np.newaxis]
        turns = fields["factor"].reshape(8, -1) / rows[12:20] / np.sqrt(weights / weights.sum())
        steps = turns[:, 16:] / turns[:, :-16]
        self.assert_close(abs(turns), 1, 1e-4)
        self.assert_close(steps - steps[:, :1], 0, 1e-4)

    def test_a_timing_offset_costs_almost_nothing(self):
        for channel, bits in (("cdl-a", 12), ("cdl-b", 128), ("cdl-c", 64), ("cdl-d", 32)):
            scheme, rows = tuckercb.scheme("tdc-plus", SHAPE, bits), channels(192, channel)
            slopes = np.exp(2j * np.pi * np.outer(self.random.random(192), np.arange(13)))
            turned = rows * slopes.repeat(16, axis=1)
            # A matrix is taken as it is, so the first has had no alignment at all.
            plain = subband_sgcs(scheme.codebook(rows[:64].T @ rows[:64].conj()), rows[64:], 13)
            book = scheme.codebook(snapshots=turned[:64])
            self.assertGreater(subband_sgcs(book, turned[64:], 13), plain - 0.008, channel)
            smeared = scheme.codebook(turned[:64].T @ turned[:64].conj())
            if channel != "cdl-d":
                self.assertLess(subband_sgcs(smeared, turned[64:], 13), plain - 0.03, channel)
        line = LINK + " --scheme tdc-plus --bits 64 --drops 2 --timing-offset "
        still, shaken = (self.rows_of(line + limit)[0]["sgcs"] for limit in ("0", "1e-6"))
        self.assert_close(shaken, still, 0.003)

    def test_many_snapshots_do_as_well_as_their_matrix(self):
        scheme, rows = tuckercb.scheme("tdc-plus", SHAPE, 96), channels(500, "cdl-b")
        thin = subband_sgcs(scheme.codebook(snapshots=rows[:400]), rows[400:], 13)
        full = subband_sgcs(scheme.codebook(rows[:400].T @ rows[:400].conj()), rows[400:], 13)
        self.assert_close(thin, full, 0.005)

    def test_a_joint_report_beats_one_for_each_subband_and_the_standards(self):
        line = LINK + " --drops 3 --statistics-bits 1536 --scheme "
        joint, standard = self.rows_of(line + "tdc-plus,etype2:4 --bits 64")
        (each,) = self.rows_of(line + "tdc --bits 8")
        self.assertLessEqual(joint["total_bits"], 88)
        self.assertGreater(each["total_bits"], 104)
        self.assertGreater(joint["sgcs"], max(each["sgcs"], standard["sgcs"]))
        self.assertGreater(standard["total_bits"], 150)
        exact = self.rows_of(line + "tdc-plus,tdc --bits 8 --correlation exact")
        self.assertGreater(exact[0]["sgcs"], 0.4)
        self.assert_close(exact[1]["sgcs"], each["sgcs"], 0.03)

    def test_evaluate_takes_a_subband_axis(self):
        rows = channels(100)
        np.save(self.folder / "h.npy", rows.reshape(100, 13, 16).transpose(2, 0, 1))
        (row,) = self.rows_of(
            "evaluate --array ura:4x2x2 --axes antenna,slot,subband --train 60 --codebooks 1 "
            "--scheme tdc-plus --bits 40",
            self.folder / "h.npy",
        )
        book = tuckercb.scheme("tdc-plus", SHAPE, 40).codebook(snapshots=rows[:60])
        self.assertEqual((row["slots"], row["subbands"]), (40, 13))
        self.assert_close(row["sgcs"], subband_sgcs(book, rows[60:], 13), 0.003)

    def test_a_wideband_stream_is_recorded_and_replayed(self):
        rows, path = channels(20), self.folder / "h.sigmf-meta"
        graph, sink = gr.top_block(), tuckercb.recording_sink(path, 16, subbands=13)
        graph.connect(source(rows), sink)
        graph.run()
        replay = tuckercb.recording_source(path, 16, normalize=False, subbands=13)
        self.assert_same(through(replay).rows, rows)
        self.assert_refused(lambda: tuckercb.recording_source(path, 16, subbands=12), "12", "13")

    def test_bad_tags_and_bad_slots_are_counted(self):
        scheme, rows = tuckercb.scheme("tdc-plus", SHAPE, 24), channels(8)
        good = rows.ravel()
        tags = [
            factor_tag(0, antennas=16, subbands=13, factor=good),
            factor_tag(1, antennas=16, subbands=12, factor=good),
            factor_tag(2, antennas=16, subbands=13, factor=good[:-1]),
            factor_tag(3, antennas=16, subbands=13, factor=good * np.float32("nan")),
            factor_tag(4, antennas=16),
            tag(5, "correlation", pmt.cons(pmt.PMT_T, pmt.PMT_F)),
            factor_tag(6, antennas=16, subbands=13, factor=good[:0]),
        ]
        rows[2], rows[3, :100] = np.nan, 0
        rotation, quantizer = tuckercb.tucker_rotation(scheme), tuckercb.codebook_quantizer(scheme)
        found = through(
            source(rows, tags), rotation, quantizer, tuckercb.codebook_dequantizer(scheme)
        )
        self.assertEqual(
            (rotation.bad_tags(), rotation.updates(), quantizer.bad_slots()), (5, 2, 1)
        )
        self.assert_close(np.linalg.norm(found.rows, axis=1), [1, 1, 0, 1, 1, 1, 1, 1])

    def test_snapshots_that_share_no_antenna_are_learnt(self):
        rows = np.zeros((32, 4, 24), "c8")
        rows[range(32), :, [*range(16), *range(16, 24), *range(16, 24)]] = 0.5
        rows[:16] *= 2
        book = tuckercb.scheme("tdc-plus", [4, 3, 2, 4], 128).codebook(
            snapshots=rows.reshape(32, -1)
        )
        self.assertGreater(subband_sgcs(book, rows.reshape(32, -1), 4), 0.6)

    def test_limits_are_named(self):
        self.assert_refused(lambda: tuckercb.scheme("tdc-plus", [16, 8, 2, 129]), "33024", "32768")
        self.assert_refused(lambda: tuckercb.scheme("tdc", [8, 8, 2, 13]), "1664", "tdc-plus")
        scheme = tuckercb.scheme("tdc-plus", [8, 8, 2, 13])
        self.assert_refused(lambda: scheme.codebook(np.eye(4)), "snapshots")
        self.assert_refused(lambda: scheme.codebook(snapshots=np.ones((4, 128))), "(slots, 1664)")
        self.assert_refused(lambda: scheme.codebook(snapshots=np.zeros((4, 1664))), "all zero")

    @second_tier
    def test_256_ports_by_52_subbands_fit_in_a_gigabyte(self):
        line = "simulate --array ura:16x8x2 --channel cdl-c --subbands 52 --scheme tdc-plus"
        flags = "--bits 128 --statistics-bits 4096 --drops 1 --slots 40"
        self.assertLess(peak_megabytes(f"{line} {flags}"), 950)

    def study(self, *flags, **fewer):
        """The rows of the command, with fewer cases than it has."""
        with (
            mock.patch.multiple(cdl, **fewer),
            contextlib.redirect_stdout(io.StringIO()) as printed,
        ):
            command.main(["cdl", *flags, "--quick", "--json", "--out", str(self.folder)])
        return json.loads(printed.getvalue())["rows"]

    @second_tier
    def test_the_study_draws_its_figures(self):
        rows = self.study(
            "--independent", STANDARD=["etype2:2"], BUDGETS=[(24, 640)], DRIFTS=[0.0, 1.0]
        )
        self.assertEqual(len({(row["array"], row["channel"]) for row in rows}), 10)
        for name in ("cdl_sgcs.png", "cdl_sum_rate.png", "cdl_drift.png"):
            self.assertGreater((self.folder / name).stat().st_size, 10000)
        self.assertEqual(len((self.folder / "cdl.csv").read_text().splitlines()), 1 + len(rows))
        moving = {(row["drift"], row["interval"]): row for row in rows if row["figure"] == "drift"}
        for row in moving.values():
            self.assertLessEqual(row["total_bits"], 91 if row["interval"] else 91 + 3)
        self.assertGreater(moving[0, 64]["sgcs"], moving[0, None]["sgcs"])
        self.assertLess(moving[1, 64]["sgcs"], moving[1, None]["sgcs"])

    @second_tier
    def test_the_study_of_moving_users_draws_its_figures(self):
        rows = self.study(PACES=[30.0], SPEEDS=[3.0], SUBBANDS=4, RANKS={2: [1]})
        self.assertEqual((rows[-1]["receivers"], rows[-1]["rank"]), (4, 2))
        rows = [row for row in rows if row["figure"] != "layers"]
        for name in ("cdl_sgcs.png", "cdl_sum_rate.png", "cdl_speed.png", "cdl_layers.png"):
            self.assertGreater((self.folder / name).stat().st_size, 10000)
        self.assertEqual(
            {row["period"] for row in rows if row["scheme"] == "type1"}, {1, 2, 4, 8, 16}
        )
        rows = [row for row in rows if row["period"] == 1]
        walking = {row["scheme"]: row["sgcs"] for row in rows if row["speed"] == 3}
        self.assertTrue(walking["tdc-track"] > walking["etype2:8"] > walking["type1"], walking)
        driving = {row["scheme"]: row["sgcs"] for row in rows if row["speed"] == 30}
        self.assertTrue(0.8 < driving["perfect"] < walking["perfect"], driving)

    @needs_outside_data
    def test_96_bits_in_all_beat_the_standards_252(self):
        (row,) = self.rows_of(
            "evaluate --array ura:4x4x2 --axes user,slot,subband,antenna --train 64 --codebooks 1 "
            "--scheme tdc-plus --bits 64 --statistics-bits 2048",
            OUTSIDE / "data/channels/cdl_c_4x4x2_13subbands.npy",
        )
        self.assertLessEqual(row["total_bits"], 96)
        self.assertGreater(row["sgcs"], 0.92)


if __name__ == "__main__":
    main()
