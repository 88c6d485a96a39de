# SPDX-License-Identifier: GPL-3.0-or-later
"""Users with several antennas, from the source to the meter."""

import itertools
import pickle

import numpy as np
from gnuradio import gr, tuckercb
from scipy.special import j0

import toy_schemes
from support import (
    OUTSIDE,
    Tap,
    TestCase,
    flat,
    main,
    needs_outside_data,
    similarity,
    source,
    through,
    unit,
)

LAYOUT = tuckercb.layout("ura:4x2x2", 5, 4)
#: TS 38.214 Table 5.2.2.1-3, in bit/s/Hz.
CQI_RATES = [0.1523, 0.377, 0.877, 1.4766, 1.9141, 2.4063, 2.7305, 3.3223, 3.9023, 4.5234]
CQI_RATES += [5.1152, 5.5547, 6.2266, 6.9141, 7.4063]


def channels(slots, layout=LAYOUT, **settings):
    return through(tuckercb.channel_source(layout, channel="cdl-c", **settings), slots=slots).rows


def matrices(items, layout=LAYOUT):
    """As (slot, subband, receiver or layer, antenna)."""
    return items.reshape(len(items), -1, layout.subbands, layout.antennas).swapaxes(1, 2)


def captured(H, F):
    space = np.linalg.qr(F.conj().swapaxes(-1, -2))[0]
    powers = np.linalg.svd(H, compute_uv=False)[..., : F.shape[-2]] ** 2
    return np.linalg.norm(H @ space, axis=(-1, -2)) ** 2 / powers.sum(-1)


def mmse_rates(gains, noise):
    """Of each column, by the receiver's own weights."""
    weights = np.linalg.solve(gains @ gains.conj().T + noise * np.eye(len(gains)), gains)
    powers = abs(weights.conj().T @ gains) ** 2
    rest = powers.sum(1) - powers.diagonal() + noise * np.linalg.norm(weights, axis=0) ** 2
    return np.log2(1 + powers.diagonal() / rest)


def round_trip(scheme, items):
    return scheme.decoder().decode(scheme.encoder().encode(items))


class qa_source(TestCase):
    def test_the_antennas_have_equal_power_and_the_correlation_of_their_spacing(self):
        layout = tuckercb.layout("ula:2", 1, 4)
        made = tuckercb.channel_source(layout, channel="cdl-d", drop_slots=1)
        H = layout.view(through(made, slots=3000).rows)[:, :, 0, 0]
        R = H.T @ H.conj() / len(H)
        # The user faces any way, and nine tenths of CDL-D come from a zenith angle of 81.5.
        self.assert_close(R[0], j0(np.pi * np.arange(4) * np.sin(np.radians(81.5))), 0.04)
        self.assert_close(R.diagonal(), 1, 0.04)

    def test_a_line_of_sight_has_two_strong_modes_by_polarization(self):
        made = tuckercb.channel_source(LAYOUT, channel="cdl-d", drop_slots=1)
        H = matrices(through(made, slots=50).rows)
        powers = (np.linalg.svd(H, compute_uv=False) ** 2).mean((0, 1))
        self.assertGreater(powers[1], 0.5 * powers[0])
        self.assertLess(powers[2], 0.1 * powers[1])


