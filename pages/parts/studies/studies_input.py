"""A table of studies from the user, and which of its columns hold what."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass, replace

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.parts import outputs, text, widgets
from pages.parts.memory import remembered
from pages.parts.tables import confirm_step, study_menus, table_input
from pages.parts.tables.table_input import Arrival, Source
from stochdom_core.estimate.review.counting import count_studies
from stochdom_core.groups import InputError
from stochdom_core.inputs.request import Better
from stochdom_core.present.exports.downloads import Download
from stochdom_core.present.words import read_back
from stochdom_core.read.files.cell_grid import STUDY_LIMIT
from stochdom_core.read.tables.columns.candidates import candidates_in
from stochdom_core.read.tables.columns.roles import Layout
from stochdom_core.read.tables.opening import FileChoices
from stochdom_core.read.tables.proposal import propose, suits_studies
from stochdom_core.read.tables.questions import QuestionError
from stochdom_core.read.tables.sources import by_names
from stochdom_core.read.tables.studies import Studies, read_studies
from stochdom_core.read.tables.table import Table
from stochdom_core.read.typed.examples import STUDIES_EXAMPLE, STUDIES_TEMPLATE

WAYS = ("Example", "Upload", "Paste", "Edit", "Saved review")
_NOT_KEPT = "A reload loses this table, unless you download it under Save."

Examples = Mapping[str, tuple[str, str]]  # by title: the table as CSV, and a line on its source


@dataclass(frozen=True)
class StudiesInput:
    """There are studies once their reading is confirmed."""

    studies: Studies | None = None
    identity: object = None  # changes whenever the studies do
    example: str | None = None  # its title, if the table is an example
    problem: str = ""  # a fault, to stand in the answer's place
    token: str = ""  # changes exactly when a new table arrives; "" while there is none
    confirming: bool = False  # the confirm step stands in the answer's place
    better: Better | None = None  # as chosen in the confirm step
    file_name: str = ""  # of an upload
    saved: bytes | None = None  # a saved review, for its own reader


def _start_editing(content: str) -> None:
    st.session_state["edited"] = content
    st.session_state["edition"] = st.session_state.get("edition", 0) + 1


def _edited() -> Arrival:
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
    return Arrival(content.encode(errors="replace"), "editor", key)


def _arrival(way: str, wide: DeltaGenerator, examples: Examples) -> Arrival | None:
    if way == "Example":
        title = widgets.menu("studies example", "Example", {each: each for each in examples})
        content, source = examples[title]
        text.say(source, "small")
        return Arrival(content.encode(), "example", title)
    if way == "Saved review":
        return table_input.uploaded("review", "A review that was saved as JSON", ["json"])
    if way == "Upload":
        return table_input.uploaded("studies")
    if way == "Edit":
        with wide:
            found: Arrival | None = _edited()
    else:
        found = table_input.pasted("studies", "The table, with its header", STUDIES_TEMPLATE)
    text.say(_NOT_KEPT, "small")
    return found


def _confirm(source: Source, table: Table, layout: Layout, found: Studies | InputError) -> None:
    lines, usable = [], []
    question: InputError | None = layout.question
    if isinstance(found, Studies):
        usable = [row for row in found.studies if row.control]
        first = read_back.first_comparison(found.studies, found.names)
        lines = [first, *read_back.tally(found.studies, len(count_studies(usable).studies))]
    else:
        question = found
    confirm_step.show(
        table,
        source.choices,
        study_menus.roles_shown(layout),
        lambda: study_menus.show(source, table, layout),
        read_back=lines,
        question=question,
        doubts=found.doubts if isinstance(found, Studies) else (),
        is_usable=bool(usable),
    )


def _from_table(
    source: Source, table: Table, answer: DeltaGenerator, is_ours: bool
) -> StudiesInput:
    choices = source.choices
    settings, step = choices.columns.settings, choices.step.settings
    candidates = remembered("candidates", source.identity, lambda: candidates_in(table))
    layout = remembered(
        "layout", (source.identity, settings), lambda: propose(table, settings, candidates)
    )
    if step.get("confirmed"):  # from now on, a mended cell does not change the columns
        layout = step.get("pinned") or replace(
            layout, doubts=(), question=None if layout.is_readable else layout.question
        )
        choices.step.update({"pinned": layout if layout.is_readable else None})
    identity = (source.identity, layout.settings, layout.doubts)
    unasked = replace(layout, question=None) if layout.is_readable else layout
    found = table_input.remembered_or_refused(
        "studies", identity, lambda: read_studies(table, unasked)
    )
    is_known = is_ours or (layout.is_standard and not table.doubts)
    if not isinstance(found, Studies) or not step.get("confirmed", is_known):
        if step.get("confirmed"):
            choices.reopen()
        with answer:
            _confirm(source, table, layout, found)
        return StudiesInput(confirming=True)
    if not is_ours:
        confirm_step.offer_to_change(choices, found.doubts)
    said = settings | (layout.settings if step.get("confirmed") else {})
    reading = by_names(table, said, FileChoices(**choices.file.settings))
    return StudiesInput(replace(found, reading=reading), identity, better=step.get("better"))


def read(left: DeltaGenerator, answer: DeltaGenerator, examples: Examples) -> StudiesInput:
    """Show the fields, and read the table. Call it before anything else is drawn in `answer`."""
    editor, step = answer.container(), answer.container(gap="xsmall")
    with left.container(gap="xsmall"):
        way = widgets.buttons("way", "Table", {each: each for each in WAYS})
        with st.container(gap="xsmall"):
            arrival = _arrival(way, editor, examples)
        outputs.download_buttons([Download("template", "csv", STUDIES_TEMPLATE.encode)])
        if arrival is None:
            return StudiesInput()
        if way == "Saved review":
            return StudiesInput(
                token=arrival.token, file_name=arrival.file_name, saved=arrival.data
            )
        source = table_input.read("studies", arrival, STUDY_LIMIT, suits=suits_studies)
        if isinstance(source.table, Table):
            found = _from_table(source, source.table, step, way == "Example")
        elif isinstance(source.table, QuestionError):
            with step:
                confirm_step.ask(source.table, source.choices)
            found = StudiesInput(confirming=True)
        else:
            found = StudiesInput(problem=str(source.table))
    example = arrival.token if way == "Example" else None
    return replace(found, token=source.token, file_name=arrival.file_name, example=example)
