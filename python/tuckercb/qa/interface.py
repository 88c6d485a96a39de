# SPDX-License-Identifier: GPL-3.0-or-later
"""Describes all that programs and flowgraphs can depend on. Run it to print that as JSON."""

import argparse
import inspect
import json
import re

import yaml
from gnuradio import tuckercb
from gnuradio.tuckercb import installation
from gnuradio.tuckercb.command import make_parser

#: Stands for the default of an argument that has none.
REQUIRED = "<required>"
KINDS = {
    "POSITIONAL_ONLY": "position",
    "POSITIONAL_OR_KEYWORD": "any",
    "KEYWORD_ONLY": "keyword",
    "VAR_POSITIONAL": "more",
    "VAR_KEYWORD": "more",
}
TYPE_ARGUMENTS = r"(?<=\w)\[[^\[\]]*\]"


def compiled_signatures(function):
    """pybind11 keeps them in the docstring, one for each overload."""
    found = []
    pattern = rf"^(?:\d+\. )?{function.__name__}\((.*)\) -> .*$"
    for text in re.findall(pattern, function.__doc__ or "", re.M):
        while re.search(TYPE_ARGUMENTS, text):
            text = re.sub(TYPE_ARGUMENTS, "", text)
        if "*args" not in text:
            found.append(arguments_of(eval("lambda " + re.sub(r": [^=,]+", "", text) + ": 0")))
    return found


def default_of(parameter):
    return REQUIRED if parameter.default is parameter.empty else repr(parameter.default)


def arguments_of(function):
    return [
        [one.name, KINDS[one.kind.name], default_of(one)]
        for one in inspect.signature(function).parameters.values()
        if one.name != "self"
    ]


def signatures(value):
    if inspect.isfunction(value):
        return [arguments_of(value)]
    return compiled_signatures(value) if inspect.isroutine(value) else []


def members(kind):
    own = [base for base in kind.__mro__ if base.__module__.startswith("gnuradio.tuckercb")]
    names = {name for base in own for name in vars(base) if not name.startswith("_")}
    return sorted(names | {"__init__"})


def python_names():
    found = {}
    returned = {"scheme_description": type(tuckercb.schemes()[0])}
    for name, value in {**{n: getattr(tuckercb, n) for n in tuckercb.__all__}, **returned}.items():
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