class qa_schemes(TestCase):
    def test_perfect_gives_the_singular_vectors(self):
        items = channels(6)
        modes = np.linalg.svd(matrices(items))[2]
        for layers in (1, 2, 3, 4):
            found = round_trip(tuckercb.scheme("perfect", LAYOUT, layers=layers), items)
            self.assert_close(similarity(matrices(found), modes[:, :, :layers]), 1, 1e-4)

    def test_the_layers_of_dead_antennas_leave_the_others_alone(self):
        items = LAYOUT.view(channels(3)) * np.array([0, 1, 0, 1])[:, np.newaxis, np.newaxis]
        found = round_trip(tuckercb.scheme("perfect", LAYOUT, layers=4), flat(items))
        rows = unit(matrices(found))
        self.assert_close(rows @ rows.conj().swapaxes(-1, -2) - np.eye(4), 0, 1e-4)

    def test_a_plugin_gets_the_wideband_modes(self):
        items = channels(6)
        found = round_trip(tuckercb.scheme("raw", LAYOUT, layers=2), items)
        modes = np.linalg.svd(items.reshape(6, 4, -1), full_matrices=False)[2]
        self.assert_close(similarity(found.reshape(6, 2, -1), modes[:, :2]), 1, 1e-4)

    def test_every_scheme_has_layers_whatever_the_calls(self):
        items = channels(24, speed=3)
        built_in = [line for line in tuckercb.schemes() if not line.plugin]
        for line, layers in itertools.product(built_in, (2, "auto:2")):
            with self.subTest((line.name, layers)):
                bits = 96 if line.wideband else 16
                scheme = tuckercb.scheme(line.name, LAYOUT, bits, layers=layers)
                copy = pickle.loads(pickle.dumps(scheme))
                one, other, station = scheme.encoder(), copy.encoder(), scheme.decoder()
                if scheme.statistics_numbers:
                    message = scheme.statistics(snapshots=items)
                    for end in (one, other, station):
                        end.set_statistics(message)
                reports = one.encode(items)
                self.assert_same([other.encode(item) for item in items], reports)
                if not line.own_bits:
                    self.assertLessEqual(scheme.bits_per_report, bits)
                # Random directions would capture an eighth.
                found = matrices(station.decode(reports))[:, :, : min(map(scheme.rank, reports))]
                self.assertGreater(captured(matrices(items), found).mean(), 0.2)

    def test_the_chosen_rank_and_quality_are_those_of_the_highest_rate(self):
        items, ranks = channels(12, drop_slots=1), set()
        for snr in (-20, -5, 10, 30):
            scheme = tuckercb.scheme("perfect", LAYOUT, layers="auto", rank_snr=snr)
            for H, report in zip(matrices(items), scheme.encoder().encode(items)):
                powers = np.linalg.svd(H, compute_uv=False) ** 2 * 10 ** (snr / 10)
                rates = [np.log2(1 + powers[:, :n] / n).sum(1).mean() for n in (1, 2, 3, 4)]
                rank = np.argmax(rates) + 1
                cqi = np.searchsorted(CQI_RATES, max(rates) / rank)
                self.assertEqual((scheme.rank(report), scheme.cqi(report)), (rank, cqi))
                ranks.add(rank)
        self.assertEqual(ranks, {1, 2, 3, 4})

    def test_layers_with_memory_stay_in_step_under_loss_and_changes_of_rank(self):
        items = channels(200, speed=3) * np.repeat([1, 0.03, 1, 0.03, 1], 40)[:, np.newaxis]
        scheme = tuckercb.scheme("tdc-track", LAYOUT, 160, layers="auto:2", rank_snr=0)
        found = through(
            source(items.astype("c8")),
            tuckercb.codebook_quantizer(scheme, loss=0.1, ack_delay=2),
            tuckercb.codebook_dequantizer(scheme),
        ).rows
        H, F = matrices(items), matrices(found)
        self.assertFalse(F[50:80, :, 1].any())
        self.assertGreater(captured(H[180:], F[180:]).mean(), 0.9)

    @needs_outside_data
    def test_tdc_track_captures_two_layers_with_128_bits(self):
        scheme = tuckercb.scheme("tdc-track", [8, 2, 2, 13], 128, receivers=4, layers=2)
        self.assertEqual(scheme.report_bytes, 16)
        shares = [
            captured(H, matrices(round_trip(scheme, flat(H.swapaxes(1, 2))), scheme))[[39, 43, 47]]
            for H in np.load(OUTSIDE / "data/channels/uma_4rx_walk.npy")
        ]
        self.assertGreater(np.mean(shares), 0.95)

    def test_tdc_track_captures_two_layers_of_the_models_channel(self):
        scheme = tuckercb.scheme("tdc-track", LAYOUT, 128, layers=2)
        items = channels(48, speed=3)
        shares = captured(matrices(items), matrices(round_trip(scheme, items)))
        self.assertGreater(shares[39:].mean(), 0.95)

    def test_a_layers_share_is_named_when_it_is_the_cause_in_any_words(self):
        @tuckercb.register_scheme("fussy", pilot_bits=0)
        class Fussy(tuckercb.coder):
            encode = decode = print

            @classmethod
            def report_bits(cls, scheme):
                if scheme.options["pilot_bits"] or scheme.bits < 16:
                    raise ValueError("no pilot_bits" if scheme.bits >= 16 else "too small")
                return scheme.bits

        for bits, pilots, is_cause in ((24, 0, True), (64, 1, False)):
            with self.assertRaises(ValueError) as caught:
                tuckercb.scheme("fussy", LAYOUT, bits, layers=2, pilot_bits=pilots)
            self.assertEqual(f"share of {bits} bits" in str(caught.exception), is_cause)

    def test_refusals(self):
        make = tuckercb.scheme
        self.assert_refused(
            lambda: make("tdc", [4], receivers=2, layers=3), "layers is 3", "receivers is 2"
        )
        self.assert_refused(lambda: make("tdc", [4], layers=2), "layers is 2", "receivers is 1")
        self.assert_refused(lambda: make("tdc", [4], receivers=5), "receivers", "5", "4")
        self.assert_refused(lambda: make("tdc", LAYOUT, layers="best"), "auto")
        self.assert_refused(lambda: make("tdc", LAYOUT, rank_snr=3), "auto")
        self.assert_refused(lambda: make("tdc-track", LAYOUT, 32, layers=4), "share", "32")
        self.assert_refused(
            lambda: tuckercb.link_meter(4, 1, layers=2), "layers is 2", "receivers is 1"
        )
        layered, frame = make("tdc", [4], receivers=2), tuckercb.waveform(4, 1)
        for block in (tuckercb.base_station, tuckercb.user_terminal):
            self.assert_refused(lambda: block(frame, layered), "IQ", "one antenna")
        self.assert_mistake("simulate --layers 2", "layers is 2", "receivers is 1")
        self.assert_mistake("radio --receivers 2", "IQ", "one antenna")


