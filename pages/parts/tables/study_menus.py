"""A menu for each thing that a table of studies must give, filled with the proposal."""

from dataclasses import replace
from typing import Any

import streamlit as st

from pages.parts.memory import remembered
from pages.parts.tables import confirm_step
from pages.parts.tables.choices import Choices
from pages.parts.tables.table_input import Source
from stochdom_core.read.tables.cells.contents import distinct
from stochdom_core.read.tables.columns.roles import (
    GROUP_ROLES,
    ROLE_NAMES,
    SUFFIXES,
    TABLE_SPREADS,
    Layout,
    field_of,
    other_side,
)
from stochdom_core.read.tables.rows.study_notes import spread_of
from stochdom_core.read.tables.table import Table

_MAIN = ("mean", "sd", "n")
_FURTHER = ("median", "q1", "q3", "quartiles", "se", "low", "high", "arm")
_SHAPES = {False: "A comparison of two groups", True: "One group (an arm)"}
_MOST_DIRECTION_LABELS = 6


def _shown(role: str, layout: Layout) -> str:
    return other_side(role) if layout.swap else role


def roles_shown(layout: Layout) -> dict[int, str]:
    return {
        i: ROLE_NAMES[_shown(r, layout)].capitalize()
        for r, i in reversed([*layout.columns.items()])
    }


def _column_menu(choices: Choices, table: Table, layout: Layout, shown: str) -> None:
    """A change fixes the groups' other columns as they stand, so that no other menu jumps."""
    role = _shown(shown, layout)
    fixed = {r: i for r, i in layout.columns.items() if r in GROUP_ROLES and role in GROUP_ROLES}
    follow: dict[str, dict[str, Any]] = {
        "arm": {"control_arm": None},
        "study": {"label": None},
        "kind": {"sd_when": None},
    }
    choices.menu(
        shown,
        ROLE_NAMES[shown].capitalize(),
        confirm_step.column_titles(table),
        layout.columns.get(role),
        lambda index: {**fixed, **follow.get(role, {}), role: index},
    )


def _direction_menu(source: Source, table: Table, layout: Layout) -> None:
    columns, step = source.choices.columns, source.choices.step
    few = [i for i in table.indexes if 0 < len(table.contents(i).labels) <= _MOST_DIRECTION_LABELS]
    used = layout.columns.get("better")
    titles: dict[Any, str] = {**confirm_step.DIRECTIONS}
    titles |= {i: f"As {table.name(i)} says" for i in [*few, used] if i is not None}

    def change(chosen: int | str | None) -> dict[str, Any]:
        step.update({"better": chosen if isinstance(chosen, str) else None})
        return {"better": chosen if isinstance(chosen, int) else None, "higher_when": None}

    value = step.settings.get("better") if used is None else used
    columns.menu("better", "Better values are", titles, value, change)


def _shape_menu(choices: Choices, layout: Layout) -> None:
    def change(by_arm: bool) -> dict[str, Any]:
        kept = {k: v for k, v in choices.settings.items() if k not in GROUP_ROLES}
        choices.replace(kept)
        return {"by_arm": by_arm, "control_arm": None}

    choices.menu(
        "by_arm", "One row is", _SHAPES, choices.settings.get("by_arm", layout.by_arm), change
    )


def show(source: Source, table: Table, layout: Layout) -> None:
    choices = source.choices.columns
    suffixes = [""] if choices.settings.get("by_arm", layout.by_arm) else list(SUFFIXES)
    for suffix in suffixes:
        for place, field in zip(st.columns(3), _MAIN, strict=True):
            with place:
                _column_menu(choices, table, layout, field + suffix)
    if suffixes == [""]:
        arm, control, _ = st.columns(3)
        with arm:
            _column_menu(choices, table, layout, "arm")
        if (index := layout.columns.get("arm")) is not None:
            labels = remembered(
                "arm labels", (source.identity, index), lambda: distinct(table.labels(index))[:1000]
            )
            titles = dict([(None, "going by its name"), *zip(labels, labels, strict=True)])
            with control:
                choices.menu("control_arm", "Control arm", titles, layout.control_arm)
    spread, study, better, shape = st.columns(4)
    with spread:
        stated = spread_of(table, replace(layout, spread=None))
        automatic = f"{TABLE_SPREADS[stated]} (as headed)" if stated else "as each row says, or SD"
        kinds = dict([(None, automatic), *TABLE_SPREADS.items()])
        choices.menu("spread", "The spread is", kinds, layout.spread)
    with study:
        _column_menu(choices, table, layout, "study")
    with better:
        _direction_menu(source, table, layout)
    with shape:
        _shape_menu(choices, layout)
    further = [f + s for f in _FURTHER for s in suffixes if f + s != "arm"]
    further += [
        "kind",
        *(r for r in layout.columns if field_of(r) in ("kind", "range") and r != "kind"),
    ]
    more = st.expander(
        "Medians, quartiles, confidence limits and other columns",
        key=f"{choices.key} further",
        on_change="rerun",
    )
    with more:
        places = st.columns(2)
        for number, role in enumerate(further if more.open else ()):
            with places[number % 2]:
                _column_menu(choices, table, layout, role)
