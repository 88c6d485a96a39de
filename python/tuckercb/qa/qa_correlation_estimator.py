# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
from gnuradio import tuckercb

from support import TestCase, gaussian, main, source, tag, through


def mean_outer(rows, forgetting=1.0):
    weights = forgetting ** np.arange(len(rows))[::-1]
    outers = [np.outer(row, row.conj()) for row in rows.astype(complex)]
    return np.average(outers, axis=0, weights=weights)


class qa_correlation_estimator(TestCase):
    def setUp(self):
        super().setUp()
        self.rows = gaussian(self.random, 700, 5).astype(np.complex64)

    def estimates(self, tags=(), **settings):
        self.block = tuckercb.correlation_estimator(5, **settings)
        tap = through(source(self.rows, tags), self.block)
        self.assert_same(tap.rows, self.rows)
        return tap.correlations()

    def test_a_window_holds_the_slots_before_the_tag(self):
        for window in (3, 300):
            found = self.estimates(window=window, interval=170)
            self.assertEqual(list(found), [170, 340, 510, 680])
            for slot, estimate in found.items():
                self.assert_close(estimate, mean_outer(self.rows[:slot][-window:]))

    def test_forgetting(self):
        found = self.estimates(forgetting=0.98, interval=300)
        self.assertEqual(list(found), [300, 600])
        for slot, estimate in found.items():
            self.assert_close(estimate, mean_outer(self.rows[:slot], 0.98))

    def test_a_drop_starts_afresh_and_hold_holds(self):
        found = self.estimates([tag(0, "drop"), tag(250, "drop")], interval=100, hold=True)
        self.assertEqual(list(found), [100, 250, 350])
        self.assert_same(found[250], np.eye(5))
        self.assert_close(found[350], mean_outer(self.rows[250:350]))

    def test_loading(self):
        plain = mean_outer(self.rows[398:400])
        found = self.estimates(window=2, interval=400, loading=0.1)[400]
        self.assert_close(found, plain + 0.1 * np.trace(plain) / 5 * np.eye(5))

    def test_bad_slots_and_foreign_correlations_stay_out(self):
        self.rows[[3, 9], 2] = np.nan, np.inf
        self.rows[20] = 0
        found = self.estimates([tag(5, "correlation", np.eye(5))], window=1000, interval=600)
        self.assertEqual(list(found), [600])
        self.assert_close(found[600], mean_outer(np.delete(self.rows[:600], [3, 9, 20], axis=0)))
        self.assertEqual(self.block.bad_slots(), 3)

    def test_a_huge_slot_leaves_no_trace_once_out_of_the_window(self):
        self.rows[10] *= 1e30
        self.assert_close(
            self.estimates(window=50, interval=50)[100], mean_outer(self.rows[50:100])
        )

    def test_bad_settings_are_refused(self):
        make = tuckercb.correlation_estimator
        self.assert_refused(lambda: make(0), "antennas", "0")
        self.assert_refused(lambda: make(4, forgetting=1.5), "1.5")
        self.assert_refused(lambda: make(4, interval=0), "interval")
        self.assert_refused(lambda: make(1024, window=10**6), "2^26")


if __name__ == "__main__":
    main()
