# SPDX-License-Identifier: GPL-3.0-or-later
"""The radio's small blocks, each against NumPy."""

import numpy as np
import pmt
from gnuradio import gr, tuckercb
from gnuradio.tuckercb.radio.messages import to_pdu

from support import Tap, TestCase, gaussian, main, source, tag, through


def run_bank(block, inputs, outputs, tags=(), most_items=10**6):
    graph = gr.top_block()
    for port, rows in enumerate(inputs):
        graph.connect(source(rows, () if port else tags), (block, port))
    taps = [Tap(graph, (block, port)) for port in range(outputs)]
    graph.run(most_items)
    return np.array([tap.rows for tap in taps]), taps


class qa_radio_blocks(TestCase):
    def test_the_beamformer_on_every_simd_target(self):
        self.addCleanup(tuckercb.set_simd_target, tuckercb.simd_target())
        for subbands in ([0], [-1] + [0] * 12 + [-1, 1, 1, 1] + [2] * 21):
            symbols = gaussian(self.random, 3, 700, len(subbands))
            first, second = gaussian(self.random, 2, max(subbands) + 1, 3, 11)
            tags = [
                tag(601, "beams", pmt.init_c32vector(second.size, second.ravel().tolist())),
                tag(650, "beams", pmt.init_c32vector(1, [0j])),
                tag(660, "beams"),
            ]
            expected = np.concatenate(
                [
                    np.einsum("bun,uib->nib", beams[subbands], part) * (np.array(subbands) >= 0)
                    for beams, part in ((first, symbols[:, :601]), (second, symbols[:, 601:]))
                ],
                axis=1,
            )
            for target in tuckercb.simd_targets():
                tuckercb.set_simd_target(target)
                block = tuckercb.beamformer(11, 3, subbands)
                block.set_beams(first)
                self.assert_close(run_bank(block, symbols, 11, tags)[0], expected)
                self.assertEqual(block.bad_tags(), 2)

    def test_sounding_gives_each_antennas_channel_and_the_noise(self):
        for antennas in (1, 7, 16):
            frame = tuckercb.waveform(antennas, 1)
            data = gaussian(self.random, antennas, 60 * frame.precoded_symbols, 64).astype("c8")
            sent, taps = run_bank(
                tuckercb.sounding_inserter(frame),
                data,
                antennas,
                [tag(frame.precoded_symbols, "mark")],
            )
            sent = sent.reshape(antennas, 60, frame.frame_symbols, 64)
            self.assert_same(sent[:, :, frame.sounding_symbols :].reshape(data.shape), data)
            self.assertEqual(
                list(taps[0].tags("mark")), [frame.frame_symbols + frame.sounding_symbols]
            )

            channel = gaussian(self.random, 4, antennas)
            late = np.exp(-2j * np.pi * 6.3 * (np.arange(64) - 32) / 64)
            heard = np.einsum("bn,nfsb->fsb", channel[frame.bin_subbands], sent) * late
            heard += 0.003 * gaussian(self.random, *heard.shape)
            graph = gr.top_block()
            estimator = tuckercb.channel_estimator(frame)
            graph.connect(source(heard.reshape(60, -1)), estimator)
            found, noise = Tap(graph, estimator), Tap(graph, (estimator, 1), np.float32)
            graph.run()
            self.assert_close(found.rows.mean(axis=0), channel.ravel(), 0.02)
            self.assert_close(noise.rows.mean() / 0.003**2, 1, 0.1)

    def test_the_channel_is_its_response_with_an_offset(self):
        beam, time = gaussian(self.random, 6), np.arange(3000)
        tones = np.outer(beam, np.exp(2j * np.pi * 0.11 * time))[:, :, np.newaxis]
        runs = []
        for most_items in (10**6, 13):
            channel = tuckercb.sample_channel(
                "ura:3x2",
                2,
                snr=200,
                delay_spread=1.5,
                doppler=2e-5,
                frequency_offset=0.01,
                phase_error=90,
            )
            runs.append(run_bank(channel, tones, 2, most_items=most_items)[0][:, :, 0])
        self.assert_same(runs[0], runs[1])
        for user, at in ((0, 100), (1, 100), (1, 2999)):
            gain = channel.response(user, at, [0.11])[0] @ beam
            self.assert_close(runs[0][user, at], gain * np.exp(2j * np.pi * 0.12 * at), 1e-4)
        self.assertGreater(
            abs(channel.response(1, 100, [0.11]) - channel.response(1, 2999, [0.11])).max(), 0.02
        )

    def test_the_channel_has_its_noise_power_and_delay_spread(self):
        channel = tuckercb.sample_channel(
            "ula:1", 1, snr=0, signal_power=3, delay_spread=3, doppler=1e-4
        )
        grid = np.fft.fftfreq(64).tolist()
        responses = np.array([channel.response(0, 7000 * at, grid)[:, 0] for at in range(3000)])
        profile = np.mean(abs(np.fft.ifft(responses)) ** 2, axis=0)
        self.assert_close(np.mean(abs(responses[:, :20]) ** 2), 1, 0.1)
        self.assert_close(np.cov(np.arange(64), aweights=profile, ddof=0) ** 0.5, 3, 0.3)
        channel.set_snr(10)
        self.assert_close(
            np.var(through(source(np.zeros((20000, 1), "c8")), channel).rows), 0.3, 0.01
        )

    def test_the_limiter(self):
        limiter = tuckercb.dac_limiter(1, start_time=2.25)
        tap = through(source(np.array([[0.5j], [3 + 4j], [np.nan], [-1]])), limiter)
        self.assert_close(tap.rows[:, 0], [0.5j, 0.6 + 0.8j, 0, -1])
        self.assertEqual(limiter.bad_slots(), 2)
        self.assertEqual(
            {at: pmt.to_python(value) for at, value in tap.tags("tx_time").items()}, {0: (2, 0.25)}
        )

    def test_the_scheduler_counts_what_it_cannot_use(self):
        frame = tuckercb.waveform(4, 1)
        scheduler = tuckercb.frame_scheduler(frame, tuckercb.scheme("tdc", [4], 4), frames=3)
        junk = [
            pmt.PMT_T,
            pmt.cons(pmt.PMT_T, pmt.init_u8vector(1, [0])),
            to_pdu(b"x"),
            to_pdu(b"x", user=1),
        ]
        for port, messages in (("report", junk), ("payload", junk + [to_pdu(b"x", user=0)] * 260)):
            for message in messages:
                scheduler._post(pmt.intern(port), message)
        self.assertEqual(len(through(scheduler).rows), 4 * frame.precoded_symbols)
        self.assertEqual(
            {key: count for key, count in scheduler.counts().items() if count},
            {"frames": 4, "reports_corrupt": 4, "packets_refused": 4, "packets_dropped": 4},
        )

    def test_bad_settings_are_refused(self):
        self.assert_refused(lambda: tuckercb.waveform(subbands=8), "96", "62")
        self.assert_refused(
            lambda: tuckercb.base_station(tuckercb.waveform(16), tuckercb.scheme("tdc", [8], 4)),
            "16",
            "8",
        )
        self.assert_refused(
            lambda: tuckercb.user_terminal(tuckercb.waveform(8), tuckercb.scheme("tdc", [8], 4), 2),
            "user",
        )


if __name__ == "__main__":
    main()
