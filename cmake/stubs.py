# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes the type stubs of the built bindings beside them, from pybind11's signatures.

stubs.py MODULE_FILE
"""

import importlib.util
import inspect
import re
import sys
import textwrap
from pathlib import Path
from types import ModuleType
from typing import Any, Iterator

NAME = "tuckercb_python"
HEADER = f"""# SPDX-License-Identifier: GPL-3.0-or-later
# The build makes this file from the compiled bindings.
import collections.abc
import typing
from typing import Annotated, Any, Optional, Sequence, Union, overload

import numpy
import numpy.typing

from . import {NAME}
"""
SIGNATURE = re.compile(r"^(?:\d+\. )?\w*\((.*)\) -> (.*)$", re.M)
#: From what pybind11 2.10 and later write to what a type checker reads.
SPELLINGS = {
    r"\w+(::\w+)+(<.*>)?|\bobject\b|\b(gnuradio|pmt)\.[\w.]+": "Any",
    r"(?<=float)\[\d+\]|(?<=self): [\w.]+": "",
    r"\b(List|Dict|Tuple)\b": lambda match: match[1].lower(),
    r"numpy\.ndarray\[": "numpy.typing.NDArray[",
    r"\*\*kwargs(?!:)": "**kwargs: Any",
}
#: An argument may be anything that converts.
ARGUMENTS = {
    r"numpy\.ndarray|numpy\.typing\.NDArray\[[\w.]+\]": "numpy.typing.ArrayLike",
    r"\blist\[": "Sequence[",
}


def respelt(text: str, rules: dict[str, Any]) -> str:
    for pattern, replacement in rules.items():
        text = re.sub(pattern, replacement, text)
    return text


def body(prose: str | None) -> str:
    text = inspect.cleandoc(prose or "").strip().replace("\\", "\\\\").replace('"', '\\"')
    return textwrap.indent(f'"""{text}"""' if text else "...", "    ")


def function(name: str, value: Any, decorator: str = "") -> Iterator[str]:
    _, *parts = SIGNATURE.split(value.__doc__ or "")
    found = list(zip(parts[::3], parts[1::3], parts[2::3]))
    for arguments, result, prose in found:
        arguments = respelt(respelt(arguments, SPELLINGS), ARGUMENTS)
        head = "@overload\n" * (len(found) > 1) + decorator
        yield f"{head}def {name}({arguments}) -> {respelt(result, SPELLINGS)}:\n{body(prose)}"


def base_names(kind: type) -> Iterator[str]:
    """Ours, and of GNU Radio's the one that the others do not imply."""
    for base in kind.__bases__:
        if not any(other is not base and issubclass(other, base) for other in kind.__bases__):
            package = {NAME: NAME, "gnuradio": "gr"}.get(base.__module__.partition(".")[0])
            yield from [f"{package}.{base.__name__}"] * bool(package)


def members(owner: type | ModuleType) -> Iterator[str]:
    for name, value in vars(owner).items():
        if re.match(r"__(?!init__|version__)|_pybind11|_\w+_settings", name):
            continue
        if isinstance(value, type):
            inside = textwrap.indent("\n".join(members(value)), "    ")
            yield f"class {name}({', '.join(base_names(value))}):\n{body(value.__doc__)}\n{inside}"
        elif isinstance(value, property):
            result = respelt(SIGNATURE.split(value.fget.__doc__ or "")[2], SPELLINGS)
            yield f"@property\ndef {name}(self) -> {result}:\n{body(value.__doc__)}"
        elif isinstance(value, staticmethod):
            yield from function(name, value.__func__, "@staticmethod\n")
        elif isinstance(value, ModuleType):
            yield f"from . import {name} as {name}"
        elif callable(value):
            yield from function(name, value)
        else:
            yield f"{name}: {type(value).__name__}"


def write_stubs(library: Path) -> None:
    """It loads the module without its package, whose imports a wheel's build lacks."""
    spec = importlib.util.spec_from_file_location(NAME, library)
    assert spec is not None
    module = importlib.util.module_from_spec(spec)
    assert spec.loader is not None
    spec.loader.exec_module(module)
    for name, own in ((NAME, module), ("kernel", module.kernel)):
        text = "\n\n".join(members(own))
        imports = HEADER + "from gnuradio import gr\n" * bool(re.search(r"\bgr\.", text))
        stub = library.with_name(f"{name}.pyi")
        stub.unlink(missing_ok=True)
        stub.write_text(f"{imports}\n{text}\n")


if __name__ == "__main__":
    write_stubs(Path(sys.argv[1]))
