# SPDX-License-Identifier: GPL-3.0-or-later
"""Type I and enhanced Type II against the text of the standard, and against outside figures."""

import itertools
import warnings

import numpy as np
from gnuradio import tuckercb

from standard_precoders import ETypeII, TypeI, packed
from support import (
    OUTSIDE,
    TestCase,
    gaussian,
    main,
    needs_outside_data,
    similarity,
    subband_sgcs,
    through,
)


def channels_of(shape, slots=6):
    array = "ura:" + "x".join(map(str, shape[:3]))
    source = tuckercb.channel_source(array, channel="cdl-b", subbands=shape[3], drop_slots=1)
    return through(source, slots=slots).rows


class qa_standard_codebooks(TestCase):
    def assert_standard(self, name, shape, standard):
        book = tuckercb.scheme(name, shape).codebook()
        channels = np.vstack([channels_of(shape), gaussian(self.random, 2, book.item_length)])
        for report in book.encode(channels):
            indices = book.indices(report)
            self.assertEqual(
                (report.tobytes(), book.payload_bits(report)),
                packed(standard.fields(indices), book.bits),
            )
            expected = standard.as_direction(standard.precoders(indices))
            self.assert_close(book.decode(report), expected)
            yield indices

    def test_type1_reports_are_the_standards(self):
        for shape in ([1, 1, 2, 3], [2, 1, 2, 1], [3, 2, 2, 5], [4, 4, 2, 13], [8, 4, 2, 4]):
            self.assertEqual(len(list(self.assert_standard("type1", shape, TypeI(shape)))), 8)
        self.assertEqual(tuckercb.scheme("type1", [4, 4, 2, 13]).bits, 34)

    def test_type1_finds_the_best_report(self):
        shape = [3, 2, 2, 2]
        standard, book = TypeI(shape), tuckercb.scheme("type1", shape).codebook()
        everything = np.array(
            [
                standard.as_direction(standard.precoders({"i11": m1, "i12": m2, "i2": phases}))
                for m1, m2, *phases in itertools.product(range(12), range(8), range(4), range(4))
            ]
        )
        for channel in channels_of(shape, 20):
            best = similarity(channel.reshape(2, 12), everything.reshape(-1, 2, 12)).mean(1).max()
            self.assert_close(subband_sgcs(book, channel[np.newaxis], 2), best)

    def test_etype2_reports_are_the_standards(self):
        cases = [(number, [4, 4, 2, 13]) for number in range(1, 9)] + [
            (1, [2, 1, 2, 1]),
            (4, [2, 2, 2, 19]),
            (5, [4, 3, 2, 20]),
            (6, [8, 1, 2, 37]),
            (6, [8, 3, 2, 7]),
            (7, [16, 2, 2, 4]),
            (8, [8, 8, 2, 18]),
        ]
        for number, shape in cases:
            standard = ETypeII(shape, number)
            with self.subTest((number, shape)):
                for indices in self.assert_standard(f"etype2:{number}", shape, standard):
                    strongest = standard.strongest(indices)
                    self.assertLessEqual(sum(indices["i17"]), standard.K0)
                    self.assertEqual((indices["i24"][strongest], indices["i25"][strongest]), (7, 0))
                    self.assertEqual(indices["i23"][strongest // standard.L], 15)

    def test_etype2_mostly_finds_its_own_codewords_whatever_the_subbands_phases(self):
        for shape in ([4, 2, 2, 13], [4, 2, 2, 30]):
            book = tuckercb.scheme("etype2:4", shape).codebook()
            codewords = book.decode(book.encode(channels_of(shape, 30))).reshape(30, shape[3], -1)
            turned = (codewords * gaussian(self.random, 30, shape[3], 1)).reshape(30, -1)
            scores = [subband_sgcs(book, row[np.newaxis], shape[3]) for row in turned]
            self.assertGreater(np.median(scores), 0.9999)  # The search is not exhaustive.
            self.assertGreater(np.mean(scores), 0.97)

    def test_any_bytes_give_a_direction_or_a_warning(self):
        for name, shape in (("etype2:3", [3, 2, 2, 22]), ("type1", [3, 2, 2, 1])):
            book = tuckercb.scheme(name, shape).codebook()
            bits = self.random.random((3000, -(-book.bits // 8) * 8)) < 0.25
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                norms = np.linalg.norm(book.decode(np.packbits(bits, axis=1)), axis=1)
            self.assertEqual(set(norms.round(4)), {0, 1})
            self.assertIn("not of this codebook", str(caught[0].message))

    def test_what_the_standard_does_not_define_is_refused(self):
        for name, shape, words in (
            ("type1", [8, 8], ["8x8", "4x4x2", "16x4x2"]),
            ("etype2:1", [2, 4, 2, 13], ["2x4x2x13", "4x2x2"]),
            ("etype2:9", [4, 4, 2, 13], ["9", "1 to 8"]),
            ("etype2:3", [2, 1, 2, 13], ["8 ports", "4"]),
            ("etype2:7", [4, 3, 2, 13], ["32 ports", "24"]),
            ("etype2:8", [4, 4, 2, 20], ["19", "20"]),
            ("etype2:1", [4, 4, 2, 52], ["52", "38"]),
        ):
            self.assert_refused(lambda: tuckercb.scheme(name, shape), *words)
        self.assert_mistake("simulate --scheme etype2:6", "8x8", "4x4x2")

    def test_bits_are_the_mean_payload(self):
        (row,) = self.rows_of(
            "simulate --array ura:4x4x2 --channel cdl-d --subbands 13 --scheme etype2:8 "
            "--users 1 --drops 1 --slots 20 --correlation exact"
        )
        book = tuckercb.scheme("etype2:8", [4, 4, 2, 13]).codebook()
        source = tuckercb.channel_source("ura:4x4x2", channel="cdl-d", subbands=13)
        sizes = [book.payload_bits(one) for one in book.encode(through(source, slots=20).rows)]
        self.assertLess(min(sizes), max(sizes))
        self.assert_close(row["bits"], np.mean(sizes), 0.051)

    @needs_outside_data
    def test_the_baselines_reach_the_independent_figures(self):
        rows = self.rows_of(
            "evaluate --array ura:4x4x2 --axes user,slot,subband,antenna --train 64 --codebooks 1 "
            "--scheme type1,etype2:1,etype2:2,etype2:3,etype2:4,etype2:5,etype2:6",
            OUTSIDE / "data/channels/cdl_c_4x4x2_13subbands.npy",
        )
        bits = (34, 62, 91, 111, 165, 202, 252)
        scores = (0.569, 0.756, 0.804, 0.810, 0.866, 0.882, 0.900)
        for row, size, score in zip(rows, bits, scores, strict=True):
            self.assertGreater(row["sgcs"], score - 0.001, row)
            self.assert_close(row["bits"] / size, 1, 0.12)


if __name__ == "__main__":
    main()
