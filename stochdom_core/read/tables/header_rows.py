"""A grid as a table: find the header under any title rows, and name the columns."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from stochdom_core.groups import InputError
from stochdom_core.read.files.cell_grid import HEADER_ROOM, Cell, Grid, Row
from stochdom_core.read.tables.cell_values import (
    NumberReader,
    is_missing,
    is_number,
    table_mark,
    text_of,
)
from stochdom_core.read.typed.numbers import Mark, quoted
from stochdom_core.read.typed.spreads import split_pair


def column_letter(index: int) -> str:
    """A, B, ..., Z, AA, as in a spreadsheet."""
    head, last = divmod(index, 26)
    return (column_letter(head - 1) if head else "") + chr(ord("A") + last)


@dataclass(frozen=True)
class Table:
    names: list[str]
    full_names: list[str]  # with the headings of a header of several rows
    rows: list[Row]
    row_numbers: Sequence[int]
    notes: list[str]
    delimiter: str | None = None
    sheet: str | None = None
    sheets: Sequence[str] = ()
    decimal: Mark | None = None  # as the user stated it

    def column(self, index: int) -> list[Cell]:
        return [row[index] if index < len(row) else "" for row in self.rows]

    def number_readers(self, columns: Sequence[Sequence[Cell]]) -> tuple[list[NumberReader], str]:
        """A reader for each of these columns' cells, and a sentence on the decimal mark."""
        fallback = self.decimal or table_mark(columns, self.delimiter)
        readers = [NumberReader.for_column(cells, fallback) for cells in columns]
        if self.decimal:
            readers = [replace(reader, mark=self.decimal, stated=True) for reader in readers]
        marks = {"comma" if reader.mark == "," else "point" for reader in readers if reader.mark}
        return readers, f"The decimal mark is a {' or '.join(sorted(marks)) or 'point or comma'}."

    def title(self, index: int) -> str:
        return f"{quoted(self.names[index])} (column {column_letter(index)})"

    def find(self, reference: str) -> int:
        """The column with this name, or else this letter or number."""
        wanted = " ".join(reference.split())
        indexes = range(len(self.names))
        for found in (
            [i for i in indexes if self.names[i] == wanted],
            [i for i in indexes if self.names[i].casefold() == wanted.casefold()],
            [i for i in indexes if wanted.upper() in (column_letter(i), str(i + 1))],
            [i for i in indexes if self.names[i].casefold().endswith(f" {wanted.casefold()}")],
        ):
            if len(found) == 1:
                return found[0]
            if found:
                titles = ", ".join(map(self.title, found[:8]))
                raise InputError(f"{quoted(wanted)} could be {titles}. Give the column's letter.")
        raise InputError(f"There is no column {quoted(wanted)}. {self.listing()}")

    def listing(self) -> str:
        shown = ", ".join(f"{column_letter(i)} {quoted(n)}" for i, n in enumerate(self.names[:30]))
        return f"The columns are {shown}{', …' if len(self.names) > 30 else '.'}"

    def misalignment(self, row: Row) -> str | None:
        """Why this row's cells may not stand under their headers."""
        extra = any(cell != "" for cell in row[len(self.names) :])
        if self.delimiter and (
            extra or (self.delimiter.startswith(" ") and len(row) < len(self.names))
        ):
            return (
                f"The row has {len(row)} cells and the header has {len(self.names)}, so its values "
                "may be in the wrong columns. Put quotation marks around cells that hold the "
                "separator."
            )
        return None


def _filled(row: Row) -> int:
    return len(row) - row.count("")


