"""Lay the user's choices over the matched columns, and ask for what is still open."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

from stochdom_core.read.tables.columns.roles import (
    ARM_ROLES,
    ROLE_NAMES,
    STUDY_ROLES,
    SUFFIXES,
    Columns,
    Layout,
    missing_roles,
    suffixes_of,
)
from stochdom_core.read.tables.questions import SWAP, QuestionError, Setting, listed
from stochdom_core.read.tables.table import Table

_GROUP_ROLES = ARM_ROLES | STUDY_ROLES
_MAY_SHARE = ({"mean", "sd"}, {"median", "quartiles"}, {"n"}, {"kind"})


@dataclass(frozen=True)
class StudyChoices:
    """What the user may say about a table of studies. A role given None has no column."""

    columns: Mapping[str, int | None] = field(default_factory=dict)
    spread: str | None = None
    control_arm: str | None = None
    swap: bool = False
    deliberate: bool = False  # the user named each of these roles, so none is a guess

    @classmethod
    def of(cls, settings: Mapping[str, Any]) -> "StudyChoices":
        columns = {role: index for role, index in settings.items() if role in ROLE_NAMES}
        return cls(columns, **{k: v for k, v in settings.items() if k not in columns})


def _field(role: str) -> str:
    return role[:-2] if role[-2:] in SUFFIXES else role


def _kept(guess: Layout, chosen: Columns) -> dict[str, int]:
    """What is left of the guess: its main columns, and the rest while they still belong."""
    kept = dict(guess.columns)
    for own, rival in ((ARM_ROLES, STUDY_ROLES), (STUDY_ROLES, ARM_ROLES)):
        if own & chosen.keys():
            kept = {role: index for role, index in kept.items() if role not in rival}
    numbers = {role for role in chosen.keys() & _GROUP_ROLES if _field(role) not in ("arm", "n")}
    if any(chosen[role] != kept.get(role) for role in numbers if _field(role) in ("mean", "sd")):
        main = ("study", "better", "mean", "sd", "n")
        kept = {r: index for r, index in kept.items() if _field(r) in main or r == "arm"}
    if {"mean_t", "mean_c"} & chosen.keys():  # the user has said which arm is which
        kept = {role: index for role, index in kept.items() if role not in ("arm_t", "arm_c")}
    if not missing_roles(chosen):
        kept = {r: i for r, i in kept.items() if _field(r) in ("study", "better", "kind", "se")}
    taken = set(chosen.values())
    return {r: i for r, i in kept.items() if r in _GROUP_ROLES or i not in taken}


def _implied(guess: Layout, chosen: Columns) -> dict[str, int]:
    """The rest of the one answer to the guess's question that these choices belong to."""
    own = {role: index for role, index in chosen.items() if role in _GROUP_ROLES}
    options = guess.question.options if guess.question and own and missing_roles(own) else ()
    fitting = [each.settings for each in options if own.items() <= each.settings.items()]
    return {r: i for r, i in fitting[0].items() if isinstance(i, int)} if len(fitting) == 1 else {}


def _with_pair_cells(table: Table, columns: Columns) -> dict[str, int]:
    """A column of cells like “27.3 (7.1)” is its own spread's too."""
    found = dict(columns)
    for suffix in suffixes_of(columns):
        for centre, spread in (("mean", "sd"), ("median", "quartiles")):
            index = columns.get(centre + suffix)
            if index is not None and table.contents(index).pairs:
                found.setdefault(spread + suffix, index)
    return found


def _question(table: Table, columns: Columns, guess: Layout) -> QuestionError | None:
    if missing := missing_roles(columns):
        asked, options = guess.question, guess.question.options if guess.question else ()
        if asked and str(asked) and not (columns.keys() - guess.columns.keys()) & _GROUP_ROLES:
            return QuestionError(str(asked), "columns", options, missing)
        names = listed((ROLE_NAMES[role] for role in missing), most=8)
        return QuestionError(f"Choose the columns for: {names}.", "columns", options, missing)
    for first, second in combinations(sorted(columns.keys() & _GROUP_ROLES), 2):
        fields = {_field(first), _field(second)}
        one_group = len(fields) == 1 or first[-2:] == second[-2:] or first in ARM_ROLES
        if columns[first] == columns[second] and not (fields in _MAY_SHARE and one_group):
            return QuestionError(
                f"{table.title(columns[first])} is chosen as both the {ROLE_NAMES[first]} and the "
                f"{ROLE_NAMES[second]}. Choose another column for one of them.",
                "columns",
                roles=[first, second],
            )
    return None


def corrected(table: Table, guess: Layout, choices: StudyChoices) -> Layout:
    chosen = {role: index for role, index in choices.columns.items() if index is not None}
    columns = _kept(guess, chosen) | _implied(guess, chosen) | chosen
    columns = {r: index for r, index in columns.items() if choices.columns.get(r, 0) is not None}
    columns = _with_pair_cells(table, columns)
    doubts = [
        doubt
        for doubt in guess.doubts
        if doubt.holds_for.items() <= columns.items()
        and not (choices.deliberate and doubt.holds_for.keys() <= chosen.keys())
        and not (choices.swap and SWAP in doubt.options)
    ]
    return Layout(
        columns,
        guess.notes if columns == guess.columns else (),
        doubts,
        guess.outcomes,
        _question(table, columns, guess),
        choices.spread,
        choices.control_arm,
        choices.swap,
    )


def role_settings(layout: Layout, column: int, role: str | None) -> dict[str, Setting]:
    """The settings that give a column this role or none, and take it from any other column."""
    rivals = STUDY_ROLES if role in ARM_ROLES else ARM_ROLES if role in STUDY_ROLES else ()
    is_centre = _field(role or "") in ("mean", "median")  # whose old cells may hold the spread too
    emptied = (column, layout.columns.get(role or "") if is_centre else None)
    settings: dict[str, Setting] = {
        each: None if index in emptied or each in rivals else index
        for each, index in layout.columns.items()
    }
    if role and (role.startswith("arm") or layout.columns.get("arm") == column):
        settings["control_arm"] = None
    return settings | ({role: column} if role else {})


def with_settings(answers: Mapping[str, Setting], new: Mapping[str, Setting]) -> dict[str, Setting]:
    """Settings that name a group's columns name them all."""
    anew = bool(new.keys() & _GROUP_ROLES)
    kept = {k: v for k, v in answers.items() if not (anew and k in _GROUP_ROLES and v is not None)}
    return kept | dict(new)
