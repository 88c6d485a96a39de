# SPDX-License-Identifier: GPL-3.0-or-later
import itertools
import re
import socket
import sys
from pathlib import Path

import numpy as np

from examples import ExampleCase
from support import ProcessCase, main, run, second_tier


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def counts(line):
    """Good, missing and wrong packets."""
    return tuple(map(int, re.search(r"(\d+) good, (\d+) missing, (\d+) wrong", line).groups()))


class qa_radio_examples(ExampleCase, ProcessCase):
    @second_tier
    def test_the_switch_matters(self):
        for switch, clean in ((True, True), (False, False)):
            (points,) = self.watch("radio_loop", 150 * 768, ["user_0"], feedback=switch)
            error = np.median(abs(abs(points[-20000:]) - 0.5**0.5))
            self.assertEqual(error < 0.1, clean, error)

    def test_a_recording_replays_to_the_same_packets(self):
        path = self.folder / "heard"
        live = self.succeed(sys.executable, self.compile("radio_record"), "--recording", path)
        again = self.succeed(sys.executable, self.compile("radio_replay"), "--recording", path)
        lines = [
            [counts(line) for line in text.splitlines() if line.startswith("user 0")]
            for text in (live, again)
        ]
        self.assertEqual(lines[0][0], (100, 0, 0))
        self.assertEqual(lines[1], lines[0])
        self.assertIn("cf32_le", path.with_suffix(".sigmf-meta").read_text())

    def test_the_small_blocks_make_a_link(self):
        printed = self.succeed(sys.executable, self.compile("radio_parts"))
        self.assertIn("100 good, 0 missing, 0 wrong", printed)

    @second_tier
    def test_a_user_comes_back_and_the_other_is_not_disturbed(self):
        air, reports, *heard = (f"tcp://127.0.0.1:{free_port()}" for _ in range(4))
        scripts = {name: self.compile(f"zmq_{name}") for name in ("station", "channel", "user")}

        def start_user(user):
            return self.start(
                sys.executable,
                scripts["user"],
                "--user",
                user,
                "--samples",
                heard[user],
                "--reports",
                reports,
            )

        def next_counts(process):
            return counts(self.wait_for(process, "good", process.stdout))

        self.start(sys.executable, scripts["station"], "--air", air, "--reports", reports)
        self.start(
            sys.executable,
            scripts["channel"],
            "--air",
            air,
            "--samples-0",
            heard[0],
            "--samples-1",
            heard[1],
        )
        steady, doomed = start_user(0), start_user(1)
        next_counts(doomed)
        doomed.kill()
        for _ in range(3):  # Long enough for the station to drop the other user.
            next_counts(steady)
        self.assertEqual(next_counts(start_user(1)), (100, 0, 0))
        steady.terminate()
        good, missing, wrong = counts(steady.stdout.read().splitlines()[-1])
        self.assertGreater(good, 300)
        self.assertEqual((missing, wrong), (0, 0))

    @second_tier
    def test_the_hardware_flowgraphs_make_a_link_through_stand_ins(self):
        stand_in = [sys.executable, Path(__file__).with_name("stand_in_radios.py")]
        scripts = {kind: self.compile(f"{kind}_user") for kind in ("uhd", "soapy")}
        for station in ("uhd_station", "soapy_station"):
            reports, *heard = (f"tcp://127.0.0.1:{free_port()}" for _ in range(3))
            flags = ["--reports", reports, "--rate", "250k", "--frequency", "868M", "--gain", "20"]
            sender = self.start(*stand_in, self.compile(station), ",".join(heard), *flags)
            users = [
                self.start(*stand_in, script, heard[user], *flags, "--user", user)
                for user, script in enumerate(scripts.values())
            ]
            for user, sign in zip(users, (1, -1)):
                self.assertEqual(counts(self.wait_for(user, "good", user.stdout)), (100, 0, 0))
                line = self.wait_for(user, "ppm", user.stdout)
                self.assert_close(float(re.search(r"(\S+) ppm", line)[1]), 25 * sign, 2)
            for process in (sender, *users):
                process.kill()
        done = run(*stand_in, scripts["soapy"], heard[0], "--rate", "500k")
        self.assertIn("AssertionError: sample rate", done.stderr)

    @second_tier
    def test_a_megabyte_of_datagrams_arrives(self):
        sockets = [socket.socket(type=socket.SOCK_DGRAM) for _ in range(2)]
        ports, flags = [free_port(), free_port()], []
        for user, own in enumerate(sockets):
            self.addCleanup(own.close)
            own.bind(("127.0.0.1", 0))
            flags += [f"--port-in-{user}", ports[user], f"--port-out-{user}", own.getsockname()[1]]
        link = self.start(sys.executable, self.compile("radio_udp"), *flags)
        self.wait_for(link, "come out at ports", link.stdout)
        sizes = itertools.cycle([1, 1400, 9000, 60, 20000, 333])
        total = 0
        while total < 10**6:
            sent = [[self.random.bytes(next(sizes)) for _ in range(3)] for _ in sockets]
            for own, port, datagrams in zip(sockets, ports, sent):
                for datagram in datagrams:
                    own.sendto(datagram, ("127.0.0.1", port))
            for own, datagrams in zip(sockets, sent):
                own.settimeout(60)
                self.assertEqual([own.recv(65536) for _ in datagrams], datagrams)
                total += sum(map(len, datagrams))


if __name__ == "__main__":
    main()
