"""A review's rows, and the ways to choose among them by the columns of the user's table."""

import difflib
import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from stochdom_core.groups import InputError
from stochdom_core.request import Options
from stochdom_core.study import Study

STUDY, BETTER = "study", "better"  # these two can be chosen like any other column
_NUMBER, _TEXT, _BLANK = range(3)
_MOST_NAMED = 12
_SHORT_VALUE = 24
# Headers of columns that part rows which are seldom pooled together, the weightiest first.
_KINDS = {
    kind: re.compile(rf"(?i)(?<![a-z])(?:{words})s?(?![a-z])")
    for kind, words in {
        "outcome": "outcome|endpoint|domain|analysis name",
        "scale": "instrument|scale|measure|questionnaire",
        "time": "time|time ?point|follow.?up|visit",
        "subgroup": "comparison|subgroup",
        "treatment": "^(?:treatment|intervention|drug|arm)$",
    }.items()
}


def _folded(text: str) -> str:
    return " ".join(text.casefold().split())


def _order(text: str) -> tuple[int, float, list[str]]:
    """Numbers by size, then text with “week 4” before “week 12”, then blanks. 12 equals 12.0."""
    try:
        if math.isfinite(number := float(text.replace("−", "-"))):
            return _NUMBER, number, []
    except ValueError:
        pass
    pieces = [p.zfill(20) if p.isdigit() else p for p in re.split(r"(\d+)", _folded(text))]
    return _TEXT if text else _BLANK, 0, pieces


def _listed(names: Iterable[str]) -> str:
    given = [f"“{name}”" for name in names]
    more = f" and {len(given) - _MOST_NAMED:,} more" if len(given) > _MOST_NAMED else ""
    return ", ".join(given[:_MOST_NAMED]) + more


def check_shape(options: Options) -> None:
    if options.shape == "distribution_free":
        message = "Distribution-free claims need raw values, and a review has only summaries."
        raise InputError(f"{message} Choose another shape.", "shape")


def kind_of(column: str) -> str | None:
    """What a header seems to name, such as "outcome"."""
    return next((kind for kind, words in _KINDS.items() if words.search(column)), None)


def trial_of(row: Study) -> str:
    return row.trial or row.name


def cell(row: Study, column: str) -> str:
    if column in row.columns:
        return row.columns[column]
    return {STUDY: trial_of(row), BETTER: row.better or ""}.get(column, "")


def sort_key(row: Study, column: str) -> tuple[int, float, list[str]]:
    return _order(cell(row, column))


def by_trial(rows: Iterable[Study]) -> list[list[Study]]:
    """The rows of each study, which share a name but for capitals and spaces."""
    trials = defaultdict(list)
    for row in rows:
        trials[_folded(trial_of(row))].append(row)
    return list(trials.values())


