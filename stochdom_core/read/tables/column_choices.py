"""Lay the user's choices of columns over the matched ones, and ask for what is still open."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import combinations
from typing import cast

from stochdom_core.groups import Arm, InputError, SpreadKind
from stochdom_core.read.tables.cell_values import text_of
from stochdom_core.read.tables.column_names import arm_of, meanings_of, se_is_an_sd
from stochdom_core.read.tables.column_roles import (
    ARM_ROLES,
    ROLE_NAMES,
    STUDY_ROLES,
    TABLE_SPREADS,
    Layout,
)
from stochdom_core.read.tables.header_rows import Table
from stochdom_core.read.typed.numbers import quoted


def arm_labels(table: Table, column: int) -> list[str]:
    return list(dict.fromkeys(text_of(cell) for cell in table.column(column) if cell != ""))


def guess_control_arm(labels: list[str]) -> str | None:
    arms: dict[str, Arm | None] = {label.casefold(): arm_of(label) for label in labels}
    controls = [label for label, arm in arms.items() if arm == "control"]
    if len(controls) != 1:
        return None
    return next(label for label in labels if label.casefold() == controls[0])


def spread_named_by(table: Table, column: int) -> SpreadKind:
    """The kind of spread that a hand-picked column's name states; an SD if it states none."""
    meanings = meanings_of(table.names[column], se_is_an_sd(table.names))
    stated = {quantity for each in meanings for quantity in each.quantity.split("+")}
    return next((kind for kind in TABLE_SPREADS if kind in stated), "sd")


def corrected(
    table: Table,
    guess: Layout,
    chosen: Mapping[str, int],
    *,
    spread: str | None = None,
    control_arm: str | None = None,
    swap: bool = False,
) -> Layout:
    """The guess with the user's choices laid over it, or an InputError that asks for the rest."""
    columns, spreads = dict(guess.columns), dict(guess.spreads)
    for own, rival in ((ARM_ROLES, STUDY_ROLES), (STUDY_ROLES, ARM_ROLES)):
        if any(role in chosen for role in own):
            columns = {role: index for role, index in columns.items() if role not in rival}
    for role, index in chosen.items():
        if role.startswith("sd") and columns.get(role) != index:
            spreads[role] = spread_named_by(table, index)
        columns[role] = index
    if spread:
        spreads = dict.fromkeys(("sd", "sd_t", "sd_c"), cast(SpreadKind, spread))
    untouched = all(columns.get(role) == guess.columns.get(role) for role in STUDY_ROLES)
    layout = Layout(columns, spreads, control_arm, guess.notes if untouched and not swap else ())
    _check_complete(table, layout, guess.doubt)
    if layout.by_arm:
        layout = replace(layout, control_arm=_control_arm(table, layout))
    return replace(layout, swapped=swap)


def _check_complete(table: Table, layout: Layout, doubt: str | None) -> None:
    if layout.missing:
        names = ", ".join(ROLE_NAMES[role] for role in layout.missing)
        cause = f"{doubt} " if doubt else ""
        raise InputError(f"{cause}Choose the columns for: {names}. {table.listing()}", "columns")
    for first, second in combinations(layout.needed, 2):
        is_pair = first.replace("mean", "sd") == second
        shared_size = first == "n_t" and second == "n_c"
        if layout.columns[first] == layout.columns[second] and not (is_pair or shared_size):
            raise InputError(
                f"{table.title(layout.columns[first])} is chosen as both the {ROLE_NAMES[first]} "
                f"and the {ROLE_NAMES[second]}. Choose another column for one of them.",
                "columns",
            )


def _control_arm(table: Table, layout: Layout) -> str:
    labels = arm_labels(table, layout.columns["arm"])
    wanted = layout.control_arm or guess_control_arm(labels) or ""
    found = next((label for label in labels if label.casefold() == wanted.casefold()), None)
    if found is None:
        raise InputError(
            "The table has one row an arm. Choose which arm is the control: "
            f"{', '.join(map(quoted, labels[:20]))}.",
            "control_arm",
        )
    return found
