"""A table of studies from the user, and which of its columns hold what."""

import csv
from dataclasses import replace

import pandas as pd
import streamlit as st

from pages.parts import table_input
from pages.parts.memory import remembered
from pages.parts.table_input import Source
from stochdom_core.groups import SPREAD_NAMES, InputError
from stochdom_core.read.tables.column_choices import arm_labels, corrected, guess_control_arm
from stochdom_core.read.tables.column_matching import guess_layout
from stochdom_core.read.tables.column_roles import (
    ARM_ROLES,
    ROLE_NAMES,
    STUDY_ROLES,
    TABLE_SPREADS,
    Layout,
)
from stochdom_core.read.tables.header_rows import Table
from stochdom_core.read.typed.examples import STUDIES_EXAMPLE, STUDIES_TEMPLATE

WAYS = ("Example", "Upload", "Paste", "Edit")
_SHAPES = ("One row a study", "One row an arm")


def _start_editing(content: str) -> None:
    st.session_state["edited"] = content
    st.session_state["edition"] = st.session_state.get("edition", 0) + 1


def edited() -> bytes:
    """The editor forgets its changes when it is out of sight, so it restarts from the last ones."""
    with st.container(horizontal=True):
        st.button("Start from the example", on_click=_start_editing, args=[STUDIES_EXAMPLE])
        st.button("Start from the template", on_click=_start_editing, args=[STUDIES_TEMPLATE])
    key = f"editor {st.session_state.get('edition', 0)}"
    if key not in st.session_state:
        st.session_state["editor start"] = st.session_state.get("edited", STUDIES_EXAMPLE)
    header, *rows = csv.reader(st.session_state["editor start"].splitlines(keepends=True))
    frame = st.data_editor(
        pd.DataFrame(rows, columns=header, dtype=str),
        key=key,
        num_rows="dynamic",
        alt="The table of studies, for editing",
    )
    st.session_state["edited"] = content = frame.to_csv(index=False)
    return content.encode(errors="replace")


def _chosen_layout(table: Table, guess: Layout) -> Layout:
    start = _SHAPES[guess.by_arm]
    by_arm = table_input.choose(f"shape {start}", "The table has", _SHAPES, start) == _SHAPES[1]
    picked = {
        role: table_input.choose_column(
            table, f"column {role}", ROLE_NAMES[role].capitalize(), guess.columns.get(role)
        )
        for role in ("study", *(ARM_ROLES if by_arm else STUDY_ROLES), "better")
    }
    chosen = {role: index for role, index in picked.items() if index is not None}
    key = table_input.key_for(table.names)
    control_arm = None
    if "arm" in chosen:
        labels = arm_labels(table, chosen["arm"])[:1000]
        arms_key = f"control arm {table_input.key_for(labels)}"
        control_arm = table_input.choose(arms_key, "Control arm", labels, guess_control_arm(labels))
    spread = table_input.choose(
        f"spread {key}",
        "The spreads are",
        TABLE_SPREADS,
        format_func=SPREAD_NAMES.get,
        placeholder="as their headers say",
    )
    kept = {role: index for role, index in guess.columns.items() if role in chosen}
    if by_arm and not chosen.keys() & set(ARM_ROLES):
        raise InputError("Choose the columns for the arm's name, mean, spread and size.")
    swap = st.session_state.get("swap arms", False)
    return corrected(
        table,
        replace(guess, columns=kept),
        chosen,
        spread=spread,
        control_arm=control_arm,
        swap=swap,
    )


def layout(source: Source) -> Layout:
    """Show the matched columns for correction. Raises InputError while some are missing."""
    table = source.table
    guess = remembered("guess", source.identity, lambda: guess_layout(table))
    st.toggle("Swap treatment and control", key="swap arms", persist_state="session")
    with st.expander("Columns", expanded=bool(guess.missing) or guess.by_arm):
        return _chosen_layout(table, guess)
