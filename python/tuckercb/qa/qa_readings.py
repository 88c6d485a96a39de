# SPDX-License-Identifier: GPL-3.0-or-later
"""What --axes can say of a file: drops, layers, polar parts, tones left out, several files."""

import numpy as np
import pmt
from gnuradio import tuckercb

from support import TestCase, gaussian, main, through


class qa_drops(TestCase):
    def setUp(self):
        super().setUp()
        gains = np.arange(1, 7).reshape(6, 1, 1, 1, 1)
        #: As (drop, user, slot, subband, antenna).
        self.H = (gaussian(self.random, 6, 2, 5, 3, 4) * gains).astype("c8")

    def test_drops_follow_each_other_wherever_their_axis_is(self):
        H = self.H
        for values, axes in (
            (H, "drop,user,slot,subband,antenna"),
            (H.T, "antenna,subband,slot,user,drop"),
            (H.swapaxes(0, 1).reshape(2, 30, 3, 4), "user,drop=6*slot,subband,antenna"),
            (np.moveaxis(H, 0, 2).reshape(2, 30, 3, 4), "user,slot=5*drop,subband,antenna"),
            (H.reshape(2, 3, 2, 5, 3, 4), "drop,drop,user,slot,subband,antenna"),
            (H.transpose(0, 1, 4, 2, 3).reshape(6, 2, 1, 1, 4, 5, 3), "sionna"),
        ):
            with self.subTest(axes):
                recording = tuckercb.load_channels(values, "ula:4", axes)
                self.assertEqual((recording.drops, recording.slots), (6, 30))
                self.assertRegex(recording.reading, "6 drops.*5 slots a drop|5 slots a drop.*6 d")
                series = H.swapaxes(0, 1).reshape(2, 30, 3, 4)
                self.assert_same(np.asarray(recording), series)
                self.assert_same(recording.read(1, 3, 17), series[1, 3:17].reshape(14, 12))
                self.assert_same(np.asarray(recording.drop(4)), H[4])

    def test_a_drop_has_its_own_gain_and_keeps_subbands_out(self):
        whole = tuckercb.load_channels(self.H, 4, "drop,user,slot,subband,antenna")
        whole = whole.without_subbands([1])
        whole.unit_gain(1)
        one, expected = whole.drop(5), self.H[5][:, :, [0, 2]]
        self.assertEqual((one.drops, one.slots), (1, 5))
        self.assert_same(np.asarray(one), expected)
        self.assert_close(one.unit_gain(1), np.mean(abs(expected[1]) ** 2) ** -0.5)
        self.assert_refused(lambda: whole.drop(6), "drop is 6", "0 to 5")

    def test_a_batch_of_single_time_steps_is_one_series(self):
        values = self.H[:, :, 0].swapaxes(2, 3).reshape(6, 2, 1, 1, 4, 1, 3)
        recording = tuckercb.load_channels(values, "ula:4", "sionna")
        self.assertEqual((recording.drops, recording.slots), (1, 6))
        self.assert_same(np.asarray(recording.drop(0)), self.H[:, :, 0].swapaxes(0, 1))
        self.assertEqual(through(tuckercb.recording_source(recording, 4)).tags("drop"), {})

    def test_the_source_tags_and_scales_each_drop(self):
        recording = tuckercb.load_channels(self.H, 4, "drop,user,slot,subband,antenna")
        recording.chunk_slots = 4
        own = self.H[:, 1]
        expected = own / np.sqrt(np.mean(abs(own) ** 2, (1, 2, 3), keepdims=True))
        for subbands, items in ((3, 5), (1, 15)):
            made = tuckercb.recording_source(recording, 4, 1, subbands=subbands, repeat=True)
            tap = through(made, slots=7 * items)
            tags = {at: pmt.to_uint64(value) for at, value in tap.tags("drop").items()}
            self.assertEqual(tags, {drop * items: drop % 6 for drop in range(7)})
            self.assert_close(tap.rows[: 6 * items].ravel(), expected.ravel())

    def test_an_array_may_stand_for_a_file(self):
        rows = self.H[0, 0, :, 0]
        for values in (rows.tolist(), np.stack([rows.real, rows.imag], 2)):
            self.assert_same(tuckercb.load_channels(values, 4).read(0), rows)
        masked = np.ma.masked_equal(rows, rows[2, 1])
        self.assertEqual(tuckercb.load_channels(masked, 4).gaps(0), 1)
        self.assert_refused(lambda: tuckercb.load_channels(rows, 8), "the array: ", "8 antennas")


if __name__ == "__main__":
    main()
