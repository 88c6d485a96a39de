# SPDX-License-Identifier: GPL-3.0-or-later
"""Ranks 1 to 4 of the 3GPP codebooks, and their uplink control information."""

import itertools
import json

import numpy as np
from gnuradio import tuckercb

from standard_precoders import ETypeII, TypeI, packed, width
from support import OUTSIDE, TestCase, gaussian, main, needs_outside_data, similarity, through


def text_of(fields):
    return "".join(format(value, "b").zfill(size) for value, size in fields if size)


def cases_of(name, kind=""):
    precoders = np.load(OUTSIDE / f"data/nr/{name}.npz")
    for case in json.loads((OUTSIDE / f"data/nr/{name}.json").read_text())["cases"]:
        if case["id"].startswith(kind):
            yield case, precoders[case["id"]]


def as_directions(W, N1, N2):
    """From (subband, port, layer) in the standard's order to an item of directions."""
    rows = W.reshape(len(W), 2, N1, N2, -1).transpose(4, 0, 1, 3, 2).conj().reshape(W.shape[2], -1)
    return (rows / np.linalg.norm(rows, axis=1, keepdims=True)).ravel()


def type1_fields(case):
    """By TS 38.212 Table 6.3.1.1.2-1: the wideband fields, and those of the subbands."""
    N1, N2, rank = case["N1"], case["N2"], case["rank"]
    halved = rank > 2 and 16 <= 2 * N1 * N2 <= 32
    offset_bits = 0 if rank == 1 else 2 if (N1, N2) != (2, 1) else int(rank == 2)
    return [
        (case["i11"], width(N1 * case["O1"] // (1 + halved))),
        (case["i12"], width(N2 * case["O2"])),
        (case["i13"], offset_bits),
    ], [(phase, 2 if rank == 1 else 1) for phase in case["i2"]]


def channels_of(shape, slots=4):
    array = "ura:" + "x".join(map(str, shape[:3]))
    layout = tuckercb.layout(array, shape[3], 4)
    return through(tuckercb.channel_source(layout, channel="cdl-b", drop_slots=1), slots=slots).rows


def plain_etype2(standard, V):
    """Of (layer, subband, antenna), what the strongest L beams, M taps and K0 coefficients hold."""
    bases = [
        np.kron(
            *(
                np.fft.fft(np.eye(N), 4 * N, 0)[q::4]
                for N, q in ((standard.N2, q2), (standard.N1, q1))
            )
        )
        for q1, q2 in np.ndindex(4, 4)
    ]
    V = V.reshape(*V.shape[:2], 2, -1)
    powers = [np.sum(abs(V @ basis.conj().T) ** 2, axis=(0, 1, 2)) for basis in bases]
    best = np.argmax(np.sort(powers)[:, -standard.L :].sum(1))
    beams = bases[best][np.argsort(powers[best])[-standard.L :]]
    for weights in (V @ beams.conj().T).reshape(*V.shape[:2], -1):
        reference = weights[:, [np.linalg.norm(weights, axis=0).argmax()]]
        taps = np.fft.fft(weights * abs(reference) / reference, axis=0)
        taps[np.argsort(np.linalg.norm(taps, axis=1))[: -standard.M]] = 0
        taps[abs(taps) < np.sort(abs(taps), axis=None)[-standard.K0]] = 0
        yield (np.fft.ifft(taps, axis=0).reshape(standard.N3, 2, -1) @ beams).reshape(
            standard.N3, -1
        )


class qa_standard_ranks(TestCase):
    def assert_case(self, scheme, report, case, W):
        self.assert_close(scheme.precoders(report), W, 1e-6)
        slots = W.reshape(-1, *W.shape[-3:])
        expected = [as_directions(one, case["N1"], case["N2"]) for one in slots]
        rows = np.pad([report], [(0, len(slots) - 1), (0, 0)])
        self.assert_close(scheme.decoder().decode(rows), expected, 1e-6)
        self.assertEqual(scheme.codebook().payload_bits(report), case["pmi_bits"])

    @needs_outside_data
    def test_the_type1_vectors_decode_and_go_to_uci(self):
        cases = [*cases_of("type1"), *cases_of("large_panels", "lt")]
        self.assertEqual(len(cases), 216 + 42)
        for case, W in cases:
            with self.subTest(case["id"]):
                shape, rank = [case["N1"], case["N2"], 2, case["subbands"]], case["rank"]
                scheme = tuckercb.scheme("type1", shape, receivers=rank, layers=rank)
                wide, phases = type1_fields(case)
                report = np.frombuffer(packed(wide + phases, scheme.bits)[0], np.uint8)
                self.assert_case(scheme, report, case, W)
                if rank > 1 and 4 <= W.shape[1] <= 32:
                    self.assert_close(TypeI(shape).layers(case, rank), W)
                groups = [text_of(fields) for fields in (wide, phases[::2], phases[1::2])]
                self.assertEqual(scheme.to_uci(report, 9), ("1001", groups))
                self.assert_same(scheme.from_uci("1001", groups), report)

    @needs_outside_data
    def test_the_etype2_vectors_come_from_uci_and_decode(self):
        cases = [*cases_of("etype2"), *cases_of("large_panels", "le"), *cases_of("doppler")]
        self.assertEqual(len(cases), 154 + 42 + 108)
        for case, W in cases:
            with self.subTest(case["id"]):
                rank, (q1, q2) = case["rank"], case["i11"]
                scheme = tuckercb.scheme(
                    f"etype2{'-doppler' * ('N4' in case)}:{case['paramCombination']}",
                    [case["N1"], case["N2"], 2, case["N3"]],
                    R=case["R"],
                    N4=case.get("N4"),
                    receivers=rank,
                    layers=rank,
                )
                # Those of Release 16 write [q1 q2] from right to left.
                offsets = text_of([(q1, width(case["O1"])), (q2, width(case["O2"]))])
                first, *rest = case["derived_part2_groups"]
                groups = [offsets + first[len(offsets) :], *rest]
                self.assertTrue(groups[0] == first or "nr_csi_bits" in case)
                count_bits = width(case["K0"] * min(rank, 2))
                part1 = "0000" + text_of([(case["KNZ"] - 1, count_bits)])
                report = scheme.from_uci(part1, groups)
                self.assert_case(scheme, report, case, W)
                self.assertEqual(scheme.to_uci(report), (part1, groups))
                self.assertEqual(scheme.side_bits, count_bits)
                indices = scheme.indices(report)
                for name in ("i11", "i12", "i16", "i17", "i18", "i23", "i24", "i25", "rank"):
                    self.assert_same(np.ravel(indices[name]), np.ravel(case[name]))
                self.assertEqual(indices.get("i110"), case.get("i110"))

    @needs_outside_data
    def test_etype2_reaches_the_independent_scores(self):
        recorded = np.load(OUTSIDE / "data/channels/uma_4rx_walk.npy")[:, [0, 16, 32]]
        H = recorded.reshape(24, 13, 4, 32)
        modes = np.linalg.svd(H)[2]
        known = json.loads((OUTSIDE / "data/nr/uma_4rx_walk_scores.json").read_text())["scores"]
        for score in known:
            name, rank = f"etype2:{score['paramCombination']}", score["rank"]
            scheme = tuckercb.scheme(name, [8, 2, 2, 13], receivers=4, layers=rank)
            reports = scheme.encoder().encode(H.swapaxes(1, 2).reshape(24, -1))
            found = scheme.decoder().decode(reports).reshape(24, rank, 13, 32).swapaxes(1, 2)
            self.assertGreater(similarity(found, modes[:, :, :rank]).mean(), score["sgcs"], name)

    def test_type1_is_the_standards_at_each_rank_and_with_groups_omitted(self):
        panels = (2, 1), (2, 2), (4, 1), (3, 2), (6, 1), (4, 2), (4, 4), (16, 1)
        for (N1, N2), rank in itertools.product(panels, (2, 3, 4)):
            shape = [N1, N2, 2, 5]
            standard, scheme = TypeI(shape), tuckercb.scheme(
                "type1", shape, receivers=4, layers=rank
            )
            for report in scheme.encoder().encode(gaussian(self.random, 6, scheme.item_length)):
                i = scheme.indices(report) | vars(standard)
                wide, phases = type1_fields(i)
                groups = [text_of(fields) for fields in (wide, phases[::2], phases[1::2])]
                self.assertEqual(scheme.to_uci(report), ("0000", groups))
                for count, i2 in ((3, i["i2"]), (2, np.repeat(i["i2"][::2], 2)[:5]), (1, [0] * 5)):
                    found = scheme.precoders(scheme.from_uci("0000", groups[:count]))
                    self.assert_close(found, standard.layers(i | {"i2": i2}, rank))

    def test_etype2_is_the_standards_at_each_rank_and_with_groups_omitted(self):
        cases = (2, [2, 1, 2, 13]), (5, [4, 2, 2, 7]), (6, [4, 2, 2, 26]), (4, [4, 4, 2, 13])
        for (number, shape), rank in itertools.product(cases, (1, 2, 3, 4)):
            standard = ETypeII(shape, number, rank)
            scheme = tuckercb.scheme(f"etype2:{number}", shape, receivers=4, layers=rank)
            for report in scheme.encoder().encode(channels_of(shape)):
                each = standard.split(scheme.indices(report))
                fields, halves = standard.groups(each)
                groups, count = list(map(text_of, fields)), sum(sum(i["i17"]) for i in each)
                part1 = "0000" + text_of([(count - 1, width(standard.K0 * min(rank, 2)))])
                self.assertEqual(scheme.to_uci(report), (part1, groups))
                for sent in (3, 2, 1):
                    if sent == 1 and rank == 1:  # Without the bitmap, i18 is taken for the beam.
                        beam = each[0]["i18"]
                        each[0] |= {"i17": np.eye(len(each[0]["i17"]), dtype=int)[beam]}
                        each[0]["i24"][beam], each[0]["i25"][beam] = 7, 0
                    elif sent < 3:
                        for layer, at in halves[sent - 1]:
                            each[layer]["i24"][at] = -1000  # No amplitude.
                    found = scheme.precoders(scheme.from_uci(part1, groups[:sent]))
                    self.assert_close(found, standard.layers(each))

    def test_etype2_beats_a_plain_search_without_quantization(self):
        shape = [4, 2, 2, 13]
        H = channels_of(shape, 12)
        modes = np.linalg.svd(H.reshape(12, 4, 13, 16).swapaxes(1, 2))[2].swapaxes(1, 2)
        for number, rank in itertools.product((2, 4, 6), (1, 2)):
            scheme = tuckercb.scheme(f"etype2:{number}", shape, receivers=4, layers=rank)
            found = scheme.decoder().decode(scheme.encoder().encode(H)).reshape(12, rank, 13, 16)
            plain = [[*plain_etype2(ETypeII(shape, number), V)] for V in modes[:, :rank]]
            scores = [similarity(one, modes[:, :rank]).mean() for one in (found, np.array(plain))]
            self.assertGreater(scores[0], scores[1], (number, rank))

    def test_own_reports_survive_uci_at_each_rank(self):
        for (name, shape), layers in itertools.product(
            [
                ("type1", [2, 2, 2, 5]),
                ("type1", [8, 2, 2, 4]),
                ("etype2:2", [2, 1, 2, 13]),
                ("etype2:6", [4, 2, 2, 26]),
            ],
            (1, 2, 3, 4, "auto"),
        ):
            scheme = tuckercb.scheme(name, shape, receivers=4, layers=layers)
            for report in scheme.encoder().encode(channels_of(shape)):
                part1, groups = scheme.to_uci(report)
                self.assert_same(scheme.from_uci(part1, "".join(groups)), report)
                W, rank = scheme.precoders(report), scheme.rank(report)
                self.assert_close(np.linalg.norm(W, axis=1) ** 2 * rank, 1)
                found = scheme.decoder().decode(report)
                self.assert_close(found[: W.size], as_directions(W, *shape[:2]))
                self.assertFalse(found[W.size :].any())
                if layers == "auto":
                    self.assertEqual(part1[:6], text_of([(rank - 1, 2), (scheme.cqi(report), 4)]))

    def test_type1_layers_are_orthogonal_and_a_codeword_is_found_again(self):
        for shape, rank in itertools.product(([2, 2, 2, 3], [4, 2, 2, 3]), (2, 3, 4)):
            scheme = tuckercb.scheme("type1", shape, receivers=rank, layers=rank)
            reports = scheme.encoder().encode(gaussian(self.random, 5, scheme.item_length))
            for report, direction in zip(reports, scheme.decoder().decode(reports)):
                W = scheme.precoders(report)
                self.assert_close(W.conj().swapaxes(1, 2) @ W - np.eye(rank) / rank, 0)
                again = scheme.precoders(scheme.encoder().encode(direction))
                overlap = np.linalg.norm(W.conj().swapaxes(1, 2) @ again, axis=(1, 2))
                self.assert_close(overlap**2 * rank, 1)

    def test_comparisons_charge_for_the_rank_and_the_count(self):
        line = (
            "simulate --array ura:4x2x2 --channel cdl-c --subbands 13 --receivers 4 --users 1 "
            "--scheme type1,etype2:3 --drops 1 --slots 4 --correlation exact --layers auto:2"
        )
        one, two = self.rows_of(line + " --snr -30")
        self.assertEqual((one["rank"], one["total_bits"]), (1, 1 + 4 + 4 + 3 + 2 * 13))
        self.assert_close(two["total_bits"] - two["bits"], width(2 * 8), 0.06)

    def test_what_the_standard_does_not_define_is_refused(self):
        for name, shape, options, words in (
            ("etype2:7", [4, 4, 2, 13], {"layers": 3}, ["rank", "3"]),
            ("type1", [1, 1, 2, 13], {"layers": 3}, ["3", "2"]),
            ("type1", [4, 4, 2, 20], {"layers": 2}, ["19", "20"]),
            ("etype2:1", [4, 4, 2, 4], {"layers": 3}, ["rank", "3"]),
            ("etype2:1", [4, 4, 2, 20], {"R": 1}, ["R", "19", "20"]),
            ("etype2:1", [4, 4, 2, 13], {"R": 3}, ["R", "3"]),
        ):
            self.assert_refused(
                lambda: tuckercb.scheme(name, shape, receivers=4, **options), *words
            )
        with self.assertWarnsRegex(UserWarning, "19"):
            wide = tuckercb.scheme("type1", [4, 4, 2, 20])
        self.assert_refused(lambda: wide.to_uci(np.zeros(wide.report_bytes, np.uint8)), "19")
        scheme = tuckercb.scheme("etype2:1", [4, 4, 2, 13])
        part1, groups = scheme.to_uci(scheme.encoder().encode(gaussian(self.random, 416)))
        self.assert_refused(lambda: scheme.from_uci(part1 + "0", groups), "Part 1", "must have")
        for part2 in ("".join(groups)[:-1], "".join(groups[:2]) + "0", groups[0][:-1], ""):
            self.assert_refused(lambda: scheme.from_uci(part1, part2), "Part 2", "must have")
        self.assert_refused(lambda: scheme.from_uci(part1, "012"), "'2'")
        ours = tuckercb.scheme("tdc", [2, 2], 8)
        self.assert_refused(lambda: ours.to_uci(np.zeros(1, np.uint8)), "type1 or etype2")


if __name__ == "__main__":
    main()
