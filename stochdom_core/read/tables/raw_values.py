"""Two groups of raw values from a table: with a group column, or with one column a group."""

from array import array
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from stochdom_core.groups import ARMS, Arm, InputError
from stochdom_core.read.files.cell_grid import Cell
from stochdom_core.read.tables.cells.cell_values import (
    AmbiguousNumberError,
    NumberReader,
    is_missing,
    is_number,
    mark_note,
    rough_number,
    text_of,
    without_code,
)
from stochdom_core.read.tables.cells.missing_codes import doubt_about, suspects_among
from stochdom_core.read.tables.columns.raw import RawChoices, RawLayout
from stochdom_core.read.tables.questions import DECIMAL_MARKS, Doubt, QuestionError, in_rows
from stochdom_core.read.tables.rows import footers, raw_groups
from stochdom_core.read.tables.table import Table
from stochdom_core.read.tables.words.vocabulary import says_only
from stochdom_core.read.typed.numbers import quoted


@dataclass(frozen=True)
class RawValues:
    values: dict[Arm, Sequence[float]]
    names: dict[Arm, str]
    outcome: str
    notes: list[str]  # how the table was read, and what was dropped
    doubts: Sequence[Doubt] = ()

    @property
    def warnings(self) -> list[str]:
        return [doubt.text for doubt in self.doubts]


@dataclass
class _Reading:
    """Collects the values, and what there is to say about them."""

    table: Table
    notes: list[str]
    doubts: list[Doubt]
    values: dict[Arm, Sequence[float]] = field(default_factory=dict)

    def skip(self, rows: set[int]) -> None:
        if rows:
            numbers = in_rows(self.table.row_numbers[row] for row in rows)
            self.doubts.append(Doubt(f"Left out, as summing up the values: {numbers}."))

    def take(self, arm: Arm, title: str, rows: Iterable[int], reader: NumberReader) -> None:
        values = array("d")
        missing, wordy, example = 0, 0, ""
        for row in rows:
            cell = reader.cells[row]
            try:
                values.append(reader.number(cell, "The value"))
            except AmbiguousNumberError as error:
                text = f"Row {self.table.row_numbers[row]:,}: {error}"
                options = DECIMAL_MARKS if error.field else ()
                raise QuestionError(text, error.field or "", options) from None
            except InputError:
                if is_missing(cell) or rough_number(cell) in reader.codes:
                    missing += 1
                else:
                    wordy += 1
                    example = (
                        example or f"{quoted(text_of(cell))} in row {self.table.row_numbers[row]:,}"
                    )
        dropped = [f"{missing:,} dropped as missing"] if missing else []
        if wordy:
            dropped.append(f"{wordy:,} dropped as not a number (such as {example})")
            self.doubts.append(Doubt(f"In {title}, {dropped[-1]}."))
        tally = ", ".join([f"{len(values):,} values used", *(dropped or ["none dropped"])])
        self.notes.append(f"{arm.capitalize()} is {title}: {tally}.")
        self.values[arm] = values

    def readers(self, columns: Sequence[Sequence[Cell]]) -> list[NumberReader]:
        readers = self.table.number_readers(columns)
        self.notes.append(mark_note(readers))
        for cells in columns:
            percents = sum(isinstance(cell, str) and cell.endswith("%") for cell in cells)
            bare = (rough_number(c) for c in cells if not str(c).endswith("%")) if percents else ()
            if any(x is not None and 0 < x < 1 for x in bare):
                raise InputError(
                    "Some values have a % sign and others, below 1, have none, so 0.4 could mean "
                    "40%. Write them all one way."
                )
        return readers

    def result(self, names: dict[Arm, str], outcome: str) -> RawValues:
        suspects = suspects_among(self.values.values())
        places = {code: "once" if n == 1 else f"{n:,} times" for code, n in suspects.items()}
        doubts = [*doubt_about(places, self.table.codes), *self.doubts]
        return RawValues(self.values, names, outcome, self.notes, doubts)


def _shown(label: str, header: str) -> str:
    """A code or a “yes” means nothing without its header."""
    name = without_code(label)
    return f"{header} {name}" if is_number(name) or says_only(name, "yes", "no") else name


def _by_group_column(reading: _Reading, group: int, value: int, choices: RawChoices) -> RawValues:
    table = reading.table
    if group == value:
        raise InputError("Choose different columns for the outcome and the group.")
    labels, cells = table.labels(group), table.column(value)
    skipped = footers.labelled_rows(table, {value: cells}, {group: labels})
    reading.skip(skipped)
    labels = raw_groups.row_labels(table, group, labels, skipped, reading.doubts)
    names = raw_groups.chosen_groups(table, group, labels, choices, reading.doubts)
    (reader,) = reading.readers([cells])
    reading.notes.append(f"Outcome: {table.title(value)}. Groups: {table.title(group)}.")
    for arm, name in names.items():
        reading.take(arm, quoted(name), (i for i, own in enumerate(labels) if own == name), reader)
    counts = Counter(labels)
    if nameless := counts.pop("", 0) - len(skipped):
        reading.notes.append(f"Rows dropped because they have no group: {nameless:,}.")
    if others := counts.total() - sum(counts[name] for name in names.values()):
        reading.notes.append(f"Rows left out because they are in other groups: {others:,}.")
    reading.doubts += raw_groups.repeated_people(table, (group, value), labels, names)
    shown = {arm: _shown(name, table.names[group]) for arm, name in names.items()}
    return reading.result(shown, table.names[value])


def _by_columns(reading: _Reading, indexes: Sequence[int]) -> RawValues:
    table = reading.table
    if indexes[0] == indexes[1]:
        raise InputError("Choose two different groups.")
    columns = table.columns(indexes)
    skipped = footers.labelled_rows(table, columns, {}) or footers.unlabelled_rows(
        list(columns.values())
    )
    reading.skip(skipped)
    for cells in columns.values():
        for row in skipped:
            cells[row] = ""
        while cells and cells[-1] == "":  # the shorter group's empty tail is not missing data
            cells.pop()
    readers = reading.readers(list(columns.values()))
    for arm, index, reader in zip(ARMS, indexes, readers, strict=True):
        rows = (row for row in range(len(reader.cells)) if row not in skipped)
        reading.take(arm, table.title(index), rows, reader)
    reading.notes.append(
        "The columns must hold different people: paired values cannot be analysed."
    )
    reading.doubts += raw_groups.paired_columns(table, indexes, list(reading.values.values()))
    names = {arm: table.names[index] for arm, index in zip(ARMS, indexes, strict=True)}
    return reading.result(names, "")


def read_raw(table: Table, layout: RawLayout) -> RawValues:
    for row in table.misaligned:
        raise InputError(f"Row {table.row_numbers[row]:,}: {table.misalignment(row)}")
    if layout.question:
        raise layout.question.with_traceback(None)
    choices = layout.choices
    reading = _Reading(table, list(table.notes), [*table.doubts, *layout.doubts])
    if choices.group_column is not None and choices.value_column is not None:
        return _by_group_column(reading, choices.group_column, choices.value_column, choices)
    columns = [i for i in (choices.treatment_column, choices.control_column) if i is not None]
    return _by_columns(reading, columns[:: -1 if choices.swap else 1])
