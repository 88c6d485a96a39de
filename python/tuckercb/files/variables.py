# SPDX-License-Identifier: GPL-3.0-or-later
"""The complex arrays in a file, however their two parts are stored."""

import re
from dataclasses import replace
from typing import Iterator, Optional, Sequence

import numpy as np

from .containers import is_text, open_binary, sigmf_stem
from .stored import Index, PathLike, Stored, to_complex
from .text import Table, open_table

COMPLEX = np.dtype(complex)
#: What real and imaginary parts are called. In a longer name, they begin or end a word.
PART_NAMES = [("real", "imaginary"), ("real", "imag"), ("re", "im"), ("r", "i"), ("i", "q")]


def pairs_among(names: Sequence[str]) -> Iterator[tuple[str, int, int]]:
    """The common name and the places of each real part and its imaginary one."""
    places: dict[str, list[int]] = {}
    for place, name in enumerate(names):
        places.setdefault(name.lower(), []).append(place)
    taken: set[int] = set()
    for real, imaginary in PART_NAMES:
        for place, name in enumerate(names):
            for match in re.finditer(real, name.lower()):
                before, after = name[: match.start()], name[match.end() :]
                twins = places.get((before + imaginary + after).lower(), [])
                other = next((twin for twin in twins if twin not in taken), None)
                at_edge = not (before[-1:].isalpha() and after[:1].isalpha())
                if other is not None and at_edge and not {place, other} & taken:
                    taken |= {place, other}
                    yield (before + after).strip("_/ ") or name, place, other


def joined(real: Stored, imaginary: Stored) -> Stored:
    return Stored(
        real.shape, COMPLEX, lambda index: to_complex(real.read(index), imaginary.read(index))
    )


def is_real(stored: Stored) -> bool:
    return stored.dtype.kind in "fiu"


def as_complex(stored: Stored) -> Optional[Stored]:
    if stored.dtype.kind == "c":
        return stored
    fields = stored.dtype.names or ()
    for _, real, imaginary in pairs_among(fields) if len(fields) == 2 else ():
        if not stored.dtype.hasobject:
            return Stored(
                stored.shape,
                COMPLEX,
                lambda index: to_complex(
                    (values := stored.read(index))[fields[real]], values[fields[imaginary]]
                ),
            )
    # A remark on real data means that the file itself calls it real.
    if is_real(stored) and stored.shape[1:][-1:] == (2,) and not stored.remark:
        return Stored(
            stored.shape[:-1],
            COMPLEX,
            lambda index: to_complex(*np.moveaxis(stored.read((*index, slice(None))), -1, 0)),
            remark="the last axis as real and imaginary part",
        )
    return None


def paired_columns(
    table: Stored, real: Sequence[int], imaginary: Sequence[int], remark: str = ""
) -> Stored:
    def read(index: Index) -> np.ndarray:
        rows = table.read((index[0], slice(None)))
        return to_complex(rows[:, real[index[1]]], rows[:, imaginary[index[1]]])

    return Stored((table.shape[0], len(real)), COMPLEX, read, remark=remark)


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


def open_variables(
    path: PathLike, width: Optional[int] = None, variable: Optional[str] = None
) -> tuple[dict[str, Stored], dict[str, Stored]]:
    """The complex arrays, and all arrays as they are stored. `variable` keeps one of each."""
    if not sigmf_stem(path) and is_text(path):
        if variable not in (None, "", "halves", "interleaved"):
            raise ValueError(f"a table has no '{variable}'; its columns are interleaved or halves")
        table = open_table(path)
        values = table_as_complex(table, width, variable)
        return {"": values} if values else {}, {"": table.values}

    stored = open_binary(path)
    names = list(stored)
    found = {name: values for name in names if (values := as_complex(stored[name]))}
    aliases = {}
    for name, *places in pairs_among(names):
        real, imaginary = (stored[names[place]] for place in places)
        if is_real(real) and is_real(imaginary) and real.shape == imaginary.shape:
            name = f"{names[places[0]]}+{names[places[1]]}" if name in found else name
            for place in places:
                found.pop(names[place], None)
                aliases[names[place]] = name
            aliases[",".join(names[place] for place in places)] = name
            found[name] = replace(
                joined(real, imaginary), remark=" + j ".join(names[place] for place in places)
            )
    if not variable:
        return found, stored
    wanted = variable.strip("/")
    if wanted not in {*found, *stored, *aliases}:
        wanted = wanted.replace(".", "/")  # As MATLAB names a struct's field.
    wanted = aliases.get(wanted, wanted)

    def only(arrays: dict[str, Stored]) -> dict[str, Stored]:
        return {
            name: values for name, values in arrays.items() if f"{name}/".startswith(f"{wanted}/")
        }

    if not only(found) and not only(stored):
        raise ValueError(f"it has no variable '{variable}'; it holds {listing(stored)}")
    return only(found), only(stored)


def listing(arrays: dict[str, Stored], most: int = 12) -> str:
    names = [f"{name or 'an array of shape'} {values.shape}" for name, values in arrays.items()]
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more or "no array"


def why_not_complex(stored: dict[str, Stored]) -> str:
    if any(map(is_real, stored.values())):
        kinds = {values.remark for values in stored.values()} - {""}
        return (
            f"it holds only real values{''.join(f' ({kind})' for kind in kinds)}, "
            f"but a channel is complex: {listing(stored)}"
        )
    if any(values.dtype.hasobject for values in stored.values()):
        return "it holds objects, not numbers; they are never unpickled, since that could run code"
    return f"it holds no numbers: {listing(stored)}"
