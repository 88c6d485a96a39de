# SPDX-License-Identifier: GPL-3.0-or-later
"""Where this copy of the module keeps its files."""

import os
from pathlib import Path

#: PREFIX/lib/pythonX/*-packages, which holds gnuradio/tuckercb.
PYTHON_DIR = Path(os.path.abspath(__file__)).parents[2]
PREFIX = PYTHON_DIR.parents[2]
BLOCKS = PREFIX / "share/gnuradio/grc/blocks"
EXAMPLES = PREFIX / "share/gnuradio/examples/tuckercb"


def environment() -> dict[str, str]:
    """This process's environment, with what lets GRC and Python find this copy."""
    variables = dict(os.environ)
    for name, folder in (("PYTHONPATH", PYTHON_DIR), ("GRC_BLOCKS_PATH", BLOCKS)):
        variables[name] = os.pathsep.join(filter(None, [str(folder), variables.get(name)]))
    return variables
