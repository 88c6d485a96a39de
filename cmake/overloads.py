# SPDX-License-Identifier: GPL-3.0-or-later
"""A function's signatures, also where pybind11 keeps them only in its docstring."""

import inspect
import re
from typing import Any

#: The innermost brackets of a type, whose commas would look like those between arguments.
TYPE_ARGUMENTS = r"(?<=[\w\[])\[[^\[\]]*\]"


def overloads(function: Any) -> list[list[inspect.Parameter]]:
    """The arguments of each overload, without `self`."""
    if inspect.isfunction(function) or inspect.ismethod(function):
        given = inspect.signature(function).parameters.values()
        return [[one for one in given if one.name != "self"]]
    found = []
    for text in re.findall(r"^(?:\d+\. )?\w+\((.*)\) -> .*$", function.__doc__ or "", re.M):
        while re.search(TYPE_ARGUMENTS, text):
            text = re.sub(TYPE_ARGUMENTS, "", text)
        if "*args" not in text:
            found += overloads(eval("lambda " + re.sub(r": [^=,]+", "", text) + ": 0"))
    return found
