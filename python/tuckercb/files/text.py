# SPDX-License-Identifier: GPL-3.0-or-later
"""Tables of numbers, as people, spreadsheets and MATLAB write them."""

import codecs
import csv
import itertools
import re
import tempfile
from dataclasses import dataclass, replace
from typing import Iterator, Optional

import numpy as np

from .parts import pairs_among
from .row_groups import Column, grouping
from .stored import PathLike, Stored, kept, mapped

DELIMITERS = [";", "\t", ",", "|", " "]
MISSING = {"", "na", "n/a", "#n/a", "null", "none", "-"}
TIME = r"(?P<time>t|time|timestamp)( ?\(.*\))?$"
#: A column with one of these headings numbers the rows, if its values do count.
COUNTERS = re.compile(
    r"(|#|n|nr|no|id|idx|index|row|slot|sample|snapshot|codeword|element|ant|antenna|user|ue"
    r"|drop|rx|subband|subcarrier|unnamed: 0)([ _](id|no|nr|number|index|#)\.?)?"
    rf"|{TIME}"
)
#: The layout is told from so many lines, and the kind of a column from the last of them.
HEAD_LINES, SAMPLE_LINES = 200, 30

THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[,.]\d{3}")

Line = tuple[int, str]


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
    if re.fullmatch(r"\([^ijIJ]*\)", cell):  # In a spreadsheet, that may mean a negative.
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


def find_delimiter(lines: list[str]) -> str:
    """The one under which the most digits are in numbers. The first wins a tie."""

    def digits(delimiter: str) -> int:
        cells = [cell for line in lines for cell in split(line, delimiter)]
        return sum(sum(map(str.isdigit, cell)) for cell in cells if number(cell) is not None)

    if re.fullmatch(r"[xyzXYZ]", lines[0]):  # One column, whose commas are decimal.
        return ";"
    lines = [line for line in lines if re.search(r"\d", line)]
    present = [one for one in DELIMITERS if 2 * sum(one in line for line in lines) > len(lines)]
    return max(present or [","], key=digits)


def numeric_columns(rows: list[list[str]]) -> list[int]:
    """Those that hold more numbers than words, among the rows that hold any number."""
    votes = [0.0] * max(map(len, rows))
    for row in rows:
        if any(number(cell) is not None for cell in row):
            for place, cell in enumerate(row):
                if cell.lower() not in MISSING:
                    misspelt = re.fullmatch(r"[\W\d]*\d\W*", cell)  # It is refused by its line.
                    votes[place] += 1 if misspelt or number(cell) is not None else -1
    columns = [place for place, vote in enumerate(votes) if vote > 0]
    if not columns:
        raise ValueError("it has no row of numbers")
    return columns


def numbers_the_columns(row: list[str], below: list[list[str]]) -> bool:
    """As the header that pandas writes: 0,1,2,... above values that are not whole."""
    cells = [cell for cell in row if cell]
    counts = any(cells == [str(first + place) for place in range(len(cells))] for first in (0, 1))
    whole = all(re.fullmatch(r"-?\d*", cell) for other in below for cell in other)
    return counts and not whole and (len(cells) > 3 or not row[0])


def counts_rows(heading: Optional[str], cells: list[str], others: list[str]) -> bool:
    """`others` are the first row's other cells. Without a heading, they must be complex."""
    if heading is None:
        counting = all(cell == str(int(cells[0] == "1") + row) for row, cell in enumerate(cells))
        return counting and all(re.search(r"[ijIJ]\)?$", cell) for cell in others)
    named = COUNTERS.fullmatch(heading)
    values = (number(cell) for cell in cells)  # They may be written as floats, as by savetxt.
    are_whole = all(one is not None and one == abs(one) and abs(one) % 1 == 0 for one in values)
    return bool(named and (named["time"] or are_whole))


def filled_lines(path: PathLike) -> Iterator[Line]:
    with open(path, encoding=encoding_of(path), errors="replace") as file:
        for place, line in enumerate(file, 1):
            line = line.replace("\N{NO-BREAK SPACE}", " ").strip(" \r\n\x1a\ufeff")
            if line.strip(',;|"\t '):
                yield place, line


def is_comment(line: str) -> bool:
    """A spreadsheet's row of totals counts as one; its error values do not."""
    return bool(re.match(r'#(?!n/a|div/|value!|ref!|num!)|%|//|```|"?(total|sum)\b', line.lower()))


