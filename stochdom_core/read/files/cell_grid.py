"""A file's cells before any meaning is given to them, and the limits on their number."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from stochdom_core.groups import MAX_STUDIES, MAX_VALUES, InputError

Cell = str | float  # an empty cell is ""
Row = tuple[Cell, ...]

MAX_FILE_BYTES = 50 * 2**20
MAX_UNPACKED_BYTES = 250 * 2**20
MAX_COLUMNS = 16_384
HEADER_ROOM = 100  # rows that titles and headers may take


@dataclass(frozen=True)
class RowLimit:
    rows: int
    what: str

    def refusal(self) -> InputError:
        return InputError(f"The table is too long: the limit is {self.rows:,} {self.what}.")


VALUE_LIMIT = RowLimit(MAX_VALUES, "raw values")
STUDY_LIMIT = RowLimit(MAX_STUDIES, "studies (rows)")


@dataclass
class Grid:
    """The rows that are not empty, each with its number in the file."""

    rows: list[Row]
    row_numbers: Sequence[int]
    notes: list[str] = field(default_factory=list)
    delimiter: str | None = None  # of a text file
    sheet: str | None = None
    sheets: list[str] = field(default_factory=list)
    starts_with_header: bool = False
