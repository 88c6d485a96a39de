# SPDX-License-Identifier: GPL-3.0-or-later
"""What was stored with a release must open whole. Add to samples/; never change a sample."""

import csv
import json

import numpy as np
from gnuradio import gr, tuckercb
from gnuradio.tuckercb.radio.messages import from_pdu
from gnuradio.tuckercb.radio.traffic import numbered_packet

from support import COMMAND, RELEASE, SAMPLES, Tap, TestCase, hear, main, similarity, through


class qa_stored_samples(TestCase):
    def test_statistics_and_reports_give_their_directions(self):
        samples, tracks = (
            [json.loads(line) for line in (SAMPLES / name).read_text().splitlines()]
            for name in ("statistics-v1.jsonl", "tracks-v1.jsonl")
        )
        self.assertEqual(
            {sample["scheme"]["name"].partition(":")[0] for sample in samples + tracks},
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
        for case in map(json.loads, (SAMPLES / "layers-v1.jsonl").read_text().splitlines()):
            scheme = tuckercb.scheme(**case["scheme"])
            self.assertEqual(scheme.fingerprint, case["fingerprint"])
            reports = [np.frombuffer(bytes.fromhex(one), np.uint8) for one in case["reports"]]
            self.assertEqual(
                [[scheme.rank(one), scheme.cqi(one)] for one in reports], case["heads"]
            )
            last = scheme.decoder().decode(np.array(reports))[-1]
            self.assert_close(last, np.array(case["last"]).view(complex), 2e-5)

    def test_one_seed_gives_the_releases_reports(self):
        for case in map(json.loads, (RELEASE / "reports.jsonl").read_text().splitlines()):
            scheme = tuckercb.scheme(**case["scheme"])
            found = through(
                tuckercb.channel_source(**case["source"]),
                tuckercb.feedback_user(scheme, 16, interval=16),
                dtype=np.uint8,
                slots=64,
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

    def test_version_1_frames_give_their_packets_and_wire_reports(self):
        for case in json.loads((RELEASE / "frames.json").read_text()):
            frame = tuckercb.waveform(2, 1, case["modulation"], data_symbols=8)
            terminal = tuckercb.user_terminal(frame, tuckercb.scheme("tdc", [2], 6), interval=2)
            samples = np.load(RELEASE / f"frames-{case['modulation']}.npy")
            _, heard = hear(terminal, samples[:, np.newaxis])
            self.assertEqual(
                {str(facts["slot"]): data.hex() for facts, data in map(from_pdu, heard["payload"])},
                case["payloads"],
            )
            reports = [from_pdu(pdu)[1].hex() for pdu in heard["report"]]
            # The later ones hold statistics, whose last digits depend on the CPU.
            self.assertEqual(reports[:2], case["reports"][:2])
            self.assertEqual(list(map(len, reports)), list(map(len, case["reports"])))

    def test_version_2_frames_give_their_payloads(self):
        frame = tuckercb.waveform(2, 1, "adaptive", data_symbols=8)
        terminal = tuckercb.user_terminal(frame, tuckercb.scheme("tdc", [2], 6))
        _, heard = hear(terminal, np.load(SAMPLES / "frames-v2.npy")[:, np.newaxis])
        payloads = [from_pdu(pdu)[1] for pdu in heard["payload"]]
        first = int.from_bytes(payloads[0][:4], "big")
        self.assertGreaterEqual(len(payloads), 3)
        self.assertEqual(
            payloads,
            [numbered_packet(0, first + n, frame.payload_bytes) for n in range(len(payloads))],
        )

    def test_the_station_sends_version_1_frames(self):
        frame, graph = tuckercb.waveform(2, 1, data_symbols=8), gr.top_block()
        station = tuckercb.base_station(frame, tuckercb.scheme("tdc", [2], 6), frames=1)
        taps = [Tap(graph, (station, antenna)) for antenna in (0, 1)]
        graph.run()
        self.assert_close([tap.rows[:, 0] for tap in taps], np.load(RELEASE / "sounding.npy"))

    def test_recordings_open(self):
        values = (1 + 2j) * np.arange(24).reshape(3, 2, 4).transpose(1, 0, 2)
        for path in (SAMPLES / "recording-v1.sigmf-meta", RELEASE / "recording.sigmf"):
            self.assert_same(tuckercb.load_channels(path), values)
        several = tuckercb.load_channels(SAMPLES / "recording-v1.2.sigmf-meta")
        self.assert_same(np.asarray(several)[0], values.transpose(1, 0, 2))
        self.assertEqual(several.receivers, 2)
        self.assert_same(tuckercb.load_array(RELEASE / "reports.npy").ravel(), range(12))

    def test_saved_reports_replay_with_their_tags(self):
        scheme = tuckercb.scheme("tdc", [2, 2], 6)
        for name in ("reports-v1.1.npy", "reports-v1.1.sigmf-meta"):
            found = through(
                tuckercb.recording_source(SAMPLES / name, 1), tuckercb.codebook_dequantizer(scheme)
            )
            self.assert_close(found.rows, np.load(SAMPLES / "reports-v1.1-directions.npy"))

    def test_results_keep_their_keys_and_numbers(self):
        line = "simulate --array ura:4x2 --users 2 --bits 6 --drops 3 --slots 20 --json"
        saved = self.folder / "a.csv"
        now = json.loads(
            self.succeed(COMMAND, *line.split(), "--scheme", "perfect,tdc", "--csv", saved)
        )
        then = json.loads((RELEASE / "results.json").read_text())
        self.assertEqual(now["version"], then["version"])
        for own, old in zip(now["rows"], then["rows"], strict=True):
            for key, value in old.items():
                if isinstance(value, float):
                    self.assert_close(own[key], value, 1e-3)
                else:
                    self.assertEqual(own[key], value, key)
        own, old = (
            next(csv.reader(path.read_text().splitlines()))
            for path in (saved, RELEASE / "results.csv")
        )
        self.assertEqual(own[: len(old)], old)


if __name__ == "__main__":
    main()