def find_headings(above: list[str], delimiter: str, columns: list[int]) -> Optional[list[str]]:
    """The nearest line that has a word for most columns; a title has not. Below the names there
    may be a line of units, which repeat."""
    found = []
    for line in reversed(above):
        cells = split(re.sub(r"^[#%] *(?![,;\t])", "", line.lower()), delimiter)
        exact = delimiter != " " or len(cells) <= columns[-1] + 2
        if exact and len(cells) > columns[-1]:
            if 2 * sum(bool(cells[column]) for column in columns) > len(columns):
                found.append(cells)
    if (
        len(found) > 1
        and len(set(found[1])) > len(set(found[0]))
        and not any(pairs_among(found[0]))
    ):
        return found[1]
    return found[0] if found else None


def unclear_marks(rows: list[list[str]], delimiter: str) -> str:
    """Those of comma and point that may mark thousands, as in 1,204: no cell shows that they are
    decimal, and other cells are whole numbers."""
    cells = [cell for row in rows for cell in row if number(cell) is not None]
    comma, point = (
        any(mark in cell and not THOUSANDS.fullmatch(cell) for cell in cells) for mark in ",."
    )
    whole = any(re.fullmatch(r"[-+]?\d{3}", cell) for cell in cells)
    is_comma_unclear = not comma and (delimiter == "," or whole or point)
    return "," * is_comma_unclear + "." * (not point and (whole or comma))


def open_table(path: PathLike) -> Table:
    """Titles, comments, blank rows, labels and columns that number the rows are left out."""
    rest = filled_lines(path)
    head = list(itertools.islice(rest, HEAD_LINES))
    sample = [line for _, line in head if not is_comment(line)][-SAMPLE_LINES:] or [""]
    delimiter = find_delimiter(sample)
    columns = numeric_columns([split(line, delimiter) for line in sample])
    rows = [[] if is_comment(line) else split(line, delimiter) for _, line in head]

    def is_data(start: int) -> bool:
        cells = [cell for place, cell in enumerate(rows[start]) if place in columns]
        numbers = sum(number(cell) is not None for cell in cells)
        wide = len(cells) == len(columns)
        return (
            wide
            and 2 * numbers >= len(cells)
            and not numbers_the_columns(rows[start], rows[start + 1 :])
        )

    start = next(filter(is_data, range(len(rows))), None)
    if start is None:
        raise ValueError("no row has a number in most columns")
    headings = find_headings([line for _, line in head[:start]], delimiter, columns)
    data = [row for row in rows[start:] if len(row) > columns[-1]]
    counters = [
        column
        for column in (columns if headings else columns[:1])
        if len(columns) > 1
        and counts_rows(
            headings[column] if headings else None,
            [row[column] for row in data],
            [data[0][other] for other in columns[1:]],
        )
    ]
    kept_columns = [column for column in columns if column not in counters]
    lines = (line for line in itertools.chain(head[start:], rest) if not is_comment(line[1]))
    titles = dict(enumerate(headings or []))
    others = [
        Column(place, title, place in counters, bool(re.match(TIME, title)))
        for place in range(len(data[0]))
        if place not in kept_columns
        for title in [titles.get(place, "")]
    ]
    marks = unclear_marks([[row[place] for place in kept_columns] for row in data], delimiter)
    cells = checked_rows(lines, delimiter, max(columns) + 1, kept_columns, others)
    values = store(cells, len(kept_columns), marks)
    values = replace(values, **grouping(others))
    names = [headings[column] for column in kept_columns] if headings else []
    return Table(values, [] if all(name.isdecimal() for name in names) else names)


def checked_rows(
    lines: Iterator[Line], delimiter: str, width: int, columns: list[int], others: list[Column]
) -> Iterator[tuple[int, list[str]]]:
    """Each line's cells in `columns`. The labels and counters go to the `others`."""
    for place, line in lines:
        row = split(line, delimiter)
        if len(row) < width or any(number(cell) is not None for cell in row[width:]):
            raise ValueError(f"line {place} has {len(row)} columns, not {width}; is it truncated?")
        for other in others:
            cell = row[other.place] if other.place < len(row) else ""
            other.add_cell(cell, (number(cell) or 0j).real)
        yield place, [row[column] for column in columns]


def store(rows: Iterator[tuple[int, list[str]]], width: int, marks: str) -> Stored:
    """The numbers go to a temporary file, so a long table needs no more memory."""
    count, is_complex = 0, False
    with tempfile.TemporaryFile() as file:
        for count, (place, row) in enumerate(rows, 1):
            for cell in filter(THOUSANDS.fullmatch, row) if marks else ():
                if cell[-4] in marks:
                    raise ValueError(
                        f"line {place}: '{cell}' may be {cell[:-4] + cell[-3:]} or "
                        f"{cell.replace(',', '.')}; save it without separators of thousands"
                    )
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