def _holds_data(row: Row, width: int) -> bool:
    values = sum(
        is_number(cell) or is_missing(cell) or split_pair(str(cell)) is not None
        for cell in row[:200]
        if cell != ""
    )
    # A title may hold a year, and a header may have a column named 2020.
    return values >= max(1, min(width // 4, 3)) and _filled(row) >= min(width / 3, 4)


def _is_spoilt_data(row: Row, above: Row, below: list[Row]) -> bool:
    """Whether a row with no number is data all the same, as “placebo, <5” is."""
    if _filled(above) < _filled(row) or row in below:  # under a title, or a repeated header
        return False
    return any(
        str(cell).startswith(tuple("<>≤≥"))
        or any(other[index : index + 1] == (cell,) for other in below)
        for index, cell in enumerate(row[:200])
        if cell != ""
    )


def _header_index(rows: list[Row]) -> int | None:
    """The last row of words above the data that is about as full as the fullest such row."""
    top = rows[:HEADER_ROOM]
    width = max(map(_filled, top))
    first_data = next((i for i, row in enumerate(top) if _holds_data(row, width)), len(top))
    if first_data in (0, len(top)):
        return None if first_data == 0 else 0
    data = top[first_data:]
    while first_data > 1 and _is_spoilt_data(top[first_data - 1], top[first_data - 2], data):
        first_data -= 1
    fullest = max(map(_filled, top[:first_data]))
    return max(i for i in range(first_data) if _filled(top[i]) > fullest / 2)


def _words(row: Row, width: int) -> list[str]:
    return [" ".join(text_of(cell).split()) for cell in (*row, *[""] * width)[:width]]


def _names(rows: list[Row], header: int) -> tuple[list[str], list[str], int]:
    """Short names, names with the headings above them, and the first row of the header."""
    width, first = len(rows[header]), header
    own = full = _words(rows[header], width)
    # The row above helps if it tells two names apart, a further one only if it does much more.
    for least in (1, 3):
        unclear = width - len(set(filter(None, full)))
        if first == 0 or _filled(rows[first - 1]) < 2 or unclear < least:
            break
        first -= 1
        width = max(width, len(rows[first]))
        own, full = _words(tuple(own), width), _words(tuple(full), width)
        heading = ""
        for index, above in enumerate(_words(rows[first], width)):
            heading = (above or heading) if full[index] else ""  # a merged cell spans named columns
            full[index] = f"{above or heading} {full[index]}".strip()
    repeats = Counter(own)
    short = [
        (name if name and repeats[name] == 1 else whole) or f"Column {column_letter(index)}"
        for index, (name, whole) in enumerate(zip(own, full, strict=True))
    ]
    return short, full, first


def _has_row_names(header: Row, body: list[Row]) -> bool:
    """R's write.table leaves the column of row numbers out of the header."""
    numbered = enumerate(body, start=1)
    return all(len(row) == len(header) + 1 and row[-1] and row[0] == str(n) for n, row in numbered)


def to_table(grid: Grid, header_row: int | None = None) -> Table:
    """`header_row` is a row number of the file, 0 for none, or None to find it."""
    rows = grid.rows
    if header_row and header_row not in grid.row_numbers[: 10 * HEADER_ROOM]:
        raise InputError(f"Row {header_row} is empty, so it cannot be the header.", "header_row")
    if header_row is not None:
        header = grid.row_numbers.index(header_row) if header_row else None
    else:
        header = 0 if grid.starts_with_header else _header_index(rows)
    start = 0 if header is None else header + 1
    body = rows[start:]
    if not body:
        raise InputError("The table has a header but no rows under it.")

    if header is None:
        names = [f"Column {column_letter(i)}" for i in range(max(map(len, body[:HEADER_ROOM])))]
        full_names, note = names, "There is no header row."
    else:
        names, full_names, first = _names(rows, header)
        if grid.delimiter and _has_row_names(rows[header], body):
            names, full_names = ["Row name", *names], ["", *full_names]
        low, high = grid.row_numbers[first], grid.row_numbers[header]
        note = (
            f"The header is row {high}." if low == high else f"The header is rows {low} to {high}."
        )
    return Table(
        names,
        full_names,
        body,
        grid.row_numbers[start:],
        [*grid.notes, note],
        grid.delimiter,
        grid.sheet,
        grid.sheets,
    )
