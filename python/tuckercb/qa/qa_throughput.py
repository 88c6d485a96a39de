# SPDX-License-Identifier: GPL-3.0-or-later
"""A cell's scheduler, link adaptation and block errors, on cases with closed forms."""

import numpy as np
from gnuradio import tuckercb
from gnuradio.tuckercb import kernel
from gnuradio.tuckercb.studies.results import percentile_half_width
from scipy.stats import norm

from support import TestCase, gaussian, main

#: The last column of TS 38.214 Table 5.1.3.1-2.
EFFICIENCIES = np.array(
    "0.2344 0.3770 0.6016 0.8770 1.1758 1.4766 1.6953 1.9141 2.1602 2.4063 2.5703 2.7305 3.0293 "
    "3.3223 3.6094 3.9023 4.2129 4.5234 4.8164 5.1152 5.3320 5.5547 5.8906 6.2266 6.5703 6.9141 "
    "7.1602 7.4063".split(),
    float,
)
TOP = 8 * 948 / 1024
URBAN = {"channel": "uma", "array": "ura:4x2x2", "subbands": 3, "speed": 3, "window": 8}


def information(sinr):
    return np.log2(1 + sinr / 10**0.2)


def serve(channels, snrs, slots=600, believed=None, **settings):
    """Channels (users, receivers, antennas) stand still. Their rows are reported as layers, with
    the CQI of `believed`. It gives the means, and each slot's services."""
    channels = np.array(channels, "c8")
    believed = channels if believed is None else np.array(believed, "c8")
    _, receivers, antennas = channels.shape
    layout = tuckercb.layout(antennas, 1, receivers)
    cell = kernel.cell(layout, snrs, layers=receivers, **settings)
    channels, believed = (one.reshape(len(snrs), -1) for one in (channels, believed))
    cqi = [kernel.cqi(layout, one, one) for one in believed]
    served = [cell.serve(channels, believed, cqi) for _ in range(slots)]
    return cell.mean(), served


class qa_block_errors(TestCase):
    def test_the_table_is_the_standards(self):
        self.assert_close(list(map(kernel.mcs_efficiency, range(28))), EFFICIENCIES, 6e-5)
        self.assert_refused(lambda: kernel.mcs_efficiency(28), "28", "27")

    def test_the_stated_formula(self):
        for mcs, bits, sinrs in ((0, 2, [0.3]), (3, 2, [0.2, 0.8, 90]), (15, 6, [12, 44])):
            s = np.array(sinrs) / 10**0.2
            capacity = np.minimum(np.log2(1 + s), bits).mean()
            dispersion = np.mean(1 - (1 + s) ** -2) * np.log2(np.e) ** 2
            expected = norm.sf((capacity - EFFICIENCIES[mcs]) * np.sqrt(1000 / dispersion))
            self.assertTrue(0.01 < expected < 0.99, expected)
            self.assert_close(kernel.block_error_rate(mcs, sinrs), expected, 1e-3)
        self.assert_close([kernel.block_error_rate(9, [s]) for s in (0, np.inf)], [1, 0], 1e-12)
        self.assert_refused(lambda: kernel.block_error_rate(9, [-1]), "SINR", "-1")

    def test_it_crosses_a_tenth_near_where_an_ldpc_code_does(self):
        # The SNRs between which it does in Sionna 2.2's PDSCH table 2, for 2,000 bits.
        for mcs, below, above in ((2, -1.84, -0.26), (9, 7.63, 9.21), (24, 21.84, 23.42)):
            rates = [kernel.block_error_rate(mcs, [10 ** (snr / 10)]) for snr in (below, above)]
            self.assertTrue(rates[0] > 0.1 > rates[1], (mcs, rates))


class qa_cell(TestCase):
    def test_strong_users_get_the_top_mcs_on_every_layer_that_can_be_parted(self):
        rows = 2 * np.eye(4)
        for channels, settings, shares in (
            (rows[:3, None], {}, [1, 1, 1]),
            (rows[:3, None], {"most_served": 1}, [1 / 3] * 3),
            (rows[[0, 0, 1], None], {}, [0.5, 0.5, 1]),
            (rows.reshape(2, 2, 4), {}, [2, 2]),
        ):
            means, _ = serve(channels, [40, 60, 50][: len(shares)], **settings)
            self.assert_close(np.array(means.throughputs) / TOP, shares, 0.01)
            self.assert_close([means.bler, means.layers], [0, sum(shares)])

    def test_the_outer_loop_finds_each_users_mcs_and_loses_a_tenth(self):
        snrs = np.array([1.0, 6.0, 15.0])
        channels = 2 * np.eye(4)[:3, None]
        # Each has a third of the power, and the gain of four antennas.
        carried = information(10 ** (snrs / 10) * 4 / 3)
        expected = [0.9 * EFFICIENCIES[EFFICIENCIES < one].max() for one in carried]
        for cqi_error in (0, 8, -4):
            means, _ = serve(channels, snrs, believed=channels * 10 ** (cqi_error / 20))
            self.assert_close(means.bler, 0.1, 0.015)
            self.assert_close(np.divide(means.throughputs, expected), 1, 0.05)

    def test_a_user_below_the_lowest_mcs_gets_nothing_and_takes_nothing(self):
        means, _ = serve([[[1, 1]], [[1, 1]]], [-20, 40])
        self.assert_close(means.throughputs, [0, TOP])

    def test_the_rank_follows_the_snr(self):
        for snr, rank in ((0, 1), (25, 2)):
            _, served = serve([[[2, 0], [0, 0.5]]], [snr])
            self.assertEqual({slot[0].rank for slot in served}, {rank})

    def test_pairs_that_fail_do_not_spoil_service_alone(self):
        # Both claim exact and orthogonal directions, but each hears the other's beam as its own.
        means, served = serve([[[1, 1]], [[1, 1]]], [24.5, 24.5], believed=np.eye(2)[:, None])
        alone = [first.mcs + second.mcs for first, second in served if first.rank != second.rank]
        self.assertGreater(len(alone), 0.8 * len(served))
        self.assertGreaterEqual(np.median(alone), 26)
        self.assertGreater(sum(means.throughputs), 0.75 * TOP)

    def test_the_loop_serves_with_the_reports_of_the_delay_before(self):
        scheme, snrs = tuckercb.scheme("dft", tuckercb.layout(4, 2), 3), [3.0, 12.0, 20.0]
        H = (gaussian(self.random, 3, 1, 8) + 0.3 * gaussian(self.random, 3, 30, 8)).astype("c8")
        downlink = {"users": 3, "method": "rzf", "cell_snrs": snrs}
        link = kernel.link(scheme, 3, [downlink], 2, 5, sends_cqi=True)
        link.run(H, H)
        cell = kernel.cell(scheme, snrs, method="rzf")
        for slot in range(7, 30):
            known = scheme.decoder().decode(scheme.encoder().encode(H[:, slot - 2]))
            cqi = [kernel.cqi(scheme, *pair) for pair in zip(H[:, slot - 2], known)]
            cell.serve(H[:, slot], known, cqi)
        self.assertGreater(min(cell.mean().throughputs), 0.1)
        self.assert_close(link.cells()[0].throughputs, cell.mean().throughputs)
        self.assert_refused(lambda: kernel.link(scheme, 3, [downlink]), "sends_cqi")
        self.assert_refused(lambda: kernel.cell(scheme, [1, np.nan]), "snr", "nan")


