# SPDX-License-Identifier: GPL-3.0-or-later
"""The complex arrays in a file, however their two parts are stored."""

import os
import re
from dataclasses import replace
from typing import Any, Optional, Sequence

import numpy as np

from . import folders, views
from .containers import is_text, open_binary, reading, sigmf_stem
from .parts import pairs_among
from .stored import Index, Stored, in_memory, remarks, to_complex
from .text import Table, open_table

COMPLEX = np.dtype(complex)


def joined(real: Stored, imaginary: Stored) -> Stored:
    return replace(
        real, dtype=COMPLEX, read=lambda index: to_complex(real.read(index), imaginary.read(index))
    )


def is_real(stored: Stored) -> bool:
    return stored.dtype.kind in "fiu"


def as_complex(stored: Stored) -> Optional[Stored]:
    if stored.dtype.kind == "c":
        return stored
    fields = stored.dtype.names or ()
    for _, real, imaginary in pairs_among(fields) if len(fields) == 2 else ():
        if not stored.dtype.hasobject:
            return replace(
                stored,
                dtype=COMPLEX,
                read=lambda index: to_complex(
                    (values := stored.read(index))[fields[real]], values[fields[imaginary]]
                ),
            )
    if is_real(stored) and stored.shape[1:][-1:] == (2,) and not stored.is_declared_real:
        return replace(
            views.from_parts(stored, len(stored.shape) - 1),
            axes=None,
            remark=remarks(stored.remark, "the last axis as real and imaginary part"),
        )
    return None


def with_stacks(arrays: dict[str, Stored], pads: bool = False) -> dict[str, Stored]:
    """Arrays of one shape whose names differ in one number, as H/1 and H/2 or ue1/H and ue2/H,
    also make one array under the name without it. That hides them. With `pads`, their sizes
    may differ."""
    families: dict[str, dict[int, str]] = {}
    for name, values in arrays.items():
        # Only a group may have a word before its number: H1 and H2 need have nothing in common.
        match = re.fullmatch(r"(.*/|)(?:([^\d/]+)(?=\d+/))?(\d+)((?:/[^\d/][^/]*)*)", name)
        if match and not values.is_hidden:
            whole = f"{match[1]}{(match[2] or '').rstrip('_- ')}{match[4]}".replace("//", "/")
            families.setdefault(whole.strip("/"), {})[int(match[3])] = name
    result = dict(arrays)
    for whole, family in families.items():
        names = [family[number] for number in sorted(family)]
        if len(names) > 1 and whole not in arrays and (members := alike(names, arrays, pads)):
            result.update({name: replace(arrays[name], is_hidden=True) for name in names})
            result[whole] = views.stack(members)
    return result if len(result) == len(arrays) else with_stacks(result, pads)


def alike(names: Sequence[str], arrays: dict[str, Stored], pads: bool) -> list[Stored]:
    """The members if they can stack. An empty one is a gap, and MATLAB stores one as real if all
    its imaginary parts are zero."""
    members = [arrays[name] for name in names]
    members = [one.dtype.names and as_complex(one) or one for one in members]
    shapes = [one.shape for one in members if 0 not in one.shape]
    if pads and len(set(map(len, shapes))) == 1 < len(set(shapes)):
        largest = tuple(max(sizes) for sizes in zip(*shapes))
        members = [one if 0 in one.shape else views.padded(one, largest) for one in members]
    filled = [one for one in members if 0 not in one.shape]
    if len({one.shape for one in filled}) != 1 or any(o.dtype.kind not in "fiuc" for o in filled):
        return []
    gap = replace(views.changed(filled[0], lambda block: block * np.nan), remark="")
    return [one if 0 not in one.shape else gap for one in members]


def paired_columns(
    table: Stored, real: Sequence[int], imaginary: Sequence[int], remark: str = ""
) -> Stored:
    def read(index: Index) -> np.ndarray:
        rows = table.read((index[0], slice(None)))
        return to_complex(rows[:, real[index[1]]], rows[:, imaginary[index[1]]])

    shape = table.shape[0], len(real)
    return replace(
        table, shape=shape, dtype=COMPLEX, read=read, remark=remarks(table.remark, remark)
    )


def numbers_in(name: str) -> list[int]:
    return [int(digits) for digits in re.findall(r"\d+", name)]


