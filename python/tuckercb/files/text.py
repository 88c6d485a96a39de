# SPDX-License-Identifier: GPL-3.0-or-later
"""Tables of numbers, as people, spreadsheets and MATLAB write them."""

import codecs
import csv
import itertools
import re
import tempfile
from dataclasses import dataclass
from typing import Iterator, Optional

import numpy as np

from .stored import PathLike, Stored, kept, mapped

DELIMITERS = [";", "\t", ",", "|", " "]
MISSING = {"", "na", "n/a", "#n/a", "null", "none", "-"}
#: A column with one of these headings numbers the rows, and holds no value.
COUNTERS = re.compile(
    r"|#|n|nr|no|id|idx|index|row|slot|sample|snapshot|t|time(stamp)?( ?\(.*\))?"
    r"|codeword|element|name|label|ant(enna)?|user|subband|unnamed: 0"
)
#: If such a column changes, the table is a list of entries and not a matrix.
GROUPS = ("user", "subband")
MOST_TITLE_LINES = 1000


@dataclass(frozen=True)
class Table:
    values: Stored
    #: In lower case, one for each column; empty without a header.
    headings: list[str]


def encoding_of(path: PathLike) -> str:
    with open(path, "rb") as file:
        start = file.read(4096)
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if start.count(0) > len(start) // 3:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return "utf-8-sig"


def number(cell: str) -> Optional[complex]:
    if "_" in cell or not re.search(r"\d|nan|inf", cell, re.IGNORECASE):
        return None
    try:
        return complex(cell)
    except ValueError:
        text = re.sub(r"\s*([-+])\s*", r"\1", cell.replace("\N{MINUS SIGN}", "-").replace(",", "."))
        text = re.sub(r"\s*\*?[iI](?=\)?$)", "j", text.replace("+-", "-"))
    try:
        return complex(text)
    except ValueError:
        return None


def split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return [cell.strip('"') for cell in re.sub(r"\s([-+])\s", r"\1", line).split()]
    return [
        cell.strip()
        for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    ]


def data_delimiter(line: str) -> Optional[str]:
    """The delimiter under which a line is numbers, perhaps after a label."""
    present = [delimiter for delimiter in DELIMITERS if delimiter in line] or [","]
    for delimiter in present:
        cells = [cell for cell in split(line, delimiter) if cell.lower() not in MISSING]
        labelled = len(cells) > 2 and delimiter != " "
        if cells and all(number(cell) is not None for cell in cells[labelled:]):
            return delimiter
    return None


def numbers_the_columns(line: str) -> bool:
    """As the header that pandas writes: 0,1,2,..."""
    cells = re.findall(r"[^,;\s\"]+", line)
    return (len(cells) > 3 or line.startswith((",", ";")) and len(cells) > 1) and any(
        cells == [str(first + place) for place in range(len(cells))] for first in (0, 1)
    )


def filled_lines(path: PathLike) -> Iterator[tuple[int, str]]:
    with open(path, encoding=encoding_of(path), errors="replace") as file:
        for place, line in enumerate(file, 1):
            line = line.replace("\N{NO-BREAK SPACE}", " ").strip(" \r\n\x1a\ufeff")
            if line.strip(',;|"\t '):
                yield place, line


def is_comment(line: str) -> bool:
    return line.startswith(("#", "%", "//")) and not line.lower().startswith("#n/a")


def open_table(path: PathLike) -> Table:
    """Titles, comments, blank rows and columns that number the rows are left out."""
    lines = filled_lines(path)
    above: list[str] = []
    for first in itertools.islice(lines, MOST_TITLE_LINES):
        delimiter = None if is_comment(first[1]) else data_delimiter(first[1])
        if delimiter and not numbers_the_columns(first[1]):
            break
        above.append(first[1].lstrip("#% ") if first[1][1:2] not in ",;\t" else first[1])
    else:
        raise ValueError("it has no row of numbers")

    cells = split(first[1], delimiter)
    headings: list[str] = next(
        (
            found
            for line in reversed(above)
            if len(found := split(line.lower(), delimiter)) == len(cells)
        ),
        [],
    )
    names = headings or [""] * len(cells)
    filled = [place for place, (cell, name) in enumerate(zip(cells, names)) if cell or name]
    columns = [
        place
        for place in range(filled[0], filled[-1] + 1)
        if (number(cells[place]) is not None or cells[place].lower() in MISSING)
        and not (headings and len(cells) > 1 and COUNTERS.fullmatch(headings[place]))
    ]
    groups = {place: name for place, name in enumerate(headings) if name in GROUPS}

    def checked_row(place: int, line: str) -> list[str]:
        row = split(line, delimiter or ",")
        if len(row) <= filled[-1] or any(row[filled[-1] + 1 :]):
            raise ValueError(
                f"line {place} has {len(row)} columns, but line {first[0]} has "
                f"{filled[-1] + 1}; is it truncated?"
            )
        for column, name in groups.items():
            if row[column] != cells[column]:
                raise ValueError(
                    f"its '{name}' column changes on line {place}; save each {name} "
                    "to a file of its own, or all to .npy"
                )
        return [row[column] for column in columns]

    rows = (
        (place, checked_row(place, line))
        for place, line in itertools.chain([first], lines)
        if not is_comment(line)
    )
    return Table(store(rows, len(columns)), [headings[place] for place in columns if headings])


def store(rows: Iterator[tuple[int, list[str]]], width: int) -> Stored:
    """The numbers go to a temporary file, so a long table needs no more memory."""
    count, is_complex = 0, False
    with tempfile.TemporaryFile() as file:
        for count, (place, row) in enumerate(rows, 1):
            file.write(np.array([value_of(cell, place) for cell in row], complex).tobytes())
            is_complex = is_complex or any(re.search(r"[ijIJ]\)?$", cell) for cell in row)
        table = mapped(kept(file), complex, (count, width))
    real = Stored(table.shape, np.dtype(float), lambda index: table.read(index).real)
    return table if is_complex else real


def value_of(cell: str, line: int) -> complex:
    value = np.nan if cell.lower() in MISSING else number(cell)
    if value is None:
        raise ValueError(f"line {line}: '{cell[:40]}' is not a number")
    return value
