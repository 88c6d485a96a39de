# SPDX-License-Identifier: GPL-3.0-or-later
import itertools

import numpy as np
from gnuradio import gr, tuckercb

from support import Tap, TestCase, gaussian, main, source, unit


def scheduled(channels, snr, **settings):
    """Each user's beams, with perfect knowledge. The axes are user, slot and antenna."""
    users, _, antennas = channels.shape
    graph, scheduler = gr.top_block(), tuckercb.user_scheduler(antennas, users, snr, **settings)
    for user, rows in enumerate(channels):
        given, quality = source(rows), tuckercb.channel_quality(antennas)
        graph.connect(given, (scheduler, user))
        graph.connect(given, quality, (scheduler, users + user))
        graph.connect(given, (quality, 1))
    taps = [Tap(graph, (scheduler, user)) for user in range(users)]
    graph.run()
    return np.array([tap.rows for tap in taps])


def rates(channels, beams, snr):
    gains = abs(channels @ beams.T) ** 2
    noise = beams.any(axis=1).sum() / 10 ** (snr / 10)
    return np.log2(1 + gains.diagonal() / (gains.sum(1) - gains.diagonal() + noise))


def best_rate(channels, snr):
    return max(
        rates(own, unit(np.linalg.pinv(own).T), snr).sum()
        for count in range(1, channels.shape[1] + 1)
        for own in map(np.array, itertools.combinations(channels, count))
    )


class qa_scheduler(TestCase):
    def test_it_comes_near_an_exhaustive_choice(self):
        for users, antennas, snr in ((6, 3, 15), (7, 4, 5), (4, 2, 20)):
            channels = gaussian(self.random, users, 60, antennas)
            beams = scheduled(channels, snr, memory=1e9)  # All weights stay equal.
            ratios = [
                rates(channels[:, slot], beams[:, slot], snr).sum()
                / best_rate(channels[:, slot], snr)
                for slot in range(60)
            ]
            self.assertTrue(0.98 < np.mean(ratios) and max(ratios) < 1.0001, np.mean(ratios))

    def test_twins_take_turns_and_a_weak_user_gets_its_share(self):
        still = np.array([[1, 1], [0.1, 0.1], [1, -1], [0, 0]], complex)
        served = scheduled(still[:, np.newaxis].repeat(400, 1), 30).any(axis=2)
        self.assertFalse((served[0] & served[1]).any())
        self.assert_close(served.mean(axis=1), [0.5, 0.5, 1, 0], 0.06)
        self.assertEqual(scheduled(still[:, np.newaxis], 30, most_served=1).any(axis=2).sum(), 1)

    def test_a_pool_gives_more_rate_and_a_percentile(self):
        line = "simulate --array ula:4 --angles physical --scheme tdc-plus --bits 8 --drops 4"
        (plain,), (pooled,) = self.rows_of(line), self.rows_of(line, "--pool", 10)
        self.assertGreater(pooled["sum_rate"], 1.5 * plain["sum_rate"])
        self.assert_close(10 * pooled["user_rate"], pooled["sum_rate"])
        self.assertTrue(0.3 * pooled["user_rate"] < pooled["user_rate_p5"] < pooled["user_rate"])


if __name__ == "__main__":
    main()
