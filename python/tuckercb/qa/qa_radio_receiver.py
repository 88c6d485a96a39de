# SPDX-License-Identifier: GPL-3.0-or-later
"""A user terminal on recorded samples."""

import numpy as np
import pmt
from gnuradio import tuckercb
from gnuradio.tuckercb.radio.messages import from_pdu
from gnuradio.tuckercb.studies.radio_loop import RadioLoop

from support import Tap, TestCase, hear, main, tag


class qa_recorded(TestCase):
    """One run of the loop is recorded, and user 0 then hears it again in other ways."""

    @classmethod
    def setUpClass(cls):
        cls.frame, cls.scheme = tuckercb.waveform(4, 2), tuckercb.scheme("tdc-plus", [4], 24)
        loop = RadioLoop("ula:4", cls.frame, cls.scheme, 200, frequency_offset=0.002, seed=5)
        tap = Tap(loop, loop.channel)
        loop.run()
        cls.samples, cls.limited = tap.rows, loop.station.limiter.bad_slots()

    def hear(self, samples, tags=(), most_items=10**6, frame=None):
        terminal = tuckercb.user_terminal(frame or self.frame, self.scheme)
        self.points, heard = hear(terminal, samples, tags, most_items)
        self.packets = {facts["slot"]: data for facts, data in map(from_pdu, heard["payload"])}
        return [pmt.to_python(message)["slot"] for message in heard["quality"]]

    def test_every_frame_is_found_and_no_sample_is_limited(self):
        self.assertEqual(self.hear(self.samples)[:200], list(range(200)))
        self.assertEqual(self.limited, 0)
        points = self.points.rows.reshape(-1, 16 * 48)[list(self.packets)]
        self.assertGreater(len(points), 50)
        self.assert_close(np.mean(abs(abs(points.view(np.float32)) - 0.5**0.5)), 0, 0.1)

    def test_scale_and_scheduling_change_no_packet(self):
        self.hear(self.samples)
        expected = self.packets
        for gain, most_items in ((1e-4, 10**6), (3e4, 10**6), (1, 100)):
            self.hear(self.samples * np.float32(gain), most_items=most_items)
            self.assertEqual(self.packets, expected)

    def test_a_gap_costs_at_most_two_frames(self):
        self.hear(self.samples)
        expected, size = self.packets, self.frame.frame_samples
        for start, length in (
            (150 * size + 120, 7),
            (150 * size + 700, 1500),
            (151 * size - 40, 90),
        ):
            cut = np.delete(self.samples, slice(start, start + length), axis=0)
            slots = self.hear(cut, [tag(0, "rx_time"), tag(start, "rx_time")])
            lost = set(range(200)) - set(slots)
            self.assertTrue(lost and lost <= {150, 151}, lost)
            self.assertEqual(
                self.packets, {slot: expected[slot] for slot in expected.keys() - lost}
            )

    def test_bad_samples_cost_only_their_frames(self):
        size = self.frame.frame_samples
        self.hear(self.samples)
        expected, broken = self.packets, self.samples.copy()
        broken[[120 * size + 30, 130 * size + 300, 140 * size + 1000]] = [
            [np.nan],
            [np.inf],
            [1e30],
        ]
        self.hear(broken)
        self.assertLessEqual(expected.keys() - self.packets.keys(), {120, 130, 140})
        self.assertTrue(np.isfinite(self.points.rows).all())

    def test_a_large_offset_and_dc_change_no_packet(self):
        self.hear(self.samples)
        expected, time = self.packets, np.arange(len(self.samples))[:, np.newaxis]
        for subcarriers in (-6.9, 3, 6):
            turned = self.samples * np.exp(2j * np.pi * subcarriers / 64 * time)
            self.hear(turned + 3 * self.frame.signal_power**0.5)
            self.assertEqual(self.packets, expected)

    def test_noise_silence_and_other_waveforms_give_no_frame(self):
        noise = self.random.standard_normal((50000, 2), np.float32).view(np.complex64)
        self.assertEqual(self.hear(np.vstack([noise, 0 * noise, 0 * noise + 1])), [])
        self.assertEqual(self.hear(self.samples, frame=tuckercb.waveform(4, 3)), [])


if __name__ == "__main__":
    main()
