"""A table's rows as comparisons of two groups. A bad row keeps its place and its reason."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import zip_longest

from stochdom_core.groups import (
    ARMS,
    SPREAD_NAMES,
    Group,
    InputError,
    Spread,
    check_outcome,
    check_sd,
    check_size,
)
from stochdom_core.read.files.cell_grid import Cell
from stochdom_core.read.tables.cell_values import is_missing, text_of
from stochdom_core.read.tables.column_names import words_of
from stochdom_core.read.tables.column_roles import ROLE_NAMES, Layout
from stochdom_core.read.tables.header_rows import Table
from stochdom_core.read.typed.numbers import as_typed, quoted
from stochdom_core.read.typed.spreads import split_pair, with_spread, without_kind_word
from stochdom_core.request import MAX_NAME_LENGTH, Better
from stochdom_core.study import Study

_SUMMARY_ROW = re.compile(r"(?i)(?:grand |sub-?)?(?:totals?|sum|summe|gesamt)(?: \(.*\))?:?")
_DIRECTIONS: dict[str, Better] = {
    **dict.fromkeys(("higher", "high", "more", "larger", "up", "increase"), "higher"),
    **dict.fromkeys(("lower", "low", "less", "smaller", "down", "decrease"), "lower"),
}


@dataclass(frozen=True)
class Studies:
    studies: list[Study]
    notes: list[str]  # how the table was read
    warnings: list[str] = field(default_factory=list)  # guesses that could change the answer


def _half(cell: Cell, half: int) -> Cell:
    """The mean or the spread of a cell that reads “27.3 (7.1)”."""
    pair = split_pair(cell) if isinstance(cell, str) else None
    if pair:
        return pair[half]
    return cell if half == 0 else ""


class _Rows:
    """Reads the cells that a layout points to."""

    def __init__(self, table: Table, layout: Layout) -> None:
        self.table, self.layout = table, layout
        self.cells = {role: table.column(index) for role, index in layout.columns.items()}
        for spread in (role for role in layout.needed if role.startswith("sd")):
            mean = spread.replace("sd", "mean")
            if layout.columns[mean] == layout.columns[spread]:
                self.cells[spread] = [_half(cell, 1) for cell in self.cells[spread]]
                self.cells[mean] = [_half(cell, 0) for cell in self.cells[mean]]
        roles = [role for role in layout.needed if role not in ("study", "arm")]
        readers, self.note = table.number_readers([self.cells[role] for role in roles])
        self.readers = dict(zip(roles, readers, strict=True))
        self.trials = [self.text("study", index) for index in range(len(table.rows))]

    def text(self, role: str, index: int) -> str:
        return text_of(self.cells[role][index]) if role in self.cells else ""

    def others(self, index: int) -> dict[str, str]:
        used = {column for role, column in self.layout.columns.items() if role != "arm"}
        cells = zip_longest(self.table.names, self.table.rows[index], fillvalue="")
        return {
            name: text_of(cell) for i, (name, cell) in enumerate(cells) if name and i not in used
        }

    def group(self, index: int, suffix: str, whose: str) -> Group:
        if fault := self.table.misalignment(self.table.rows[index]):
            raise InputError(fault)
        mean_role, sd_role, n_role = (name + suffix for name in ("mean", "sd", "n"))
        kind, spread_cell = self.layout.spreads[sd_role], self.cells[sd_role][index]
        mean_name, sd_name, n_name = (
            f"The {whose} {x}" for x in ("mean", SPREAD_NAMES[kind], "size")
        )
        mean = self.readers[mean_role].number(self.cells[mean_role][index], mean_name)
        if isinstance(spread_cell, str) and not is_missing(spread_cell):
            spread_cell = without_kind_word(spread_cell.strip("()± "), kind)
        spread = self.readers[sd_role].number(spread_cell, sd_name)
        if mean == spread == 0:  # as RevMan exports a yes/no outcome
            raise InputError(f"{mean_name} and spread are both 0: this is no measured outcome.")
        n = check_size(self.readers[n_role].size(self.cells[n_role][index], n_name), n_name)
        mean = check_outcome(mean, mean_name, mean_role)
        if kind == "sd":
            return Group(mean, check_sd(spread, sd_name), n)
        return with_spread(Decimal(mean), n, Spread(kind, as_typed(spread)))

    def better(self, index: int) -> Better | None:
        if "better" not in self.cells or is_missing(self.cells["better"][index]):
            return None
        text = self.text("better", index)
        words = set(words_of(text)) - {"is", "are", "better", "values", "scores"}
        if len(words) != 1 or (word := words.pop()) not in _DIRECTIONS:
            raise InputError(f"The better direction {quoted(text)} is not “higher” or “lower”.")
        return _DIRECTIONS[word]

    def study(self, name: str, treatment_row: int, control_row: int) -> Study:
        row = self.table.row_numbers[treatment_row]
        trial = self.trials[treatment_row]
        study = Study(
            row, _shortened(name) or f"Row {row}", trial=trial, columns=self.others(treatment_row)
        )
        sides = [(treatment_row, "_t"), (control_row, "_c")][:: -1 if self.layout.swapped else 1]
        if _SUMMARY_ROW.fullmatch(name):
            return replace(study, problem="This row sums up others. If it is a study, rename it.")
        try:
            treatment, control = (
                self.group(index, "" if self.layout.by_arm else suffix, whose)
                for (index, suffix), whose in zip(sides, ARMS, strict=True)
            )
            better = self.better(treatment_row)
        except InputError as error:
            return replace(study, problem=str(error))
        return replace(study, treatment=treatment, control=control, better=better)


def _shortened(name: str) -> str:
    return name if len(name) <= MAX_NAME_LENGTH else name[: MAX_NAME_LENGTH - 1] + "…"


def _by_arm(rows: _Rows, control_arm: str) -> list[Study]:
    """Each arm against its own study's control arm."""
    names: list[str] = []
    arms: dict[str, list[int]] = defaultdict(list)
    controls: dict[str, list[int]] = defaultdict(list)
    for index in range(len(rows.table.rows)):
        name = rows.text("study", index) or (names[-1] if names else "")  # merged cells
        names.append(name)
        rows.trials[index] = name
        is_control = rows.text("arm", index).casefold() == control_arm.casefold()
        (controls if is_control else arms)[name].append(index)

    studies = []
    for index, name in enumerate(names):
        row, own = rows.table.row_numbers[index], controls[name]
        arm = rows.text("arm", index)
        label = ": ".join(filter(None, (name, arm))) or f"Row {row}"
        if arm.casefold() == control_arm.casefold():
            if not arms[name]:
                studies.append(Study(row, _shortened(label), problem="The study has no other arm."))
        elif len(own) == 1:
            studies.append(rows.study(label, index, own[0]))
        else:
            problem = (
                f"The study has {len(own) or 'no'} rows for {quoted(control_arm)}; it needs one."
            )
            studies.append(Study(row, _shortened(label), problem=problem))
    return studies


