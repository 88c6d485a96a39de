# SPDX-License-Identifier: GPL-3.0-or-later
"""Workers, local and on a Dask cluster over loopback."""

import json
import os
import shutil
import signal
import socket
import sys

from gnuradio.tuckercb import installation

import toy_schemes
from support import COMMAND, ProcessCase, main, second_tier

SWEEP = "simulate --array ura:4x4 --users 2 --bits 10 --scheme rc,tdc --spread 5,20 --drops 12"
#: Ends a chosen worker in the middle of a run, so that work is surely lost with it.
EXITS_IN_A_RUN = """
import os
from gnuradio import tuckercb

@tuckercb.register_scheme("exits")
class Exits(tuckercb.coder):
    report_bits = classmethod(lambda cls, scheme: 64 * scheme.item_length)

    def encode(self, channels):
        return os._exit(7) if "EXIT_IN_RUN" in os.environ else channels.view("u1")

    def decode(self, reports):
        return reports.view("c8")
"""


class qa_local(ProcessCase):
    def test_the_jobs_change_no_number(self):
        self.assertEqual(self.rows_of(SWEEP + " --jobs 1"), self.rows_of(SWEEP + " --jobs 3"))

    def test_intervals_are_over_drops(self):
        line = "simulate --array ura:4x4 --scheme perfect --correlation exact"
        first, two = (self.rows_of(f"{line} --drops {drops}")[0] for drops in (1, 2))
        self.assertIsNone(first["sum_rate_ci95"])
        self.assert_close(
            two["sum_rate_ci95"], 12.7062 * abs(two["sum_rate"] - first["sum_rate"]), 1e-3
        )

    def test_ctrl_c_keeps_what_was_finished(self):
        sweep = self.start(
            COMMAND,
            *SWEEP.split(),
            "--drops",
            20000,
            "--json",
            "--csv",
            "a.csv",
            start_new_session=True,
        )
        self.wait_for(sweep, "/40000")
        os.killpg(sweep.pid, signal.SIGINT)
        printed, logged = sweep.communicate(timeout=60)
        self.assertEqual(sweep.returncode, 130)
        self.assertNotIn("Traceback", logged)
        self.assertLess(json.loads(printed)["rows"][0]["drops"], 20000)
        self.assertIn("sum_rate", (self.folder / "a.csv").read_text())


class qa_dask(ProcessCase):
    def start_scheduler(self):
        self.scheduler = self.start(
            sys.executable,
            "-m",
            "distributed.cli.dask_scheduler",
            "--host",
            "127.0.0.1",
            "--port",
            0,
            "--no-dashboard",
            "--dashboard-address",
            "127.0.0.1:0",
        )
        self.address = self.wait_for(self.scheduler, "Scheduler at:").split()[-1]

    def start_worker(self, environment):
        worker = self.start(
            sys.executable,
            "-m",
            "distributed.cli.dask_worker",
            self.address,
            "--host",
            "127.0.0.1",
            "--nthreads",
            1,
            "--no-nanny",
            "--no-dashboard",
            "--dashboard-address",
            "127.0.0.1:0",
            env=environment,
        )
        self.wait_for(worker, "Registered to")
        return worker

    @second_tier
    def test_a_lost_worker_changes_no_number(self):
        self.start_scheduler()
        (self.folder / "exits.py").write_text(EXITS_IN_A_RUN)
        lost = self.start_worker(installation.environment() | {"EXIT_IN_RUN": "1"})
        self.start_worker(installation.environment())
        line = f"{SWEEP} --plugin {self.folder / 'exits.py'} --scheme rc,tdc,exits"
        self.assertEqual(self.rows_of(line, "--scheduler", self.address), self.rows_of(line))
        self.assertEqual(lost.wait(60), 7)

    def test_a_plugin_travels_with_its_runs(self):
        self.start_scheduler()
        self.start_worker(installation.environment())
        line = f"simulate --array ula:4 --users 2 --drops 2 --plugin {toy_schemes.__file__}"
        line += " --scheme cipher,eigenbeam --feedback-loss 0.1"
        self.assertEqual(self.rows_of(line, "--scheduler", self.address), self.rows_of(line))

    @second_tier
    def test_a_cluster_that_cannot_work_is_named(self):
        self.start_scheduler()
        self.assert_mistake(f"{SWEEP} --scheduler {self.address}", "no workers")
        # An empty package hides any copy of the module that is installed here.
        (self.folder / "hide/gnuradio").mkdir(parents=True)
        (self.folder / "hide/gnuradio/__init__.py").touch()
        self.start_worker({**os.environ, "PYTHONPATH": str(self.folder / "hide")})
        self.assert_mistake(f"{SWEEP} --scheduler {self.address}", "worker", "gnuradio.tuckercb")

    @second_tier
    def test_a_late_worker_of_another_build_is_refused(self):
        other = self.folder / "other"
        shutil.copytree(installation.PYTHON_DIR, other)
        made = other / "gnuradio/tuckercb/generated.json"
        made.write_text(json.dumps({**json.loads(made.read_text()), "build": "another"}))
        self.start_scheduler()
        self.start_worker(installation.environment())
        sweep = self.start(COMMAND, *SWEEP.split(), "--drops", 500, "--scheduler", self.address)
        self.wait_for(sweep, "/1000")
        self.start_worker({**os.environ, "PYTHONPATH": str(other)})
        printed, logged = sweep.communicate(timeout=600)
        self.assertEqual((sweep.returncode, printed), (1, ""), logged)
        self.assertRegex(logged, r"worker tcp://\S+ needs .* but has [0-9.]+\+another")

    @second_tier
    def test_an_unreachable_scheduler_is_named(self):
        with socket.socket() as deaf:
            deaf.bind(("127.0.0.1", 0))
            address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
            self.assert_mistake(f"{SWEEP} --scheduler {address}", address)


if __name__ == "__main__":
    main()
