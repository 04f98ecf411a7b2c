"""A table of studies from the user, and which of its columns hold what."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass, replace

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.parts import outputs, table_input, text
from pages.parts.memory import remembered
from pages.parts.table_input import Source
from stochdom_core.groups import SPREAD_NAMES, InputError
from stochdom_core.present.exports.downloads import Download
from stochdom_core.read.files.cell_grid import STUDY_LIMIT
from stochdom_core.read.tables.column_choices import arm_labels, corrected, guess_control_arm
from stochdom_core.read.tables.column_matching import guess_layout, holds_studies
from stochdom_core.read.tables.column_roles import (
    ARM_ROLES,
    ROLE_NAMES,
    STUDY_ROLES,
    TABLE_SPREADS,
    Layout,
)
from stochdom_core.read.tables.header_rows import Table
from stochdom_core.read.tables.studies import Studies, read_studies
from stochdom_core.read.typed.examples import STUDIES_EXAMPLE, STUDIES_TEMPLATE

WAYS = ("Example", "Upload", "Paste", "Edit")
_SHAPES = ("One row a study", "One row an arm")

Examples = Mapping[str, tuple[str, str]]  # by title: the table as CSV, and a line on its source


@dataclass(frozen=True)
class Given:
    """With neither studies nor a problem, there is no table yet."""

    studies: Studies | None = None
    identity: object = None  # changes whenever the studies do
    example: str | None = None  # its title, if the table is an example
    problem: str = ""  # a question or a fault, to stand in the answer's place


def _start_editing(content: str) -> None:
    st.session_state["edited"] = content
    st.session_state["edition"] = st.session_state.get("edition", 0) + 1


def _edited() -> bytes:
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


def _layout(source: Source) -> Layout:
    """Show the matched columns for correction. Raises InputError while some are missing."""
    table = source.table
    guess = remembered("guess", source.identity, lambda: guess_layout(table))
    st.toggle("Swap treatment and control", key="swap arms", persist_state="session")
    with st.expander("Columns", expanded=bool(guess.missing) or guess.by_arm):
        return _chosen_layout(table, guess)


def _data(wide: DeltaGenerator, examples: Examples) -> tuple[bytes | None, str | None]:
    way = st.radio("Table", WAYS, horizontal=True, key="way", persist_state="session")
    if way == "Example":
        title = next(iter(examples))
        if len(examples) > 1:
            title = table_input.choose("studies example", "Example", list(examples), title)
        content, source = examples[title]
        text.say(source, "small")
        return content.encode(), title
    if way == "Edit":
        with wide:
            return _edited(), None
    if way == "Upload":
        return table_input.uploaded("studies"), None
    return table_input.pasted("studies", "The table, with its header", STUDIES_TEMPLATE), None


def read(left: DeltaGenerator, wide: DeltaGenerator, examples: Examples) -> Given:
    """Show the fields, and read the table. Call it before anything else is drawn in `wide`."""
    with left:
        data, example = _data(wide, examples)
        outputs.download_buttons([Download("template", "csv", STUDIES_TEMPLATE.encode)])
        if data is None:
            return Given()
        try:
            source = table_input.read("studies", data, STUDY_LIMIT, suits=holds_studies)
            layout = _layout(source)
        except InputError as error:
            return Given(example=example, problem=str(error))
    identity = (source.identity, layout)
    found = remembered("studies", identity, lambda: read_studies(source.table, layout))
    return Given(found, identity, example)


def show_reading(given: Given, wide: DeltaGenerator) -> None:
    """Show how the table was read. Call it on every run, after the answer or the problem."""
    if given.studies:
        with wide:
            st.markdown("**How the table was read**")
            text.say_all(given.studies.notes, "item")