@dataclass(frozen=True)
class Review:
    rows: Sequence[Study]
    notes: Sequence[str] = ()  # how the table was read
    warnings: Sequence[str] = ()  # what in that reading could change the answer
    kept: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # the filters so far

    @cached_property
    def own_columns(self) -> list[str]:
        """The headers of the table's other cells."""
        return list(dict.fromkeys(header for row in self.rows for header in row.columns))

    @property
    def columns(self) -> list[str]:
        directed = [BETTER] if any(row.better for row in self.rows) else []
        return list(dict.fromkeys([STUDY, *self.own_columns, *directed]))

    def column(self, name: str) -> str:
        """The header that a user means."""
        columns = self.columns
        same = [name] if name in columns else [c for c in columns if _folded(c) == _folded(name)]
        if len(same) == 1:
            return same[0]
        nearest = dict.fromkeys([*difflib.get_close_matches(name, columns), *columns])
        raise InputError(f"There is no column “{name}” to choose by. Use {_listed(nearest)}.")

    def _parts(self, column: str) -> dict[str, list[Study]]:
        """The rows of each value, in the values' order and under their first spelling."""
        parts = defaultdict(list)
        for row in self.rows:
            kind, number, pieces = sort_key(row, column)
            parts[kind, number, *pieces].append(row)
        return {cell(parts[key][0], column): parts[key] for key in sorted(parts)}

    def values(self, column: str) -> list[str]:
        return list(self._parts(column))

    def where(self, conditions: Mapping[str, Sequence[str]]) -> "Review":
        """The rows that have, in each of these columns, one of its values."""
        rows, kept = self.rows, dict(self.kept)
        for name, values in conditions.items():
            column = self.column(name)
            wanted, present = [_order(each.strip()) for each in values], self.values(column)
            known = list(map(_order, present))
            for value, key in zip(values, wanted, strict=True):
                if key not in known:
                    raise InputError(
                        f"No row has “{value}” in the column “{column}”. It has {_listed(present)}."
                    )
            rows = [row for row in rows if sort_key(row, column) in wanted]
            kept[column] = tuple(values)
        if conditions and not rows:
            raise InputError(f"No row meets the conditions on {_listed(kept)} together.")
        return replace(self, rows=rows, kept=kept)

    def split(self, column: str) -> dict[str, "Review"]:
        return {
            value: replace(self, rows=rows, kept={**self.kept, column: (value,)})
            for value, rows in self._parts(column).items()
        }

    def sorted_by(self, column: str) -> "Review":
        return replace(self, rows=sorted(self.rows, key=lambda row: sort_key(row, column)))

    def _is_numeric(self, column: str) -> bool:
        return all(sort_key(row, column)[0] != _TEXT for row in self.rows)

    def _sorts_studies_rows(self, column: str) -> bool:
        """Whether two studies or more have rows for the same two of this column's values."""
        kinds = ({_folded(cell(row, column)) for row in rows} - {""} for rows in self._repeated)
        pairs = Counter(tuple(sorted(each)[:2]) for each in kinds if len(each) > 1)
        return max(pairs.values(), default=0) > 1 and not self._is_numeric(column)

    @cached_property
    def _repeated(self) -> list[list[Study]]:
        return [rows for rows in by_trial(self.rows) if len(rows) > 1]

    @cached_property
    def mixed_columns(self) -> dict[str, list[str]]:
        """Columns that look like an outcome, a time or the like, and vary. With their values."""
        usable = Review([row for row in self.rows if row.treatment and row.control])
        named = [c for kind in _KINDS.values() for c in usable.own_columns if kind.search(c)]
        suspects = named or filter(usable._sorts_studies_rows, usable.own_columns)
        found = {c: list(filter(None, usable.values(c))) for c in suspects if c not in self.kept}
        return {column: values for column, values in found.items() if len(values) > 1}

    def titles(self) -> list[str]:
        """Each row's name, and where that is shared, the cells that tell it from the others."""
        namesakes = defaultdict(list)
        for row in self.rows:
            namesakes[row.name].append(row)
        if len(namesakes) == len(self.rows):
            return list(namesakes)
        # Words tell more than numbers, which may be a mere count of the rows.
        words_first = sorted(self.own_columns, key=self._is_numeric)
        columns = list(dict.fromkeys([*self.mixed_columns, *words_first]))
        titles = {name: iter(_told_apart(rows, columns)) for name, rows in namesakes.items()}
        return [next(titles[row.name]) for row in self.rows]


def _told_apart(rows: list[Study], columns: list[str]) -> list[str]:
    """Add a short column whenever it parts rows that were alike. Row numbers settle the rest."""
    marks: list[tuple[str, ...]] = [()] * len(rows)
    for column in columns if len(rows) > 1 else ():
        cells = [cell(row, column) for row in rows]
        if max(map(len, cells)) <= _SHORT_VALUE:
            said = [f"{column} {text}" if _order(text)[0] == _NUMBER else text for text in cells]
            finer = [(*mark, text) for mark, text in zip(marks, said, strict=True)]
            marks = finer if len(set(finer)) > len(set(marks)) else marks
    counts = Counter(marks)
    details = (
        ", ".join(filter(None, (*mark, f"row {row.row}" if counts[mark] > 1 else "")))
        for row, mark in zip(rows, marks, strict=True)
    )
    return [f"{rows[0].name} ({detail})" if detail else rows[0].name for detail in details]
