"""A table of raw values from the user, and which of its columns hold what."""

from dataclasses import dataclass, replace
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.parts import widgets
from pages.parts.memory import remembered
from pages.parts.tables import confirm_step, table_input
from pages.parts.tables.choices import Choices
from pages.parts.tables.table_input import Source
from stochdom_core.groups import ARMS, InputError
from stochdom_core.inputs.request import Better
from stochdom_core.present.words import read_back
from stochdom_core.read.files.cell_grid import VALUE_LIMIT
from stochdom_core.read.tables.cells.contents import distinct
from stochdom_core.read.tables.columns.raw import RAW_ROLES, RawChoices, RawLayout, match_raw
from stochdom_core.read.tables.questions import SWAP, QuestionError
from stochdom_core.read.tables.raw_values import RawValues, read_raw
from stochdom_core.read.tables.rows.raw_groups import MAX_GROUPS
from stochdom_core.read.tables.table import Table

_EXAMPLE = "drug\tplacebo\n12.1\t9.8\n14.0\t11.2\n13.3\t8.9"
_SHAPES = {False: "Named in one column", True: "One column each"}
_GROUPS = tuple(f"{arm}_group" for arm in ARMS)
_COLUMNS = tuple(f"{arm}_column" for arm in ARMS)
_MOST_FILTERS = 3


@dataclass(frozen=True)
class RawInput:
    """There are values once their reading is confirmed."""

    values: RawValues | None = None
    token: str = ""  # changes exactly when a new table arrives; "" while there is none
    confirming: bool = False  # the confirm step stands in the answer's place
    better: Better | None = None  # as chosen in the confirm step
    problem: str = ""


def _labels(slot: str, identity: object, table: Table, column: int) -> dict[str, str]:
    labels = remembered(
        slot, (identity, column), lambda: distinct(table.labels(column))[:MAX_GROUPS]
    )
    return {each: each for each in labels}


def _filters(source: Source, table: Table) -> list[tuple[int, str]]:
    choices = Choices(f"{source.choices.columns.key} filters", source.choices.columns.about)
    conditions: list[tuple[int, str]] = []
    with st.expander("Keep only some rows"):
        for number in range(_MOST_FILTERS):
            by = f"column {number}"
            column = choices.settings.get(by)
            label = "And by" if number else "Keep rows by"
            choices.menu(by, label, confirm_step.column_titles(table), column)
            if column is None:
                break
            kept = f"values {number} of {column}"
            labels = _labels(f"raw filter {number}", source.identity, table, column)
            values = [each for each in choices.settings.get(kept, []) if each in labels]
            bound = choices.bound(kept, values)
            widgets.several(label="Values to keep", options=[*labels], placeholder="all", **bound)
            conditions += [(column, each) for each in values]
    return conditions


def _column_menu(choices: Choices, table: Table, used: RawChoices, role: str, label: str) -> None:
    fixed: dict[str, Any] = dict(used.columns)
    fixed |= dict.fromkeys(_GROUPS) if role == "group_column" else {}
    counts = role == ("value_column" if {*_COLUMNS} & {*used.columns} else "count_column")
    choices.menu(
        role,
        label,
        confirm_step.column_titles(table),
        getattr(used, role),
        lambda index: {**fixed, role: index, **({"no_counts": index is None} if counts else {})},
    )


def _group_menus(
    choices: Choices, used: RawChoices, labels: dict[str, str], groups: list[str | None]
) -> None:
    """Choosing the other group's label makes the two change places."""
    for side, place in enumerate(st.columns(3)[:2]):

        def change(label: str | None, side: int = side) -> dict[str, Any]:
            other = groups[side] if label == groups[1 - side] else groups[1 - side]
            return {**used.columns, _GROUPS[side]: label, _GROUPS[1 - side]: other, "swap": False}

        with place:
            choices.menu(
                _GROUPS[side], f"{ARMS[side].capitalize()} group", labels, groups[side], change
            )