class qa_station(TestCase):
    def serve(self, scheme, users, snr):
        items = [channels(5, user=user, drop_slots=1) for user in range(users)]
        directions = [round_trip(scheme, own) for own in items]
        graph, precoder = gr.top_block(), tuckercb.zf_precoder(scheme, users)
        meter = tuckercb.link_meter(scheme, users, snr)
        tuckercb.blocks.all_users.serve(
            graph, precoder, [meter], list(map(source, items)), list(map(source, directions))
        )
        taps = [Tap(graph, (precoder, user)) for user in range(users)]
        graph.run()
        beams = [tap.rows for tap in taps]
        return meter, *(np.array(list(map(matrices, one))) for one in (items, directions, beams))

    def test_the_meter_is_a_plain_model_below_the_log_determinant(self):
        for name, layers in (("etype2:2", 2), ("type1", 3), ("perfect", 1)):
            meter, H, F, B = self.serve(tuckercb.scheme(name, LAYOUT, layers=layers), 3, 12)
            noise, rates, bounds = 3 * layers / 10**1.2, np.zeros((3, 5, 5)), np.zeros((3, 5, 5))
            for user, slot, band in np.ndindex(3, 5, 5):
                gains = H[user, slot, band] @ B[:, slot, band].reshape(-1, 16).T.astype(complex)
                own = np.arange(3 * layers) // layers == user
                rates[user, slot, band] = mmse_rates(gains, noise)[own].sum()
                whole, rest = (
                    np.linalg.slogdet(noise * np.eye(4) + part @ part.conj().T)[1]
                    for part in (gains, gains[:, ~own])
                )
                bounds[user, slot, band] = (whole - rest) / np.log(2)
            self.assert_close(meter.rates(), rates.mean((1, 2)), 1e-4)
            slack = bounds.mean((1, 2)) - meter.rates()
            self.assertTrue((slack > 1e-3).all() if layers > 1 else (abs(slack) < 1e-4).all())
            self.assert_close(meter.captured(), captured(H, F).mean((1, 2)), 1e-4)
            modes = np.linalg.svd(H)[2][..., :layers, :]
            self.assert_close(meter.layer_sgcs(), similarity(modes, F).mean((1, 2)), 1e-4)

    def test_zero_forcing_parts_all_layers(self):
        _, _, F, B = self.serve(tuckercb.scheme("etype2:4", LAYOUT, layers=2), 3, 10)
        rows, beams = (np.moveaxis(one, 0, 2).reshape(25, 6, 16) for one in (F, B))
        self.assert_close(similarity(beams, np.linalg.pinv(rows).swapaxes(1, 2)), 1, 1e-4)

    def test_one_user_with_perfect_layers_reaches_the_log_determinant(self):
        meter, H, _, _ = self.serve(tuckercb.scheme("perfect", LAYOUT, layers=4), 1, 10)
        gram = H @ H.conj().swapaxes(-1, -2)
        bound = np.linalg.slogdet(np.eye(4) + 10 / 4 * gram)[1].mean() / np.log(2)
        self.assert_close(meter.sum_rate(), bound, 1e-3)

    def test_the_scheduler_leaves_out_a_layer_that_does_not_pay(self):
        layout = tuckercb.layout(4, 1, 2)
        for weak, served in ((1, 2), (0.02, 1)):
            H = np.tile(np.array([[2, 0, 0, 0, 0, 2 * weak, 0, 0]], "c8"), (3, 1))
            F = flat(unit(H.reshape(3, 2, 4)))
            graph, quality = gr.top_block(), tuckercb.channel_quality(layout)
            scheduler = tuckercb.user_scheduler(layout, 1, 10)
            graph.connect(source(H), quality, (scheduler, 1))
            for port in ((quality, 1), scheduler):
                graph.connect(source(F), port)
            beams = Tap(graph, scheduler)
            graph.run()
            self.assertEqual(beams.rows.reshape(3, 2, 4).any(2).sum(1).tolist(), [served] * 3)


