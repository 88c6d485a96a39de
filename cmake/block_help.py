# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads the help in the GRC definitions, from which the docstrings and the reference are made.

A definition's `documentation` is a summary and then sections, each a heading with a colon and one
entry a line. An entry under "Parameters" names GRC's labels, and its arguments in Python are the
ids of those parameters. Brackets after the labels say otherwise: `File [recording]: ...`, or
`One Wire [GRC only]: ...`. An entry under "In Python only" names its arguments itself.
"""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterator

import yaml

DEFINITIONS = Path(__file__).resolve().parents[1] / "grc"
PYTHON_ONLY = "In Python only"


@dataclass
class Argument:
    """One entry, which may describe several arguments."""

    #: In Python; none if only GRC has it.
    names: list[str]
    #: In GRC, with their units; none if only Python has it.
    labels: list[str]
    #: GRC's.
    defaults: list[str]
    text: str

    @property
    def units(self) -> list[str]:
        return [label.partition(" (")[2].rstrip(")") for label in self.labels]


@dataclass
class BlockHelp:
    name: str
    label: str
    category: str
    #: The lines under each heading but the arguments'. The summary's heading is empty.
    sections: dict[str, list[str]]
    arguments: list[Argument]
    definition: dict[str, Any]


def read_argument(line: str, parameters: list[dict[str, Any]]) -> Argument:
    head, _, text = line.partition(": ")
    head, _, other = head.rstrip("]").partition(" [")
    by_label = {one["label"].partition(" (")[0]: one for one in parameters}
    found = [by_label[label] for label in head.split(", ")]
    names = other.split(", ") if other else [one["id"] for one in found]
    return Argument(
        [] if other == "GRC only" else names,
        [one["label"] for one in found],
        [str(one.get("default", "")) for one in found],
        text,
    )


def read_block(path: Path) -> BlockHelp:
    definition = yaml.load(path.read_text(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    sections: dict[str, list[str]] = {"": []}
    lines = sections[""]
    for line in filter(None, str(definition["documentation"]).splitlines()):
        if re.fullmatch(r"[A-Z][^:.]*:", line):
            lines = sections.setdefault(line[:-1], [])
        else:
            lines.append(line)
    try:
        arguments = [
            read_argument(line, definition["parameters"]) for line in sections.pop("Parameters")
        ]
    except KeyError as error:
        raise SystemExit(f"{path}: the help names {error}, which is no label") from None
    for line in sections.pop(PYTHON_ONLY, []):
        names, _, text = line.partition(": ")
        arguments.append(Argument(names.split(", "), [], [], text))
    return BlockHelp(
        definition["id"].removeprefix("tuckercb_"),
        definition["label"],
        definition["category"].partition("/")[2],
        sections,
        arguments,
        definition,
    )


def read_blocks() -> Iterator[BlockHelp]:
    return map(read_block, sorted(DEFINITIONS.glob("*.block.yml")))
