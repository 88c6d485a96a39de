# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints docs/reference.md, from GRC's help and the module's own signatures and docstrings.

    scripts/python cmake/reference.py > docs/reference.md

It fails if a block's help and its arguments do not name the same things.
"""

import inspect
import re
import sys
from typing import Any, Iterator, Optional

from gnuradio import tuckercb

from block_help import BlockHelp, read_blocks
from overloads import overloads

INTRODUCTION = """# Reference

<!-- Made by cmake/reference.py. Change the help in grc/*.yml, or a docstring, and run it again. -->

Each block is `tuckercb.NAME` in Python, after `from gnuradio import tuckercb`. In GRC it is under
*Tucker Codebook*, with the id `tuckercb_NAME`. Its *Documentation* tab and `help()` have this same
text. The defaults are Python's, and GRC's for a parameter that only GRC has. Every block also has
[the methods that tell its faults](blocks.md#faults).

An item of a stream is a vector. `item_length` is antennas x subbands x the user's antennas, and
`direction_length` the same with layers for the user's antennas. The
[conventions](blocks.md#conventions) give the order within an item."""
TYPES = {"complex": "complex64", "float": "float32", "byte": "uint8"}
#: GRC's expressions for the length of an item, and what a reader needs of them.
LENGTHS = [
    (r" if hasattr.*|^\$\{ *| *\}$", ""),
    (r"getattr\(\w+, '(\w+)', 1\)", r"\1"),
    (r"^\(tuckercb.*'complex'.*", "item_length or report_bytes"),
    (r"tuckercb.grc.(source|item)_length\(.*", "item_length"),
    (r"tuckercb.grc.direction_length\(.*", "direction_length"),
    (r"tuckercb.grc.layers_of\(.*", "layers"),
    (r"tuckercb.read_array\(.*\)\.antennas", "antennas"),
    (r"(\w+) if bundled.*", r"1, or \1 with One Wire"),
    (r" \* ", " x "),
]
#: What GNU Radio's scheduler calls.
HOOKS = {"process", "begin_stream", "start", "stop", "work"}

#: Each argument's default, or None if it has none.
Signature = dict[str, Optional[str]]


def signature_of(parameters: list[inspect.Parameter]) -> Signature:
    own: Signature = {}
    for one in parameters:
        if one.kind == one.KEYWORD_ONLY and not any(key.startswith("*") for key in own):
            own["*"] = None
        stars = "**" * (one.kind == one.VAR_KEYWORD) + "*" * (one.kind == one.VAR_POSITIONAL)
        own[stars + one.name] = None if one.default is one.empty else repr(one.default)
    return own


def signatures(function: Any) -> list[Signature]:
    return [signature_of(one) for one in overloads(function)]


def calls(name: str, function: Any) -> str:
    return " or ".join(
        f"`{name}({', '.join(key + (f'={value}' if value else '') for key, value in one.items())})`"
        for one in signatures(function)
    )


def prose(value: Any) -> str:
    """A docstring without pybind11's signatures."""
    text = inspect.cleandoc(value.__doc__ or "")
    return re.sub(
        r"^((\d+\. )?\w+\(.*\)( -> .*)?|Overloaded function.)$\n*", "", text, 0, re.M
    ).strip()


def table(headings: list[str], rows: list[list[str]]) -> list[str]:
    lines = [headings, ["---"] * len(headings), *rows]
    cells = [[" ".join(cell.replace("|", "\\|").split()) for cell in line] for line in lines]
    return ["\n".join(f"| {' | '.join(line)} |" for line in cells)] if rows else []


def members(kind: Any) -> list[str]:
    if not inspect.isclass(kind):
        return []
    shared = ("fault_log", "link_block", "PythonBlock", "StreamBlock", "MessageBlock")
    own = [
        base
        for base in reversed(kind.__mro__)
        if base.__module__.startswith("gnuradio.tuckercb") and base.__name__ not in shared
    ]
    rows = []
    for name in dict.fromkeys(name for base in own for name in vars(base)):
        if not name.startswith("_") and name not in HOOKS:
            member = getattr(kind, name)
            if isinstance(member, property):
                rows.append([f"`{name}`", prose(member)])
            elif callable(member):
                rows.append([calls(name, member), prose(member)])
    described = [row for row in rows if row[1]]
    others = ", ".join(row[0] for row in rows if not row[1])
    lead = "Also" if described else "Members"
    return table(["member", "meaning"], described) + [f"{lead}: {others}."] * bool(others)


def ports(block: BlockHelp) -> list[str]:
    rows = []
    for side in ("inputs", "outputs"):
        for port in block.definition.get(side, []):
            length = str(port.get("vlen", 1))
            for pattern, replacement in LENGTHS:
                length = re.sub(pattern, replacement, length)
            item = f"{TYPES.get(port.get('dtype'), 'any type')} [{length}]"
            item = "message" if port.get("domain") == "message" else item
            rows.append(f"{side[:-4]} `{port.get('label', port.get('id', ''))}`: {item}")
    return [f"Ports: {'; '.join(rows)}."] if rows else []


def arguments(block: BlockHelp, signature: Signature) -> list[str]:
    defaults = {name.lstrip("*"): default for name, default in signature.items() if name != "*"}
    described = {name for one in block.arguments for name in one.names}
    labelled = {label for one in block.arguments for label in one.labels}
    missing = (set(defaults) - described) | {
        one["label"]
        for one in block.definition["parameters"]
        if one.get("hide") != "all" and one["label"] not in labelled
    }
    takes_more = any(name.startswith("**") for name in signature)
    if wrong := missing | (set() if takes_more else described - set(defaults)):
        sys.exit(f"{block.name}: its help and its arguments differ in {', '.join(sorted(wrong))}")
    rows = []
    places = {name: place for place, name in enumerate(defaults)}
    for one in sorted(
        block.arguments,
        key=lambda one: min((places.get(n, len(places)) for n in one.names), default=len(places)),
    ):
        known = [defaults[name] for name in one.names if name in defaults]
        values = known or [value.strip("\"'") for value in one.defaults]
        rows.append(
            [
                ", ".join(f"`{name}`" for name in one.names),
                ", ".join(one.labels),
                ", ".join(f"`{value}`" if value else "-" for value in values),
                one.text,
            ]
        )
    return table(["Python", "GRC", "default", "meaning"], rows)


def block_entry(block: BlockHelp) -> Iterator[str]:
    kind = getattr(tuckercb, block.name)
    (signature,) = signatures(kind.__init__ if inspect.isclass(kind) else kind)
    yield f"### {block.name}"
    yield f"**{block.label}.** " + " ".join(block.sections[""])
    yield f"`{block.name}({', '.join(signature)})`"
    yield from arguments(block, signature)
    yield from ports(block)
    for heading, lines in block.sections.items():
        if heading:
            yield "\n- ".join([f"{heading}:\n", *lines])
    yield from members(kind)


def other_entry(name: str, value: Any) -> Iterator[str]:
    yield f"### {name}"
    yield calls(name, value.__init__ if inspect.isclass(value) else value)
    yield prose(value)
    if inspect.isclass(value) and "__init__" in vars(value) and signatures(value.__init__):
        yield prose(value.__init__)
    yield from members(value)


def page() -> Iterator[str]:
    groups: dict[str, list[BlockHelp]] = {}
    for block in sorted(read_blocks(), key=lambda block: block.category):
        groups.setdefault(block.category or "Variables", []).append(block)
    names = {group: [block.name for block in blocks] for group, blocks in groups.items()}
    others = set(tuckercb.__all__).difference(*names.values())
    names["Classes and functions"] = sorted(
        name for name in others if callable(getattr(tuckercb, name))
    )
    yield INTRODUCTION
    yield from table(
        ["group", "entries"],
        [[key, ", ".join(f"[{n}](#{n.lower()})" for n in value)] for key, value in names.items()],
    )
    for group, entries in names.items():
        yield f"## {group}"
        for block in groups.get(group, []):
            yield from block_entry(block)
        for name in [] if group in groups else entries:
            yield from other_entry(name, getattr(tuckercb, name))


if __name__ == "__main__":
    print("\n\n".join(filter(None, page())))
