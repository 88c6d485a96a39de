# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes the package's generated.json: the blocks' docstrings, and a digest of the sources.

generate.py OUTPUT SOURCE...
"""

import hashlib
import json
import sys
import textwrap
from pathlib import Path

from block_help import Argument, BlockHelp, read_blocks


def entry(text: str) -> str:
    return textwrap.fill(text, 88, initial_indent=" " * 4, subsequent_indent=" " * 8)


def heading(argument: Argument) -> str:
    units = argument.units if len(argument.units) == len(argument.names) else []
    units = units or [""] * len(argument.names)
    return ", ".join(
        f"{name} ({unit})" if unit else name for name, unit in zip(argument.names, units)
    )


def docstring(block: BlockHelp) -> str:
    sections = dict(block.sections)
    parts = [textwrap.fill(line, 88) for line in sections.pop("")]
    sections["Arguments"] = [f"{heading(one)}: {one.text}" for one in block.arguments if one.names]
    parts += ["\n".join([f"{name}:", *map(entry, lines)]) for name, lines in sections.items()]
    return "\n\n".join(parts)


def digest(sources: list[Path]) -> str:
    """The same for the same sources, wherever they lie and whatever compiles them."""
    each = sorted(hashlib.sha256(source.read_bytes()).digest() for source in sources)
    return hashlib.sha256(b"".join(each)).hexdigest()[:12]


if __name__ == "__main__":
    output, *sources = map(Path, sys.argv[1:])
    docstrings = {block.name: docstring(block) for block in read_blocks()}
    output.write_text(json.dumps({"build": digest(sources), "docstrings": docstrings}, indent=1))
