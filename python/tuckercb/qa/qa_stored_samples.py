# SPDX-License-Identifier: GPL-3.0-or-later
"""What was stored with a release must open whole. Add to samples/; never change a sample."""

import collections
import csv
import json

import numpy as np
from gnuradio import blocks, gr, tuckercb
from gnuradio.tuckercb.radio.messages import from_pdu

from support import (
    COMMAND,
    FIRST,
    RELEASES,
    SAMPLES,
    SECOND,
    Tap,
    TestCase,
    hear,
    main,
    similarity,
    through,
)

LAYERS = "--array ura:2x1x2 --layers auto"
#: With coarse codebooks, since the predictor magnifies the last bits in which CPUs differ.
MOVING = (
    f"simulate {LAYERS} --channel cdl-c --subbands 2 --receivers 2 --speed 20 --users 2 --drops 2 "
    "--window 16 --slots 16 --delay 1 --predict --feedback-loss 0.2 --scheme type1,dft --bits 15"
)
#: The command that made each stored result, and the keys whose numbers that release got wrong.
RESULTS = {
    FIRST
    / "results": (
        "simulate --array ura:4x2 --users 2 --bits 6 --drops 3 --slots 20 --scheme perfect,tdc",
        (),
    ),
    SECOND / "results": (MOVING, ()),
    # Its scheduler got a wrong CQI with a forecast or a lost report, and it counted the bits of
    # only the first --users of the pool.
    SECOND / "results-pool": (f"{MOVING} --pool 3", ("sum_rate", "user_rate", "total_bits")),
    SECOND
    / "results-evaluate": (
        f"evaluate recording.sigmf-meta {LAYERS} --scheme type1,tdc-track --bits 48 --train 4",
        (),
    ),
}


