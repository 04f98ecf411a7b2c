"""CSV, TSV and other text tables."""

import csv
import io
import re
from array import array
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from stochdom_core.groups import InputError
from stochdom_core.read.files.cell_grid import HEADER_ROOM, MAX_COLUMNS, Grid, Row, RowLimit
from stochdom_core.read.typed.numbers import to_decimal
from stochdom_core.read.typed.spreads import split_pair

_ALIGNED = "  "
_DELIMITERS = {
    "\t": "tabs",
    ";": "semicolons",
    "|": "bars",
    ",": "commas",
    _ALIGNED: "runs of spaces",
    " ": "spaces",
}
_DECLARATION = re.compile(r'"?sep=([;,|\t])"?[;,\t]*(?:\r\n|\r|\n)', re.IGNORECASE)


def _records(text: str, delimiter: str) -> Iterator[list[str]]:
    lines: Iterator[str] = io.StringIO(text, newline=None)
    if delimiter == _ALIGNED:
        return (re.split(r"\s{2,}", line.strip()) for line in lines)
    if delimiter == " ":
        lines = (line.strip().replace("\t", " ") for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _fit(sample: str, delimiter: str) -> float:
    """How well a delimiter cuts the text into rows of one width, with numbers in their cells."""
    try:
        rows = [row for row in islice(_records(sample, delimiter), 2 * HEADER_ROOM) if len(row) > 1]
    except csv.Error:
        return 0
    if not rows:
        return 0
    count = max(Counter(map(len, rows)).values())
    cells = [cell for row in rows for cell in row[:100] if cell.strip()]
    numbers = sum(to_decimal(cell) is not None or split_pair(cell) is not None for cell in cells)
    # Commas and spaces also occur inside cells, so they must fit clearly better than the others.
    trust = {",": 0.8, _ALIGNED: 0.5, " ": 0.4}.get(delimiter, 1.0)
    return trust * (count + len(rows)) * (0.2 + numbers / max(len(cells), 1))


def read_delimited(text: str, limit: RowLimit) -> Grid:
    if re.match(r"\s*(<[?!]|<html|<table|\{\s*\")", text, re.I):
        raise InputError("This is a web page, XML or JSON, not a table. Save it as CSV or .xlsx.")
    if declared := _DECLARATION.match(text):
        text, delimiter = text[declared.end() :], declared[1]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _fit(text[:200_000], candidate))

    rows: list[Row] = []
    row_numbers = array("l")
    number, has_quotes = 0, '"' in text
    try:
        for number, record in enumerate(_records(text, delimiter), start=1):
            row = tuple(map(str.strip, record))
            if not any(row):
                continue
            if len(rows) >= limit.rows + HEADER_ROOM:
                raise limit.refusal()
            if len(row) > MAX_COLUMNS:
                raise InputError(
                    f"Row {number:,} is too wide: the limit is {MAX_COLUMNS:,} columns."
                )
            if has_quotes and _swallowed_rows(row, delimiter):
                raise csv.Error
            rows.append(row)
            row_numbers.append(number)
    except csv.Error:
        raise InputError(
            f"Near row {max(number, 1):,} a quotation mark is opened and not closed, or a cell is "
            "far too long. Mend that row."
        ) from None
    note = f"Cells are separated by {_DELIMITERS[delimiter]}."
    return Grid(rows, row_numbers, [note], delimiter=delimiter)


def _swallowed_rows(row: tuple[str, ...], delimiter: str) -> bool:
    """Whether a cell holds further rows of numbers, as happens after a stray quotation mark."""
    return any(
        sum(to_decimal(part) is not None for part in cell.split(delimiter)) >= 3
        for cell in row
        if "\n" in cell
    )
