# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the command many times, each in a forked process that has its imports done.

Each line of input is JSON: the arguments, the folder, and the files for the two outputs. It is
answered with the exit status.
"""

import importlib
import json
import os
import runpy
import sys
import traceback

#: Together, they take most of the time of a short run.
MODULES = "gnuradio.tuckercb.command.benchmark gnuradio.tuckercb.command.radio scipy.special"


def run(folder, outputs):
    os.chdir(folder)
    for number, path in enumerate([os.devnull, *outputs]):
        os.dup2(os.open(path, os.O_RDWR), number)
    status = 1
    try:
        runpy.run_path(sys.argv[0], run_name="__main__")
    except SystemExit as ended:
        status = ended.code or 0
    except BaseException:
        traceback.print_exc()
    sys.stdout.flush()
    sys.stderr.flush()
    return status


if __name__ == "__main__":
    os.environ["GR_CONF_LOG_LOG_FILE"] = "stderr"  # As the command sets it before its imports.
    for name in MODULES.split():
        importlib.import_module(name)
    for line in sys.stdin:
        sys.argv, folder, *outputs = json.loads(line)
        if os.fork() == 0:
            os._exit(run(folder, outputs))  # A library's destructor would wait for its thread.
        print(os.waitstatus_to_exitcode(os.wait()[1]), flush=True)
