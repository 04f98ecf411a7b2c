"""Two groups of raw values from a table: with a group column, or with one column a group."""

import random
import unicodedata
from array import array
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from stochdom_core.groups import ARMS, Arm, InputError
from stochdom_core.read.files.cell_grid import Cell
from stochdom_core.read.tables.cell_values import (
    AmbiguousNumberError,
    NumberReader,
    is_missing,
    is_number,
    text_of,
)
from stochdom_core.read.tables.column_names import arm_of, words_of
from stochdom_core.read.tables.header_rows import Table
from stochdom_core.read.typed.numbers import quoted

_MAX_GROUPS = 100
_SAMPLED_ROWS = 2000
_GROUP_WORDS = {"group", "arm", "treat", "treatment", "trt", "condition", "grp", "gruppe"}


@dataclass(frozen=True)
class RawChoices:
    """With a `group_column`, treatment and control are its labels; else they are columns."""

    group_column: int | None = None
    value_column: int | None = None
    treatment: str | int | None = None
    control: str | int | None = None


@dataclass(frozen=True)
class RawValues:
    values: dict[Arm, Sequence[float]]
    names: dict[Arm, str]
    outcome: str
    notes: list[str]  # how the table was read, and what was dropped
    warnings: list[str] = field(default_factory=list)  # guesses that could change the answer


def _label(cell: Cell) -> str:
    """A group's label, the same for 1 and 1.0, and however an accent is stored."""
    text = unicodedata.normalize("NFC", text_of(cell))
    return text.removesuffix(".0") if text[:-2].isdecimal() else text


def _labels(table: Table, column: int) -> list[str]:
    cells = table.column(column)
    label_of = {
        cell: "" if is_missing(cell) and text_of(cell).lower() != "none" else _label(cell)
        for cell in set(cells)
    }
    return [label_of[cell] for cell in cells]


def group_labels(table: Table, column: int) -> list[str]:
    """The column's labels in order of appearance, with “Placebo” and “placebo” as one."""
    labels: dict[str, str] = {}
    for label in dict.fromkeys(_labels(table, column)):
        if label:
            labels.setdefault(label.casefold(), label)
    if len(labels) > _MAX_GROUPS:
        raise InputError(
            f"{table.title(column)} has over {_MAX_GROUPS} different values, so it does not "
            "name groups. Choose another group column."
        )
    return list(labels.values())


def treatment_first(labels: Sequence[str]) -> tuple[str, str]:
    """Of two labels, that which names a control, or a 0, goes second."""
    first, second = labels
    control_first = arm_of(first) == "control" or first.partition(" ")[0] in ("0", "2")
    if arm_of(second) != "control" and (control_first or arm_of(second) == "treatment"):
        return second, first
    return first, second


def guess_raw(table: Table) -> RawChoices:
    """What the table leaves in no doubt. The rest is for the user to choose."""
    # At random, since every n-th row could always be of the same group.
    sample = random.Random(0).sample(table.rows, min(len(table.rows), _SAMPLED_ROWS))
    numeric, grouping = [], []
    for index in range(min(len(table.names), 1000)):
        cells = [row[index] for row in sample if index < len(row) and not is_missing(row[index])]
        is_numeric = sum(map(is_number, cells)) > len(cells) / 2
        levels = len({_label(cell).casefold() for cell in cells})
        named = bool(_GROUP_WORDS & set(words_of(table.names[index])))
        most_levels = 10 if not is_numeric else 3 if named else 2
        if 2 <= levels <= min(most_levels, len(cells) / 2):
            grouping.append((named, index))
        elif is_numeric:
            numeric.append(index)
    groups = [i for named, i in grouping if named] or [i for _, i in grouping]
    if not groups and len(numeric) == 2 == len(table.names):
        first, second = (table.names[index] for index in numeric)
        treatment, control = (
            numeric if treatment_first([first, second])[0] == first else numeric[::-1]
        )
        return RawChoices(treatment=treatment, control=control)
    if len(groups) != 1:
        return RawChoices()
    return RawChoices(groups[0], numeric[0] if len(numeric) == 1 else None)


