# SPDX-License-Identifier: GPL-3.0-or-later
"""A decoder that knows only the docs must agree with the library."""

import json
import math
import re
from ast import literal_eval

import numpy as np
from gnuradio import tuckercb

import documented_decoder as documented
from support import (
    ROOT,
    SAMPLES,
    TestCase,
    channels_with,
    gaussian,
    main,
    model_drop,
    random_correlation,
)

PRINTED_SCHEMES = {
    "T": dict(name="tdc", shape=[2, 2], bits=4, statistics_bits=112),
    "P": dict(name="tdc-plus", shape=[2, 2], bits=20, statistics_bits=128),
}


def printed_vectors():
    section = (ROOT / "docs/formats.md").read_text().partition("## Test vectors")[2]
    return dict(re.findall(r"^\| (.+?) \| `(.+)` \|$", section, re.MULTILINE))


def sealed(mark, payload):
    covered = bytes([1, mark & 0xFF]) + payload
    return covered + documented.crc24(mark.to_bytes(4, "big") + covered).to_bytes(3, "big")


class qa_documented_format(TestCase):
    def compare(self, correlation, **settings):
        """Decodes expected, unexpected and random reports both ways."""
        scheme = tuckercb.scheme(**settings)
        self.assertEqual(documented.fingerprint(**settings), scheme.fingerprint)
        channels = gaussian(self.random, 4, scheme.item_length)
        message = None
        if correlation is not None:
            message = scheme.statistics(correlation)
            channels = np.vstack([channels, channels_with(self.random, correlation, 4)])
        book = scheme.codebook() if message is None else scheme.codebook(message)
        drawn = self.random.integers(0, 256, (5, scheme.report_bytes), np.uint8)
        drawn[-1] = 255  # An escape, wherever there is one.
        drawn[:, 0] >>= -scheme.bits % 8
        reports = np.vstack([book.encode(channels), drawn])
        station = documented.Station(message, **settings)
        self.assert_close(
            [station.direction(bytes(report)) for report in reports], book.decode(reports)
        )
        return station

    def test_stored_samples(self):
        for line in (SAMPLES / "statistics-v1.jsonl").read_text().splitlines():
            sample = json.loads(line)
            settings = sample["scheme"]
            settings["name"], _, variant = settings["name"].partition(":")
            if settings["name"] in ("type1", "etype2", "etype2-doppler"):
                continue  # qa_standard_codebooks and qa_predicted_pmi read these by the docs.
            if variant:
                settings["rank"] = int(variant)
            with self.subTest(settings):
                self.assertEqual(documented.fingerprint(**settings), sample["fingerprint"])
                station = documented.Station(
                    bytes.fromhex(sample["statistics"]) or None, **settings
                )
                if settings["name"] == "lloyd" or "base" in settings:
                    continue  # The docs leave their codewords to the source.
                for report, direction in sample["directions"].items():
                    self.assert_close(
                        station.direction(bytes.fromhex(report)),
                        np.array(direction, float).view(complex),
                        2e-5,
                    )

    def test_rotated_schemes(self):
        for shape in ([1], [5], [4, 3], [2, 1, 3, 2]):
            correlation = random_correlation(self.random, math.prod(shape))
            for name in ("rc", "tdc", "svd", "iqc"):
                for budget in ({}, {"statistics_bits": 200}, {"statistics_bits": 20000}):
                    with self.subTest(name=name, shape=shape, **budget):
                        self.compare(correlation, name=name, shape=shape, bits=7, seed=5, **budget)

    def test_codebooks_before_any_statistics(self):
        for name, bits in (
            ("rvq", 5),
            ("dft", 9),
            ("tdc", 5),
            ("iqc", 9),
            ("tdc-plus", 9),
            ("tdc-plus", 40),
        ):
            with self.subTest(name=name, bits=bits):
                self.compare(None, name=name, shape=[5, 1, 3], bits=bits, seed=2**63 + 1)

    def test_tdc_plus_at_odd_sizes(self):
        for shape in ([1], [2], [17], [18, 1, 2], [9, 8]):
            correlation = random_correlation(self.random, math.prod(shape), 0.7)
            for bits in (4, 11, 17, 61, 1024):
                with self.subTest(shape=shape, bits=bits):
                    self.compare(correlation, name="tdc-plus", shape=shape, bits=bits, seed=3)

    def test_tdc_plus_in_each_layout(self):
        correlations = [model_drop(1, seed=4, phase_error=error)[0] for error in (0, 180)]
        layouts = set()
        for correlation in correlations + [random_correlation(self.random, 64)]:
            for bits in (12, 128):
                model = self.compare(
                    correlation, name="tdc-plus", shape=[8, 8], bits=bits, statistics_bits=2048
                ).codebook.model
                layouts.add((bool(model.chains), model.phase_bits > 0))
        self.assertEqual(layouts, {(False, False), (True, False), (True, True)})

    def test_both_reject_the_same_messages(self):
        for settings in (*PRINTED_SCHEMES.values(), dict(name="rc", shape=[4], bits=3)):
            scheme = tuckercb.scheme(**settings)
            good = scheme.statistics(random_correlation(self.random, 4))
            payload = good[2:-3]
            broken = [
                good[:4],
                good[:-1],
                b"\2" + good[1:],
                good[:-1] + bytes([good[-1] ^ 1]),
                sealed(scheme.fingerprint ^ 256, payload),
            ]
            broken += [
                sealed(scheme.fingerprint, other)
                for other in (b"", payload + b"\0", payload + bytes(8))
            ]
            for message in broken:
                with self.subTest(settings, message=message.hex()):
                    self.assert_refused(lambda: scheme.codebook(message))
                    self.assert_refused(lambda: documented.Station(message, **settings))

    def test_the_printed_vectors(self):
        printed = printed_vectors()
        self.assertEqual(
            printed.pop("words 0 and 1"),
            f"{documented.word(1, 0):016x} {documented.word(1, 1):016x}",
        )
        self.assertEqual(
            literal_eval(printed.pop("first normal numbers, in 4096ths")),
            [documented.normal(1, number) for number in range(8)],
        )
        self.assert_close(
            literal_eval(printed.pop("codeword 1 of 2 entries")),
            tuckercb.scheme("rvq", [2], 1).codebook().codewords()[1],
            1e-4,
        )
        for label, settings in PRINTED_SCHEMES.items():
            own = {
                key.removesuffix(f" of {label}"): printed.pop(key)
                for key in list(printed)
                if key.endswith(f" of {label}")
            }
            scheme = tuckercb.scheme(**settings)
            self.assertEqual(own.pop("text"), documented.fingerprint_text(**settings))
            self.assertEqual(own.pop("fingerprint"), f"{scheme.fingerprint:08x}")
            message = bytes.fromhex(own.pop("message"))
            (model,) = documented.read_models(
                documented.open_frame(scheme.fingerprint, message),
                [scheme.shape],
                scheme.antennas if scheme.name == "tdc-plus" else 0,
            )
            self.assertEqual(
                [literal_eval(own.pop(key)) for key in ("chains", "core", "levels")],
                [model.chains, model.core, model.sent],
            )
            self.assertTrue(own)
            for key, direction in own.items():
                report = bytes.fromhex(key.removeprefix("report "))
                for found in (
                    documented.Station(message, **settings).direction(report),
                    scheme.codebook(message).decode(np.frombuffer(report, np.uint8)),
                ):
                    self.assert_close(found, literal_eval(direction), 1e-4)
        self.assertEqual(printed, {})


if __name__ == "__main__":
    main()