class qa_commands(TestCase):
    def test_saved_channels_evaluate_to_what_was_simulated(self):
        path = self.folder / "a.sigmf-meta"
        both = "--array ura:2x2x2 --users 2 --scheme perfect,type1 --layers 2 "
        simulated = self.rows_of(
            f"simulate {both} --channel cdl-c --subbands 6 --receivers 4 --drops 1 --slots 30 "
            "--save-channels",
            path,
        )
        recording = tuckercb.load_channels(path)
        self.assertEqual(np.shape(recording), (2, 30, 4, 6, 8))
        np.save(self.folder / "b.npy", np.transpose(recording, (4, 2, 0, 3, 1)))
        flags = f"evaluate {both} --train 0 --codebooks 1 --axes antenna,rx,user,subband,slot"
        for row, same in zip(simulated, self.rows_of(flags, self.folder / "b.npy"), strict=True):
            for key in ("captured", "sgcs_1", "sgcs_2", "total_bits", "rank"):
                self.assert_close(same[key], row[key], 1e-3)
        self.assert_refused(lambda: tuckercb.recording_source(path, 8), "receivers", "4")

    def test_each_snr_gets_its_own_ranks_and_a_pool_its_layers(self):
        line = "simulate --array ura:4x2x2 --channel cdl-c --receivers 4 --drops 1 --slots 20 "
        low, high = self.rows_of(line + "--scheme perfect --users 1 --layers auto --snr -25,40")
        self.assertEqual((low["rank"], high["rank"], low["sgcs_2"]), (1, 4, None))
        one, two = (
            self.rows_of(line + f"--scheme perfect --users 2 --pool 4 --snr 20 --layers {n}")[0]
            for n in (1, 2)
        )
        self.assertGreater(two["sum_rate"], 1.3 * one["sum_rate"])
        self.assertEqual(two["total_bits"] - two["bits"], 16)

    def test_a_still_user_loses_nothing_with_its_reports(self):
        (row,) = self.rows_of(
            "simulate --array ula:4 --receivers 2 --layers 2 --scheme perfect --speed 0 --drops 2 "
            "--slots 4 --window 32 --feedback-loss 0.7"
        )
        self.assert_close([row["rank"], row["sgcs"]], [2, 1])

    def test_a_plugin_file_gets_layers(self):
        (row,) = self.rows_of(
            "simulate --array ura:4x2x2 --channel cdl-c --receivers 2 --layers 2 --users 1 "
            "--drops 1 --slots 10 --scheme cipher --plugin",
            toy_schemes.__file__,
        )
        self.assert_close([row["sgcs_1"], row["sgcs_2"]], 1, 1e-4)


if __name__ == "__main__":
    main()