def table_as_complex(
    table: Table, width: Optional[int], variable: Optional[str]
) -> Optional[Stored]:
    """Columns without headings are pairs if there are twice `width`, or if `variable` says so."""
    values, count = table.values, table.values.shape[1]
    if not is_real(values):
        return values
    named = sorted(pairs_among(table.headings), key=lambda pair: (numbers_in(pair[0]), pair[1]))
    if named:
        real, imaginary = [pair[1] for pair in named], [pair[2] for pair in named]
        spare = [name for place, name in enumerate(table.headings) if place not in real + imaginary]
        if spare:
            raise ValueError(f"its column '{spare[0]}' is no row number, and no part of a pair")
        return paired_columns(values, real, imaginary)
    if count % 2 == 0 and variable == "halves":
        return paired_columns(values, range(count // 2), range(count // 2, count))
    if count % 2 == 0 and (variable == "interleaved" or count // 2 == width and not table.headings):
        return paired_columns(
            values,
            range(0, count, 2),
            range(1, count, 2),
            "columns as real and imaginary in turn (else --variable halves)",
        )
    return None


def is_path(source: Any) -> bool:
    return isinstance(source, (str, os.PathLike))


def open_variables(
    path: Any, width: Optional[int] = None, variable: Optional[str] = None, pads: bool = False
) -> tuple[dict[str, Stored], dict[str, Stored]]:
    """The complex arrays, and all arrays as they are stored. `variable` keeps one of each.

    `path` may be a folder, a pattern, or an array itself.
    """
    if is_path(path) and (members := folders.members_of(path)):

        def opened(member: str) -> tuple[dict[str, Stored], dict[str, Stored]]:
            return open_variables(member, width, variable)

        with reading(members[0]):
            found, stored = opened(members[0])
        return (
            folders.stacked(members, found, lambda member: opened(member)[0]),
            folders.stacked(members, stored, lambda member: opened(member)[1]),
        )
    if is_path(path) and not sigmf_stem(path) and is_text(path):
        if variable not in (None, "", "halves", "interleaved"):
            raise ValueError(f"a table has no '{variable}'; its columns are interleaved or halves")
        table = open_table(path)
        values = table_as_complex(table, width, variable)
        return {"": values} if values else {}, {"": table.values}

    arrays = open_binary(path, variable) if is_path(path) else {"": in_memory(path)}
    stored = with_stacks(arrays, pads)
    names = list(stored)
    found = {name: values for name in names if (values := as_complex(stored[name]))}
    aliases = {}
    pairs, asked = list(pairs_among(names)), (variable or "").split(",")
    if len(set(asked)) == len(asked) == 2 and set(asked) <= set(names):
        first, second = map(names.index, asked)
        if (first, second) not in [pair[1:] for pair in pairs]:
            pairs = [("+".join(asked), first, second)]
    for name, *places in pairs:
        real, imaginary = (stored[names[place]] for place in places)
        if is_real(real) and is_real(imaginary) and real.shape == imaginary.shape:
            name = f"{names[places[0]]}+{names[places[1]]}" if name in found else name
            for place in places:
                found.pop(names[place], None)
                aliases[names[place]] = name
            aliases[",".join(names[place] for place in places)] = name
            words = " + j ".join(names[place] for place in places)
            found[name] = replace(joined(real, imaginary), remark=remarks(real.remark, words))
    if not variable:
        return shown(found), shown(stored)
    wanted = variable.strip("/")
    if wanted not in {*found, *stored, *aliases}:
        wanted = wanted.replace(".", "/")  # As MATLAB names a struct's field.
    wanted = aliases.get(wanted, wanted)

    def only(arrays: dict[str, Stored]) -> dict[str, Stored]:
        below = {name: one for name, one in arrays.items() if name.startswith(f"{wanted}/")}
        return {wanted: arrays[wanted]} if wanted in arrays else shown(below) or below

    if not only(found) and not only(stored):
        raise ValueError(f"it has no variable '{variable}'; it holds {listing(shown(stored))}")
    return only(found), only(stored)


def shown(arrays: dict[str, Stored]) -> dict[str, Stored]:
    return {name: values for name, values in arrays.items() if not values.is_hidden}


def listing(arrays: dict[str, Stored], most: int = 12) -> str:
    names = [f"{name or 'an array of shape'} {values.shape}" for name, values in arrays.items()]
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more or "no array"


def why_not_complex(stored: dict[str, Stored]) -> str:
    if any(map(is_real, stored.values())):
        kinds = {values.remark for values in stored.values()} - {""}
        return (
            f"it holds only real values{''.join(f' ({kind})' for kind in kinds)}, "
            f"but a channel is complex: {listing(stored)}; name an axis of both parts in --axes, "
            "as 'slot,antenna*part', or two variables as --variable A,B. For polar parts add "
            "parts=magnitude:radians to the axes, and for CsiNet's images give --axes csinet"
        )
    if any(values.dtype.hasobject for values in stored.values()):
        return "it holds objects, not numbers; they are never unpickled, since that could run code"
    if fields := [values.dtype.names for values in stored.values() if values.dtype.names]:
        return f"its fields {', '.join(fields[0])} are no real and imaginary part"
    return f"it holds no numbers: {listing(stored)}"
