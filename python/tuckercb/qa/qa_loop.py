# SPDX-License-Identifier: GPL-3.0-or-later
"""The plain loop, the kernels called from Python and the flowgraph are one link."""

import warnings

import numpy as np
from gnuradio import blocks, gr, tuckercb
from gnuradio.tuckercb import kernel
from gnuradio.tuckercb.blocks.all_users import serve
from gnuradio.tuckercb.scheme import Caveat

import toy_schemes  # noqa: F401
from support import Tap, TestCase, main

USERS, SLOTS, DELAY, SNR = 3, 40, 1, 15.0
MODEL = {"channel": "cdl-c", "speed": 10.0, "estimation_snr": 20.0, "seed": 4}
UE = {"window": 16, "interval": 8, "ahead": 1, "loss": 0.2, "ack_delay": 2, "seed": 4}
NAMES = [line.name for line in tuckercb.schemes()]


def flowgraph(scheme, layout, pool):
    """Each user's reports (slots, bytes), and the sum rate in each slot."""
    graph, size = gr.top_block(), scheme.item_length * gr.sizeof_gr_complex
    truths, directions, qualities, reports = [], [], [], []
    for user in range(USERS):
        source = tuckercb.channel_source(layout, user=user, **MODEL)
        truth, measured = blocks.head(size, SLOTS), blocks.head(size, SLOTS)
        end = tuckercb.feedback_user(scheme, user=user, **{**UE, "ahead": 0})
        forecast, direction = tuckercb.predictor(scheme), tuckercb.codebook_dequantizer(scheme)
        graph.connect((source, 1), truth)
        graph.connect(source, measured, forecast, end, direction)
        if pool:
            qualities.append(tuckercb.channel_quality(scheme))
            graph.connect(forecast, qualities[-1])
            graph.connect(direction, (qualities[-1], 1))
        truths.append(truth)
        directions.append(direction)
        reports.append(Tap(graph, end, np.uint8))
    former = (
        tuckercb.user_scheduler(scheme, USERS, most_served=2, snr=SNR)
        if pool
        else tuckercb.zf_precoder(scheme, USERS)
    )
    for user, quality in enumerate(qualities):
        graph.connect(quality, (former, USERS + user))
    meter = tuckercb.link_meter(scheme, USERS, SNR, DELAY)
    serve(graph, former, [meter], truths, directions)
    rates = Tap(graph, meter, np.float32)
    graph.run()
    return np.array([tap.rows for tap in reports]), rates.rows[:, 0]


class qa_loop(TestCase):
    def compare(self, name, layout, pool=False, **options):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Caveat)
            bits = 48 if name.startswith("tdc-") else 6 * options.get("layers", 1)
            scheme = tuckercb.scheme(name, layout, bits, 4, **options)
        reports, sum_rates = flowgraph(scheme, layout, pool)

        drawn = [kernel.channel(layout, user=user, **MODEL).draw(SLOTS) for user in range(USERS)]
        truth, measured = map(np.array, zip(*drawn))
        downlink = {"users": 2 if pool else USERS, "snr": SNR, "schedules": pool}
        link = kernel.link(scheme, USERS, [downlink], DELAY, sends_cqi=pool, **UE)
        cuts = (slice(0, 13), slice(13, SLOTS))
        rates = np.concatenate([link.run(truth[:, c], measured[:, c])["rate"] for c in cuts])
        self.assert_close(rates[DELAY:, 0].sum(-1), sum_rates[DELAY:], 1e-4)
        self.assertGreater(sum_rates[DELAY:].mean(), 0.5)

        ues = [kernel.ue(scheme, user=user, sends_cqi=pool, **UE) for user in range(USERS)]
        gnb = kernel.gnb(scheme, USERS, SNR, most_served=2 if pool else None)
        meter = kernel.meter(scheme, USERS, SNR, DELAY)
        for slot in range(SLOTS):
            sent = [ue.step(channel) for ue, channel in zip(ues, measured[:, slot])]
            between = bytes(scheme.report_bytes if slot % scheme.period else 0)
            payloads = [one.payload + between for one in sent]
            self.assertEqual(payloads, list(map(bytes, reports[:, slot])))
            beams = gnb.step(sent)
            meter.measure(truth[:, slot], beams, gnb.directions())
        self.assert_close(meter.mean().sum_rate, sum_rates[DELAY:].mean(), 1e-4)

    def test_every_scheme(self):
        self.assertGreater(len(NAMES), 12)
        for name in NAMES:
            with self.subTest(name):
                self.compare(name, tuckercb.layout("ura:2x2x2", 4))

    def test_layers_and_a_pool(self):
        for name in ("perfect", "tdc", "tdc-plus", "tdc-track", "tdc-auto", "etype2"):
            with self.subTest(name):
                self.compare(name, tuckercb.layout("ura:2x2x2", 4, 2), True, layers=2)

    def test_a_scheme_with_its_own_period(self):
        items = tuckercb.layout("ura:2x2x2", 4, 2)
        self.compare("etype2-doppler:3", items, period=3, ahead=1, layers=2)
        self.compare("etype2-doppler:3", items, True, period=3)
        self.compare("tdc-auto", items, period=3, ahead=1, layers=2)

    def test_the_stations_kernels_alone(self):
        layout = tuckercb.layout("ula:4", 2)
        H = np.array([kernel.channel(layout, user=user).draw(1)[0][0] for user in range(3)])
        beams = kernel.precoder(layout, 3).beams(H).reshape(3, 2, 4)
        gains = abs(np.einsum("usa,vsa->suv", H.reshape(3, 2, 4), beams))
        self.assert_close(gains * (1 - np.eye(3)), 0, 2e-3)
        cqi = np.array([kernel.cqi(layout, h, h) for h in H])
        served = kernel.scheduler(layout, 3, most_served=1).beams(H, cqi, 10).any(axis=1)
        self.assert_same(served, cqi[:, 0] == cqi.max())
        self.assert_refused(lambda: kernel.precoder(layout, 2).beams(H), "(2, 8)", "(3, 8)")
        self.assertRaisesRegex(TypeError, "no setting sped", kernel.channel, layout, sped=3)


if __name__ == "__main__":
    main()
