"""Columns in which rows differ that are seldom pooled together: outcomes, times, treatments."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from stochdom_core.estimate.review.cells import cell, is_numeric, rows_by_label
from stochdom_core.inputs.study import Study
from stochdom_core.inputs.text import folded

# The weightiest first.
_HEADERS = {
    kind: re.compile(rf"(?i)(?<![a-z])(?:{words})s?(?![a-z])")
    for kind, words in {
        "outcome": "outcome|endpoint|domain|analysis name",
        "scale": "instrument|scale|measure|questionnaire",
        "time": "time|time ?point|follow.?up|visit",
        "subgroup": "comparison|subgroup",
        "treatment": "^(?:treatment|intervention|drug|arm)$",
    }.items()
}
_MOST_CODES = 9  # a column with more numbers than this holds measurements, not labels


@dataclass(frozen=True)
class MixedColumn:
    header: str
    kind: str | None  # a key of `_HEADERS`, if the header says
    labels: list[str]
    within_studies: bool  # two studies or more have rows for the same two of its labels


def kind_of(header: str) -> str | None:
    return next((kind for kind, words in _HEADERS.items() if words.search(header)), None)


def mixed_columns(studies: Sequence[Sequence[Study]], headers: Sequence[str]) -> list[MixedColumn]:
    """By their headers or, where no header says, by their sorting each study's rows alike."""
    rows, repeated = [row for study in studies for row in study], [s for s in studies if s[1:]]

    def within_studies(header: str) -> bool:
        labels = ({folded(cell(row, header)) for row in study} - {""} for study in repeated)
        pairs = Counter(tuple(sorted(each)[:2]) for each in labels if len(each) > 1)
        return max(pairs.values(), default=0) > 1

    named = [header for kind in _HEADERS for header in headers if kind_of(header) == kind]
    found = []
    for header in named or filter(within_studies, headers):
        labels = list(filter(None, rows_by_label(rows, header)))
        column = MixedColumn(header, kind_of(header), labels, within_studies(header))
        if len(labels) > 1 and (not is_numeric(rows, header) or _numbers_are_labels(column)):
            found.append(column)
    return found


def _numbers_are_labels(column: MixedColumn) -> bool:
    """Trials always differ in length, so a time counts only where one trial has several."""
    if column.kind == "time":
        return column.within_studies
    return column.kind in ("outcome", "subgroup", "treatment") and len(column.labels) <= _MOST_CODES
