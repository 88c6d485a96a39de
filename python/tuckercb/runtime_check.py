# SPDX-License-Identifier: GPL-3.0-or-later
"""Imports GNU Radio, or says why it does not load; the bindings would say only "initialization
failed". The doctor runs this file by itself, so it needs nothing of the module."""

import importlib
import os
import sys
import traceback


def explain(error: ImportError) -> str:
    """The cause, then "; cure: " and the cure."""
    in_conda = os.path.isdir(os.path.join(sys.base_prefix, "conda-meta"))
    install = "conda install gnuradio-core" if in_conda else "apt-get install gnuradio"
    if error.name in ("gnuradio", "gnuradio.gr"):
        if sys.prefix != sys.base_prefix:
            return (
                f"the venv {sys.prefix} does not see GNU Radio; cure: leave it, or make it with "
                "GNU Radio's Python and `-m venv --system-site-packages`"
            )
        return f"{sys.executable} has no GNU Radio; cure: use the Python that has it, or {install}"
    numpy = sys.modules.get("numpy")
    # NumPy's C interface refuses a module that was built for another with a plain ImportError.
    if numpy and any(
        "numpy" in line.lower() for line in traceback.format_exception(error, limit=0)
    ):
        return (
            f"GNU Radio was not built for NumPy {numpy.__version__}, in {numpy.__path__[0]}; cure: "
            "pip uninstall that NumPy, or take it out of PYTHONPATH, and use GNU Radio's own; "
            "without blocks, `pip install` the checkout and `import tuckercb`"
        )
    return (
        f"GNU Radio does not load: {error.__cause__ or error}; cure: {install}, and take other "
        "Pythons' folders out of PYTHONPATH"
    )


try:
    if __package__ != "tuckercb":  # pip's package needs none.
        importlib.import_module("gnuradio.gr")
except ImportError as error:
    raise ImportError(explain(error)) from error