class qa_rows(TestCase):
    def test_urban_users_are_served_at_their_own_snrs(self):
        flags = {**URBAN, "schemes": "perfect", "drops": 6, "slots": 100, "speed": 0}
        result = tuckercb.simulate(**{**flags, "subbands": 1}, users=1, snr=[0, 30])
        low, high = result.rows
        self.assertEqual(low["throughput"], high["throughput"])
        self.assertGreater(high["sum_rate"], low["sum_rate"] + 9)
        each = []
        for drop, score in enumerate(result.drops[0]):
            model = kernel.channel("ura:4x2x2", drop, channel="uma", speed=0)
            sinr = 10 ** (model.long_term_snr() / 10) * np.sum(abs(model.draw(1)[0]) ** 2)
            best = EFFICIENCIES[EFFICIENCIES < information(sinr)].max(initial=0)
            each += score.user_throughputs
            self.assertTrue(0.8 * best <= each[-1] <= best, (each[-1], best))
        self.assert_close(low["throughput"], np.mean(each))
        self.assert_close(low["throughput_ci95"], 2.5706 * np.std(each, ddof=1) / 6**0.5, 1e-3)
        self.assert_close(low["throughput_p5"], np.percentile(each, 5))

    def test_pairing_costs_type_i_nothing_and_better_reports_help_more(self):
        flags = {**URBAN, "schemes": ["type1", "etype2:6", "perfect"], "drops": 3, "slots": 48}
        rows = tuckercb.simulate(**flags, pool=8, users=[1, 8], precoder="rzf").rows
        alone, paired = np.reshape([row["throughput"] for row in rows], (3, 2)).T
        np.testing.assert_array_less([1, 1.3, 2] * alone, paired)
        self.assertTrue(paired[0] < paired[1] < paired[2], paired)

    def test_other_channels_have_it_on_request_and_the_cqi_is_counted(self):
        line = "simulate --array ula:4 --scheme dft --bits 3 --drops 2 --slots 8"
        (plain,), (served,) = self.rows_of(line), self.rows_of(line, "--throughput")
        self.assertFalse({"throughput", "encode_us"} & set(plain))
        self.assertEqual((plain["total_bits"], served["total_bits"]), (3, 11))
        self.assertEqual(plain["sum_rate"], served["sum_rate"])
        self.assertGreater(served["throughput"], 1)

    def test_a_files_interval_is_over_its_drops_when_users_take_turns(self):
        H = gaussian(self.random, 3, 4, 12, 4)
        flags = {"array": "ula:4", "schemes": "perfect", "users": 2, "train": 0, "codebooks": 1}
        flags.update(throughput=True, all_users=True)
        (row,) = tuckercb.evaluate(H, axes="drop,user,slot,antenna", **flags).rows
        singly = [tuckercb.evaluate(drop, axes="user,slot,antenna", **flags) for drop in H]
        each = [one.rows[0]["throughput"] for one in singly]
        self.assert_close(row["throughput_ci95"], 4.3027 * np.std(each, ddof=1) / 3**0.5, 1e-3)

    def test_a_percentiles_interval_has_the_closed_forms_width(self):
        runs = self.random.random((400, 10))
        expected = 1.96 * np.sqrt(0.05 * 0.95 / runs.size)
        self.assert_close(percentile_half_width(runs, 5) / expected, 1, 0.3)

    def test_rzf_is_no_worse_than_mf_on_coarse_reports(self):
        flags = {"array": "ura:4x4", "schemes": ["rvq", "dft"], "bits": 6, "users": 8, "slots": 20}
        matched, regularized = (
            [row["sum_rate"] for row in tuckercb.simulate(**flags, **more, snr=[-10, 0, 10]).rows]
            for more in ({"precoder": "mf", "drops": 6}, {"precoder": "rzf", "drops": 6})
        )
        np.testing.assert_array_less(matched, regularized)


if __name__ == "__main__":
    main()
