"""The cells of a table as text and as numbers, with the decimal mark taken from their company."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from stochdom_core.groups import InputError
from stochdom_core.read.files.cell_grid import Cell
from stochdom_core.read.typed import numbers
from stochdom_core.read.typed.numbers import Mark, quoted
from stochdom_core.request import one_line

_MISSING = frozenset(
    {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "nr", "n.r.", "nd", "null", "none", "missing"}
    | {"not reported", "not available", "*", "-", "--", "–", "—", "−", ".", "?", "#null!"}
)
_PLAIN = re.compile(r"-?\d{1,20}(?:\.(?:\d\d?|\d{4,20}))?")  # the same in every convention
_DIGIT_SHAPES = str.maketrans("23456789", "11111111")
_LEDGER_MINUS = re.compile(r"\([\d.,]{1,40}\)|[\d.,]{1,40}[-−]")
_LABELLED = re.compile(r"(-?[\d.]+) = ")  # a Stata or SPSS value with its label
_EXCEL_TEXT = re.compile(r"""^(?:'|=")(?=[-+.,\d])|"$""")


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _MISSING


def text_of(cell: Cell) -> str:
    return one_line(cell) if isinstance(cell, str) else numbers.as_typed(cell)


def _number_text(cell: str) -> str:
    labelled = _LABELLED.match(cell)
    return labelled[1] if labelled else _EXCEL_TEXT.sub("", cell)


def is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or numbers.to_decimal(_number_text(cell)) is not None


def proven_marks(cells: Iterable[Cell]) -> set[Mark]:
    """The decimal marks that some cell proves, as 3,5 does and 3,500 does not."""
    marked = (cell for cell in cells if isinstance(cell, str) and ("," in cell or "." in cell))
    shapes = {cell.translate(_DIGIT_SHAPES) for cell in marked}  # few, however long the column
    return {mark for shape in shapes if (mark := numbers.proven_mark(shape))}


@dataclass(frozen=True)
class NumberReader:
    """Reads one column. `mark` is None where nothing shows whether 1,250 is 1250 or 1.25."""

    mark: Mark | None
    padded_sizes: bool = False  # every size is written like 31.000
    stated: bool = False  # the user gave the mark

    @classmethod
    def for_column(cls, cells: Sequence[Cell], fallback: Mark | None) -> "NumberReader":
        own = proven_marks(cells)
        mark = fallback if not own else own.pop() if len(own) == 1 else None
        texts = (cell for cell in cells if isinstance(cell, str) and is_number(cell))
        return cls(mark, all(text.endswith((".000", ",000")) for text in texts))

    def number(self, cell: Cell, name: str) -> float:
        if not isinstance(cell, str) or _PLAIN.fullmatch(cell):
            return float(cell)
        if is_missing(cell):
            raise InputError(f"{name} is missing.")
        text = _number_text(cell)
        if self.mark is None and numbers.doubtful_mark(text):
            raise AmbiguousNumberError(
                f"{name} {quoted(text)} is ambiguous: the table does not show whether its mark "
                "separates decimals or thousands. Choose the decimal mark.",
                "decimal",
            )
        if not is_number(text):
            if _LEDGER_MINUS.fullmatch(text):
                raise AmbiguousNumberError(
                    f"{name} {quoted(text)} may be a negative number. If so, put a minus sign in "
                    "front instead."
                )
            raise InputError(f"{name} {quoted(cell)} is not a number.")
        return numbers.parse_number(text, name, self.mark)

    def size(self, cell: Cell, name: str) -> float:
        """1,250 and 1.250 are 1250, as no size has decimals. But 31.000 may be 31."""
        doubtful = numbers.doubtful_mark(cell) if isinstance(cell, str) else None
        if not doubtful or not isinstance(cell, str):
            return self.number(cell, name)
        if not cell.endswith("000") or self.mark not in (None, doubtful):
            return numbers.parse_count(cell, name)
        return NumberReader(self.mark if self.padded_sizes or self.stated else None).number(
            cell, name
        )


class AmbiguousNumberError(InputError):
    """A cell that is a number either way, so it must not be dropped as if it were none."""


def table_mark(columns: Iterable[Sequence[Cell]], delimiter: str | None) -> Mark | None:
    """The decimal mark for columns that do not prove their own."""
    columns = list(columns)
    marks = set().union(*map(proven_marks, columns))
    if marks:
        return marks.pop() if len(marks) == 1 else None
    # Unproven, 1.250 is a decimal, as when typed. Semicolons hint at a land where it is not.
    texts = (cell for cells in columns for cell in cells if isinstance(cell, str) and "," in cell)
    commas = any(map(numbers.doubtful_mark, texts))
    return None if delimiter == ";" or commas else "."
