# SPDX-License-Identifier: GPL-3.0-or-later
"""What the build makes from the sources. The blocks' docstrings are GRC's help, in grc/*.yml."""

import json
import os
import sys
from pathlib import Path
from typing import Any

_made = json.loads(Path(os.path.abspath(__file__)).with_suffix(".json").read_text())

#: A digest of the sources. Two copies with the same one compute the same.
BUILD: str = _made["build"]
BLOCKS: list[str] = list(_made["docstrings"])


def add_docstrings(names: dict[str, Any]) -> None:
    # GRC reads docstrings in a process of this name, and would show each below the same help.
    is_for_grc = "__worker__" in sys.modules
    for name, docstring in _made["docstrings"].items():
        if isinstance(names[name], type):  # A compiled function keeps its own.
            names[name].__doc__ = "" if is_for_grc else docstring
