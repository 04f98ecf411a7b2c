"""The studies in a pandas DataFrame or a file, for programs that give no further choices."""

import math
import os
from collections.abc import Mapping
from dataclasses import fields
from itertools import chain
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any

from stochdom_core.groups import InputError
from stochdom_core.read.files.cell_grid import STUDY_LIMIT, Cell, Grid, PackedRows
from stochdom_core.read.tables.columns.choices import StudyChoices, corrected
from stochdom_core.read.tables.columns.matching import guess_layout, holds_studies
from stochdom_core.read.tables.columns.roles import ROLE_NAMES
from stochdom_core.read.tables.header_rows import to_table
from stochdom_core.read.tables.opening import FileChoices, read_path, read_table
from stochdom_core.read.tables.questions import QuestionError
from stochdom_core.read.tables.studies import Studies, read_studies
from stochdom_core.read.tables.table import Table

if TYPE_CHECKING:
    import pandas as pd

_RENAME = "Give a DataFrame with the columns study, mean_t, sd_t, n_t, mean_c, sd_c and n_c."


def _cell(value: object) -> Cell:
    if isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value):
        return float(value)
    return "" if value is None else str(value).strip()


def _from_frame(frame: "pd.DataFrame") -> Table:
    import pandas as pd

    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"The table is a {type(frame).__name__}. Give a DataFrame or a path.")
    if len(frame) > STUDY_LIMIT.rows:
        raise STUDY_LIMIT.refusal()
    if any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):
        frame = frame.reset_index(allow_duplicates=True)  # the index names the studies
    levels = (name if isinstance(name, tuple) else (name,) for name in frame.columns)
    header = tuple(" ".join(map(str, name)).strip() for name in levels)
    records = frame.astype(object).where(frame.notna(), None).itertuples(index=False)
    rows = PackedRows.of(chain([header], (tuple(map(_cell, record)) for record in records)))
    if not header:
        raise InputError("The table is empty.")
    return to_table(Grid(rows, range(len(rows)), starts_with_header=True))


def studies_from(
    table: "pd.DataFrame | str | os.PathLike[str]", reading: Mapping[str, object] | None = None
) -> Studies:
    """A DataFrame's columns are matched as a file's are, and its rows are numbered from 1."""
    settings: dict[str, Any] = dict(reading or {})
    file = {f.name: settings.pop(f.name) for f in fields(FileChoices) if f.name in settings}
    if isinstance(table, str | os.PathLike):
        read = read_table(read_path(Path(table)), STUDY_LIMIT, FileChoices(**file), holds_studies)
    else:
        read = _from_frame(table)
    settings |= {k: read.find(v) for k, v in settings.items() if k in ROLE_NAMES and v}
    try:
        return read_studies(read, corrected(read, guess_layout(read), StudyChoices.of(settings)))
    except QuestionError as error:
        way = "Name the control's rows “control”." if error.field == "control_arm" else _RENAME
        raise InputError(f"{error} {way} {read.listing()}", error.field) from None
