# SPDX-License-Identifier: GPL-3.0-or-later
"""The conventions behind the figures, each against a closed form or a plain loop."""

import numpy as np
from gnuradio import gr, tuckercb

from support import TestCase, gaussian, main, similarity, source, through, unit


def metered(channels, beams, directions, **settings):
    """Each is (users, slots, antennas)."""
    graph, meter = gr.top_block(), tuckercb.link_meter(channels.shape[2], len(channels), **settings)
    for port, rows in enumerate([*channels, *beams, *directions]):
        graph.connect(source(rows), (meter, port))
    graph.run()
    return meter


class qa_meter(TestCase):
    def test_a_gap_in_the_input_is_no_lost_report(self):
        channels = np.tile(gaussian(self.random, 4), (1, 100, 1))
        directions = unit(channels)
        directions[0, 9::10], channels[0, 9::10] = 0, np.nan
        meter = metered(channels, directions.conj(), directions, delay=3)
        self.assert_close(meter.sgcs(), 1)
        self.assertEqual((meter.scored_slots(), meter.bad_slots()), (100 - 3 - 10 - 9, 10))

    def test_a_lost_report_on_a_good_channel_scores_nothing(self):
        channels = np.tile(gaussian(self.random, 4), (1, 103, 1))
        directions = unit(channels)
        directions[0, 9::10] = 0
        self.assert_close(metered(channels, directions.conj(), directions, delay=3).sgcs(), 0.9)

    def test_the_users_that_are_served_share_the_power(self):
        channels = gaussian(self.random, 4, 50, 8)
        beams = unit(channels).conj()
        beams[1:] = 0
        rate = np.log2(1 + 10 * np.sum(abs(channels[0]) ** 2, axis=1)).mean()
        self.assert_close(metered(channels, beams, channels, snr=10).sum_rate(), rate, 1e-4)


class qa_statistics(TestCase):
    def test_wideband_rc_and_tdc_learn_the_channel_with_its_delays(self):
        wide = tuckercb.channel_source("ura:2x2", subbands=4, delay_spread=3e-7, spread=10)
        channels = through(wide, slots=400).rows
        correlation = channels[:200].T.astype(complex) @ channels[:200].conj()
        for name in ("rc", "tdc"):
            scheme = tuckercb.scheme(name, [2, 2, 1, 4], 10)
            book = scheme.codebook(correlation)
            expected = book.decode(book.encode(channels[200:]))
            streamed = through(
                source(channels),
                tuckercb.feedback_user(scheme, window=200, interval=200),
                tuckercb.codebook_dequantizer(scheme),
            ).rows[200:]
            learnt = scheme.codebook(snapshots=channels[:200])
            for found in (streamed, learnt.decode(learnt.encode(channels[200:]))):
                self.assert_close(
                    similarity(channels[200:], found).mean(),
                    similarity(channels[200:], expected).mean(),
                    0.01,
                )


class qa_results(TestCase):
    def test_total_bits_spreads_an_update_over_its_interval(self):
        line = "simulate --array ura:4x4 --users 1 --bits 8 --statistics-bits 400 --drops 1"
        for flags, interval in (("--slots 10", 256), ("--slots 300", 256), ("--interval 32", 32)):
            (row,) = self.rows_of(f"{line} {flags}")
            self.assertGreater(row["statistics_bits"], 200)
            self.assert_close(row["total_bits"], 8 + row["statistics_bits"] / interval)

    def test_runs_that_cannot_differ_have_no_interval(self):
        path = self.folder / "channels.npy"
        np.save(path, gaussian(self.random, 1500, 4))
        fixed, drawn = self.rows_of(
            "evaluate --array ula:4 --bits 4 --train 0 --scheme dft,rc", path
        )
        self.assertEqual((fixed["sum_rate_ci95"], fixed["sgcs_ci95"]), (None, None))
        self.assertGreater(drawn["sum_rate_ci95"], 0)


if __name__ == "__main__":
    main()