def _menus(
    source: Source, identity: object, table: Table, used: RawChoices, raw: RawValues | None
) -> None:
    choices, step = source.choices.columns, source.choices.step
    by_columns = (
        bool({*_COLUMNS} & {*used.columns})
        if used.columns
        else choices.settings.get("by_columns", False)
    )
    roles = {"value_column": "Outcome", "group_column": "Group", "count_column": "Count of people"}
    if by_columns:
        sides = _COLUMNS[:: -1 if used.swap else 1]
        roles = {
            sides[0]: "Treatment",
            sides[1]: "Control",
            "value_column": "Outcome, if those are counts",
        }
    for place, (role, label) in zip(st.columns(3), roles.items(), strict=True):
        with place:
            _column_menu(choices, table, used, role, label)
    with st.container():
        if used.group_column is not None and not by_columns:
            named = [used.treatment_group, used.control_group][:: -1 if used.swap else 1]
            labels = _labels("raw labels", identity, table, used.group_column)
            _group_menus(choices, used, labels, [*raw.groups] if raw else named)
    shape, better, _ = st.columns(3)
    cleared = dict.fromkeys([*RAW_ROLES, *_GROUPS])
    with shape:
        choices.menu(
            "by_columns",
            "The groups are",
            _SHAPES,
            by_columns,
            lambda x: {**cleared, "by_columns": x},
        )
    with better:
        step.menu(
            "better", "Better values are", confirm_step.DIRECTIONS, step.settings.get("better")
        )


def _layout(table: Table, settings: dict[str, Any]) -> RawLayout:
    """Where the user has chosen a shape that the table does not suggest, the menus start empty."""
    given = RawChoices(**{key: value for key, value in settings.items() if key != "by_columns"})
    layout = match_raw(table, given)
    by_columns = layout.choices.treatment_column is not None
    if not given.columns and settings.get("by_columns", by_columns) != by_columns:
        return RawLayout(given, question=QuestionError("Choose the columns.", "columns"))
    return layout


def _role_name(role: str, used: RawChoices) -> str:
    if used.swap and role in _COLUMNS:
        role = _COLUMNS[1 - _COLUMNS.index(role)]
    return RAW_ROLES[role].capitalize()


def _confirm(
    source: Source, rows: object, table: Table, layout: RawLayout, found: RawValues | InputError
) -> None:
    used, raw = layout.choices, found if isinstance(found, RawValues) else None
    lines = []
    if raw:
        tallies = [note for note in raw.notes if "dropped" in note or "left out" in note]
        lines = [read_back.raw_groups(raw.values, raw.names, raw.outcome), *tallies]
    confirm_step.show(
        table,
        source.choices,
        {index: _role_name(role, used) for role, index in used.columns.items()},
        lambda: _menus(source, rows, table, used, raw),
        read_back=lines,
        question=layout.question if isinstance(found, RawValues) else found,
        doubts=raw.doubts if raw else (),
        is_usable=bool(raw),
    )


def _from_table(source: Source, whole: Table, answer: DeltaGenerator) -> RawInput:
    choices, conditions = source.choices, _filters(source, whole)
    settings, step = choices.columns.settings, choices.step.settings
    rows = (source.identity, conditions)
    table = table_input.remembered_or_refused(
        "raw rows", rows, lambda: whole.where(conditions) if conditions else whole
    )
    if isinstance(table, InputError):
        return RawInput(problem=str(table))
    layout = step.get("pinned") or remembered(
        "raw layout", (rows, settings), lambda: _layout(table, settings)
    )
    unasked = replace(layout, question=None) if layout.is_readable else layout
    found = table_input.remembered_or_refused(
        "raw values", (rows, layout), lambda: read_raw(table, unasked)
    )
    raw = found if isinstance(found, RawValues) else None
    if raw and step.get("confirmed"):  # its guesses are now choices, and outlast a mended cell
        choices.step.update({"pinned": layout})
        left = [
            each for each in raw.doubts if each not in layout.doubts and SWAP not in each.options
        ]
        raw = replace(raw, doubts=left)
    if raw and step.get("confirmed", len(table.names) == 2 and not (raw.doubts or layout.question)):
        confirm_step.offer_to_change(choices, raw.doubts)
        return RawInput(raw, better=step.get("better"))
    if step.get("confirmed"):
        choices.reopen()
    with answer.container(gap="xsmall"):
        _confirm(source, rows, table, layout, found)
    return RawInput(confirming=True)


def read(answer: DeltaGenerator) -> RawInput:
    """Show the fields here, and the confirm step in `answer` while it is needed."""
    with st.container(gap="xsmall"):
        way = widgets.buttons("raw way", "Source", {each: each for each in ("Paste", "Upload")})
        with st.container(gap="xsmall"):
            if way == "Paste":
                arrival = table_input.pasted(
                    "raw", "Two columns, copied from a spreadsheet", _EXAMPLE
                )
            else:
                arrival = table_input.uploaded("raw")
        if arrival is None:
            return RawInput()
        source = table_input.read("raw", arrival, VALUE_LIMIT)
        if isinstance(source.table, Table):
            return replace(_from_table(source, source.table, answer), token=source.token)
    if not isinstance(source.table, QuestionError):
        return RawInput(token=source.token, problem=str(source.table))
    with answer:
        confirm_step.ask(source.table, source.choices)
    return RawInput(token=source.token, confirming=True)