def read_lines(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


def read_csv(path):
    def value(text):
        try:
            return float(text)
        except ValueError:
            return text

    rows = csv.DictReader(path.read_text().splitlines())
    return [{key: value(text) for key, text in row.items()} for row in rows]


def frame_cases():
    for release in RELEASES:
        for case in json.loads((release / "frames.json").read_text()):
            yield release / case.get("samples", f"frames-{case['modulation']}.npy"), case


class qa_stored_samples(TestCase):
    def test_statistics_and_reports_give_their_directions(self):
        samples, *tracks = (
            read_lines(SAMPLES / f"{n}-v1.jsonl") for n in ("statistics", "tracks", "auto")
        )
        self.assertEqual(
            {sample["scheme"]["name"].partition(":")[0] for sample in sum(tracks, samples)},
            {line.name for line in tuckercb.schemes()},
        )
        for sample in samples:
            with self.subTest(sample["scheme"]):
                scheme = tuckercb.scheme(**sample["scheme"])
                self.assertEqual(scheme.fingerprint, sample["fingerprint"])
                book = scheme.codebook(bytes.fromhex(sample["statistics"]))
                for report, direction in sample["directions"].items():
                    self.assert_close(
                        book.decode(np.frombuffer(bytes.fromhex(report), np.uint8)),
                        np.array(direction, float).view(complex),
                        2e-5,
                    )

    def test_reports_with_layers_give_their_ranks_and_directions(self):
        for case in read_lines(SAMPLES / "layers-v1.jsonl"):
            scheme = tuckercb.scheme(**case["scheme"])
            self.assertEqual(scheme.fingerprint, case["fingerprint"])
            reports = [np.frombuffer(bytes.fromhex(one), np.uint8) for one in case["reports"]]
            self.assertEqual(
                [[scheme.rank(one), scheme.cqi(one)] for one in reports], case["heads"]
            )
            last = scheme.decoder().decode(np.array(reports))[-1]
            self.assert_close(last, np.array(case["last"]).view(complex), 2e-5)

    def test_one_seed_gives_the_releases_reports(self):
        for case in (one for release in RELEASES for one in read_lines(release / "reports.jsonl")):
            scheme = tuckercb.scheme(**case["scheme"])
            found = through(
                tuckercb.channel_source(**case["source"]),
                blocks.head(gr.sizeof_gr_complex * scheme.item_length, 64),
                tuckercb.feedback_user(scheme, 16, interval=16, **case.get("user", {})),
                dtype=np.uint8,
            ).rows
            expected = np.frombuffer(bytes.fromhex(case["reports"]), np.uint8).reshape(64, -1)
            if case["scheme"]["name"] == "etype2:3" and not gr.version().startswith("3.10.5"):
                # It takes all four beams of this panel, so every rotation of their grid holds the
                # same power. Only the release's own libraries round that tie as it did.
                channels = through(tuckercb.channel_source(**case["source"]), slots=64).rows
                own, old = (
                    similarity(*map(scheme.layout.view, (channels, scheme.codebook().decode(one))))
                    for one in (found, expected)
                )
                self.assert_close(own.mean(), old.mean(), 0.005)
                continue
            # Another CPU's rounding may break a tie the other way.
            self.assertLessEqual((found != expected).any(axis=1).sum(), 1, scheme)

    def test_frames_give_their_packets_and_wire_reports(self):
        for path, case in frame_cases():
            frame = tuckercb.waveform(2, 1, case["modulation"], data_symbols=8)
            terminal = tuckercb.user_terminal(frame, tuckercb.scheme("tdc", [2], 6), interval=2)
            _, heard = hear(terminal, np.load(path)[:, np.newaxis])
            payloads = collections.defaultdict(str)
            for facts, data in map(from_pdu, heard["payload"]):
                payloads[str(facts["slot"])] += data.hex()
            self.assertEqual(payloads, case["payloads"])
            reports = [from_pdu(pdu)[1].hex() for pdu in heard["report"]]
            # The later ones hold statistics, whose last digits depend on the CPU.
            self.assertEqual(reports[:2], case["reports"][:2])
            self.assertEqual(list(map(len, reports)), list(map(len, case["reports"])))

    def test_the_station_sends_each_version_of_the_frame(self):
        for release, modulation in ((FIRST, "qpsk"), (SECOND, "adaptive")):
            frame, graph = tuckercb.waveform(2, 1, modulation, data_symbols=8), gr.top_block()
            station = tuckercb.base_station(frame, tuckercb.scheme("tdc", [2], 6), frames=1)
            taps = [Tap(graph, (station, antenna)) for antenna in (0, 1)]
            graph.run()
            self.assert_close([tap.rows[:, 0] for tap in taps], np.load(release / "sounding.npy"))

    def test_recordings_open(self):
        values = (1 + 2j) * np.arange(24).reshape(3, 2, 4).transpose(1, 0, 2)
        for path in (SAMPLES / "recording-v1.sigmf-meta", FIRST / "recording.sigmf"):
            self.assert_same(tuckercb.load_channels(path), values)
        several = tuckercb.load_channels(SAMPLES / "recording-v1.2.sigmf-meta")
        self.assert_same(np.asarray(several)[0], values.transpose(1, 0, 2))
        self.assertEqual(several.receivers, 2)
        self.assert_same(tuckercb.load_array(FIRST / "reports.npy").ravel(), range(12))

    def test_saved_reports_replay_with_their_tags(self):
        plain = tuckercb.scheme("tdc", [2, 2], 6)
        tracked = tuckercb.scheme("tdc-track", [2, 2], 40, receivers=2, layers="auto")
        for scheme, path in (
            (plain, SAMPLES / "reports-v1.1.npy"),
            (plain, SAMPLES / "reports-v1.1.sigmf-meta"),
            (tracked, SECOND / "reports.sigmf-meta"),  # With stamps, losses and drops.
        ):
            found = through(
                tuckercb.recording_source(path, scheme.report_bytes),
                tuckercb.codebook_dequantizer(scheme),
            )
            self.assert_close(found.rows, np.load(path.with_name(f"{path.stem}-directions.npy")))

    def assert_rows(self, now, then, wrong):
        for own, old in zip(now, then, strict=True):
            for key, value in old.items():
                if key.startswith(wrong):
                    self.assertIs(type(own[key]), type(value), key)
                elif isinstance(value, (float, list)):
                    np.testing.assert_allclose(own[key], value, 0, 1e-3, err_msg=key)
                else:
                    self.assertEqual(own[key], value, key)

    def test_results_keep_their_keys_and_numbers(self):
        saved = self.folder / "a.csv"
        for stem, (line, wrong) in RESULTS.items():
            with self.subTest(line):
                arguments = [*line.split(), "--jobs", 1, "--json", "--csv", saved]
                now = json.loads(self.succeed(COMMAND, *arguments, cwd=stem.parent))
                then = json.loads(stem.with_suffix(".json").read_text())
                self.assertEqual(now["version"], then["version"])
                self.assert_rows(now["rows"], then["rows"], wrong)
                own, old = read_csv(saved), read_csv(stem.with_suffix(".csv"))
                self.assertEqual(list(own[0])[: len(old[0])], list(old[0]))
                self.assert_rows(own, old, wrong)


if __name__ == "__main__":
    main()
