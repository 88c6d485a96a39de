# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds why the module or its blocks are not found. It needs nothing of the module itself."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Iterator, Optional

PYTHON_DIR = Path(os.path.abspath(__file__)).parents[2]
BLOCKS = PYTHON_DIR.parents[2] / "share/gnuradio/grc/blocks"
IN_CONDA = (Path(sys.prefix) / "conda-meta").is_dir()
GRC_PATHS = """import inspect
from gnuradio import gr
from gnuradio.grc.core.Config import Config
takes_prefix = "install_prefix" in inspect.signature(Config).parameters
config = Config(gr.version(), *[gr.prefix()] * takes_prefix, prefs=gr.prefs())
print(*config.block_paths, sep="\\n")"""
LOADED_BY_QT_SINKS = "from gnuradio import qtgui; print(open('/proc/self/maps').read())"
IMPORT_CURES = {
    "libgnuradio-tuckercb": "install the module again; its library has been moved or removed",
    "cannot open shared object": "GNU Radio has changed; build and install the module again",
    "unknown base type": "build again with the pybind11 that GNU Radio was built with",
    "undefined symbol": "library and bindings are of different builds; uninstall, then install",
    "tuckercb_python": "the bindings are missing or are for another Python; build again",
}

#: What was checked, and the cure if it failed.
Finding = tuple[str, Optional[str]]


def install(debian: str, conda: str) -> str:
    return f"conda install {conda}" if IN_CONDA else f"apt-get install {debian}"


def ask(code: str, python: str = sys.executable, **variables: str) -> tuple[bool, str]:
    """Whether the code ran in the user's own environment, and its output or its error."""
    done = subprocess.run(
        [python, "-c", code],
        capture_output=True,
        text=True,
        cwd="/",
        env={**os.environ, **variables},
    )
    failed = done.returncode != 0
    return not failed, (done.stderr.strip().rpartition("\n")[2] if failed else done.stdout.strip())


def check_runtime(python: str) -> Finding:
    check = str(PYTHON_DIR / "gnuradio/tuckercb/runtime_check.py")
    works, answer = ask(
        f"import runpy; runpy.run_path({check!r}); from gnuradio import gr; print(gr.version())",
        python,
    )
    cause, _, cure = answer.removeprefix("ImportError: ").partition("; cure: ")
    if works:
        return f"GNU Radio under {python}: {answer}", None
    return cause or "it fails without a message", cure or "use another Python"


def check_path() -> Iterator[Finding]:
    first = shutil.which("python3") or sys.executable
    cause, cure = check_runtime(first)
    if cure:
        yield (
            f"{first}, the first python3 on PATH, cannot import GNU Radio: {cause}",
            f"run flowgraphs with {sys.executable}; or {cure}",
        )


def check_module() -> Iterator[Finding]:
    code = "from gnuradio import tuckercb; print(tuckercb.__path__[0])"
    export = f"export PYTHONPATH={PYTHON_DIR}:$PYTHONPATH"
    works, answer = ask(code, PYTHONPATH=str(PYTHON_DIR))
    if not works:
        yield f"this copy does not load: {answer}", next(
            (cure for sign, cure in IMPORT_CURES.items() if sign in answer),
            "install what the error names",
        )
        return
    found, other = ask(code)
    if not found:
        yield "Python does not find gnuradio.tuckercb", export
    elif not os.path.samefile(other, answer):
        yield f"Python finds another copy, in {other}", f"uninstall that one, or {export}"
    else:
        yield f"gnuradio.tuckercb is in {answer}", None


def check_companion() -> Iterator[Finding]:
    marker = "tuckercb_scheme.block.yml"
    holders = {
        Path(folder).resolve()
        for folder in ask(GRC_PATHS)[1].splitlines()
        if os.path.exists(os.path.join(folder, marker))
    }
    if not (BLOCKS / marker).exists():
        yield f"the block definitions are missing from {BLOCKS}", "install the module again"
    elif BLOCKS.resolve() not in holders:
        yield "GRC does not search the blocks' folder", (
            f"export GRC_BLOCKS_PATH={BLOCKS}:$GRC_BLOCKS_PATH"
        )
    elif len(holders) > 1:
        yield f"GRC finds the blocks twice: {', '.join(map(str, holders))}", "uninstall one copy"
    else:
        yield f"GRC finds the blocks in {BLOCKS}", None
    works = ask("import gi; gi.require_version('Gtk', '3.0')")[0]
    yield f"GRC {'has' if works else 'lacks'} GTK 3", (
        None if works else install("gir1.2-gtk-3.0", "gnuradio-grc")
    )


def check_windows() -> Iterator[Finding]:
    works, loaded = ask(LOADED_BY_QT_SINKS)
    if not works:
        yield "the examples' windows need gnuradio.qtgui", install("gnuradio", "gnuradio-qtgui")
    elif "libQt5Widgets" in loaded and "libQt6Widgets" in loaded:
        yield "the Qt sinks load both Qt 5 and Qt 6, and will abort", (
            "conda install 'qwt=6.3.0=*_0'" if IN_CONDA else "use a Qwt that is built for Qt 5"
        )


def findings() -> Iterator[Finding]:
    runtime, cure = check_runtime(sys.executable)
    yield runtime, cure
    if cure is None:  # Else each of these would fail, and name a wrong cause.
        for check in (check_path, check_module, check_companion, check_windows):
            yield from check()


def main() -> int:
    status = 0
    for finding, cure in findings():
        print(f"PROBLEM  {finding}\n   cure: {cure}" if cure else f"ok       {finding}")
        status |= cure is not None
    return status


if __name__ == "__main__":
    sys.exit(main())
