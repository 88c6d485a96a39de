# SPDX-License-Identifier: GPL-3.0-or-later
"""Describes all that programs and flowgraphs can depend on. Run it to print that as JSON."""

import argparse
import inspect
import json
import sys
from pathlib import Path

import yaml
from gnuradio import tuckercb
from gnuradio.tuckercb import installation
from gnuradio.tuckercb.command import make_parser

sys.path.append(str(Path(__file__).resolve().parents[3] / "cmake"))
from overloads import overloads  # noqa: E402

#: Stands for the default of an argument that has none.
REQUIRED = "<required>"
KINDS = {
    "POSITIONAL_ONLY": "position",
    "POSITIONAL_OR_KEYWORD": "any",
    "KEYWORD_ONLY": "keyword",
    "VAR_POSITIONAL": "more",
    "VAR_KEYWORD": "more",
}


def default_of(parameter):
    return REQUIRED if parameter.default is parameter.empty else repr(parameter.default)


def signatures(value):
    return [
        [[one.name, KINDS[one.kind.name], default_of(one)] for one in parameters]
        for parameters in (overloads(value) if inspect.isroutine(value) else [])
    ]


def members(kind):
    own = [base for base in kind.__mro__ if base.__module__.startswith("gnuradio.tuckercb")]
    names = {name for base in own for name in vars(base) if not name.startswith("_")}
    return sorted(names | {"__init__"})


def python_names():
    found = {}
    unlisted = {
        "scheme_description": type(tuckercb.schemes()[0]),
        "coder.scheme": tuckercb.coder.__annotations__["scheme"],
        "grc.make_scheme": tuckercb.grc.make_scheme,  # Generated flowgraphs call it.
    }
    for name, value in {**{n: getattr(tuckercb, n) for n in tuckercb.__all__}, **unlisted}.items():
        found[name] = [] if inspect.isclass(value) else signatures(value)
        for member in members(value) if inspect.isclass(value) else []:
            found[f"{name}.{member}"] = signatures(getattr(value, member))
    return found


def grc_blocks():
    found = {}
    for path in sorted(installation.BLOCKS.glob("*.yml")):
        block = yaml.safe_load(path.read_text())
        found[block["id"]] = {
            "parameters": {
                one["id"]: {"default": one.get("default"), "options": one.get("options", [])}
                for one in block.get("parameters", [])
            },
            **{
                side: [[one["domain"], one.get("id")] for one in block.get(side, [])]
                for side in ("inputs", "outputs")
            },
        }
    return found


def flags():
    (commands,) = (
        one for one in make_parser()._actions if isinstance(one, argparse._SubParsersAction)
    )
    return {
        name: {
            (one.option_strings or [one.dest])[-1]: {
                "default": repr(one.default),
                "required": one.required,
                "values": one.nargs,
                # Which instruction sets there are depends on the machine.
                "choices": [] if one.dest == "simd" else list(one.choices or []),
            }
            for one in parser._actions
        }
        for name, parser in commands.choices.items()
    }


def describe():
    return {
        "python": python_names(),
        "schemes": {line.name: line.options for line in tuckercb.schemes()},
        "grc": grc_blocks(),
        "flags": flags(),
        "examples": sorted(path.stem for path in installation.EXAMPLES.glob("*.grc")),
    }


if __name__ == "__main__":
    parts = [
        f'"{part}": '
        + (
            "{\n" + ",\n".join(f' "{key}": {json.dumps(one)}' for key, one in held.items()) + "\n}"
            if isinstance(held, dict)
            else json.dumps(held)
        )
        for part, held in describe().items()
    ]
    print("{\n" + ",\n".join(parts) + "\n}")