def _describe(table: Table, layout: Layout) -> list[str]:
    notes = []
    for role in (role for role in ROLE_NAMES if role in layout.columns):
        twin = (
            role[:-1] + {"t": "c", "c": "t"}[role[-1]] if layout.swapped and "_" in role else role
        )
        name = ROLE_NAMES[role]
        if role.startswith("sd"):
            kind = layout.spreads[twin]
            name = name.replace("spread", SPREAD_NAMES[kind])
            name += "" if kind == "sd" else " (converted to an SD)"
        notes.append(f"{name[0].upper()}{name[1:]}: {table.title(layout.columns[twin])}.")
    if layout.by_arm:
        role = "treatment" if layout.swapped else "control"
        common = quoted(layout.control_arm or "")
        notes.append(
            f"One row is one arm. Each is compared with its study's {common} arm, taken as the "
            f"{role}. Comparisons that share that arm are not independent."
        )
    return notes


def read_studies(table: Table, layout: Layout) -> Studies:
    rows = _Rows(table, layout)
    if layout.by_arm:
        studies = _by_arm(rows, layout.control_arm or "")
    else:
        studies = [rows.study(rows.text("study", i), i, i) for i in range(len(table.rows))]
    return Studies(studies, [*table.notes, rows.note, *_describe(table, layout), *layout.notes])