def _numbers(
    table: Table, cells: Iterable[tuple[int, Cell]], reader: NumberReader
) -> tuple[Sequence[float], str]:
    """The usable values, and words for how many were used and dropped."""
    values = array("d")
    missing, wordy, example = 0, 0, ""
    for index, cell in cells:
        try:
            values.append(reader.number(cell, "The value"))
        except AmbiguousNumberError as error:
            raise InputError(f"Row {table.row_numbers[index]:,}: {error}", error.field) from None
        except InputError:
            if is_missing(cell):
                missing += 1
            else:
                wordy += 1
                example = example or f"{quoted(text_of(cell))} in row {table.row_numbers[index]:,}"
    dropped = [f"{missing:,} dropped as missing"] if missing else []
    if wordy:
        dropped.append(f"{wordy:,} dropped as not a number (such as {example})")
    return values, ", ".join([f"{len(values):,} values used", *(dropped or ["none dropped"])])


def _find_label(wanted: str, labels: list[str]) -> str:
    for label in labels:  # “1 = Drug” answers to 1 and to Drug
        if _label(wanted).casefold() in (label.casefold(), *label.casefold().split(" = ", 1)):
            return label
    known = ", ".join(map(quoted, labels))
    raise InputError(f"There is no group {quoted(wanted)}. The groups are {known}.")


def _chosen_labels(table: Table, column: int, choices: RawChoices) -> dict[Arm, str]:
    labels = group_labels(table, column)
    given = {
        arm: _find_label(str(wanted), labels)
        for arm, wanted in zip(ARMS, (choices.treatment, choices.control), strict=True)
        if wanted is not None
    }
    if len(labels) == 2:
        rest = [label for label in treatment_first(labels) if label not in given.values()]
        return {arm: given.get(arm) or rest.pop(0) for arm in ARMS}
    if len(given) < 2:
        known = ", ".join(map(quoted, labels))
        raise InputError(f"Choose the treatment and the control group from {known}.", "groups")
    return given


def _by_group_column(table: Table, group: int, value: int, choices: RawChoices) -> RawValues:
    if group == value:
        raise InputError("Choose different columns for the outcome and the group.")
    names = _chosen_labels(table, group, choices)
    labels, cells = _labels(table, group), table.column(value)
    (reader,), mark_note = table.number_readers([cells])
    notes = [mark_note, f"Outcome: {table.title(value)}. Groups: {table.title(group)}."]
    values, counts = {}, Counter(labels)
    for arm, name in names.items():
        spellings = {label for label in list(counts) if label.casefold() == name.casefold()}
        own = ((i, cell) for i, cell in enumerate(cells) if labels[i] in spellings)
        values[arm], tally = _numbers(table, own, reader)
        notes.append(f"{arm.capitalize()} is {quoted(name)}: {tally}.")
        counts -= Counter({label: counts[label] for label in spellings})
    if counts[""]:
        notes.append(f"Rows dropped because they have no group: {counts.pop(''):,}.")
    if counts:
        notes.append(f"Rows left out because they are in other groups: {counts.total():,}.")
    shown = {
        arm: f"{table.names[group]} {name}"
        if is_number(name) and " = " not in name
        else name.split(" = ", 1)[-1]
        for arm, name in names.items()
    }
    return RawValues(values, shown, table.names[value], [*table.notes, *notes])


def _by_columns(table: Table, treatment: int, control: int) -> RawValues:
    columns = [table.column(treatment), table.column(control)]
    for cells in columns:  # the shorter group's empty tail is not missing data
        while cells and cells[-1] == "":
            cells.pop()
    readers, mark_note = table.number_readers(columns)
    values, names, notes = {}, {}, [*table.notes, mark_note]
    for arm, index, cells, reader in zip(ARMS, (treatment, control), columns, readers, strict=True):
        values[arm], tally = _numbers(table, enumerate(cells), reader)
        names[arm] = table.names[index]
        notes.append(f"{arm.capitalize()} is {table.title(index)}: {tally}.")
    notes.append("The columns must hold different people: paired values cannot be analysed.")
    return RawValues(values, names, "", notes)


def read_raw(table: Table, choices: RawChoices) -> RawValues:
    for number, row in zip(table.row_numbers, table.rows, strict=True):
        if len(row) != len(table.names) and (fault := table.misalignment(row)):
            raise InputError(f"Row {number:,}: {fault}")
    if choices.treatment is not None and choices.treatment == choices.control:
        raise InputError("Choose two different groups.")
    if choices.group_column is not None and choices.value_column is not None:
        return _by_group_column(table, choices.group_column, choices.value_column, choices)
    if isinstance(choices.treatment, int) and isinstance(choices.control, int):
        return _by_columns(table, choices.treatment, choices.control)
    raise InputError(
        f"Choose the outcome column and the group column, or one column a group. {table.listing()}",
        "columns",
    )
