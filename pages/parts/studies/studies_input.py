"""A table of studies from the user, and which of its columns hold what."""

import csv
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.parts import outputs, text
from pages.parts.memory import remembered
from pages.parts.tables import table_input, table_preview
from pages.parts.tables.table_input import Said, Source
from stochdom_core.present.exports.downloads import Download
from stochdom_core.read.files.cell_grid import STUDY_LIMIT
from stochdom_core.read.tables.cells.contents import distinct
from stochdom_core.read.tables.columns.choices import StudyChoices, corrected, role_settings
from stochdom_core.read.tables.columns.matching import guess_layout, holds_studies
from stochdom_core.read.tables.columns.roles import TABLE_SPREADS, Layout
from stochdom_core.read.tables.preview import studies_preview
from stochdom_core.read.tables.questions import options_of
from stochdom_core.read.tables.studies import Studies, read_studies
from stochdom_core.read.tables.table import Table
from stochdom_core.read.typed.examples import STUDIES_EXAMPLE, STUDIES_TEMPLATE
from stochdom_core.request import Better

WAYS = ("Example", "Upload", "Paste", "Edit", "Saved review")

Examples = Mapping[str, tuple[str, str]]  # by title: the table as CSV, and a line on its source


@dataclass(frozen=True)
class StudiesInput:
    """There are studies once their reading is confirmed."""

    studies: Studies | None = None
    identity: object = None  # changes whenever the studies do
    example: str | None = None  # its title, if the table is an example
    problem: str = ""  # a question or a fault, to stand in the answer's place
    show: Callable[[], None] | None = None  # draws the table as it was read
    token: str = ""  # changes exactly when a new table arrives; "" while there is none
    confirming: bool = False  # the confirm step stands in the answer's place
    better: Better | None = None  # as chosen in the confirm step
    file_name: str = ""  # of an upload
    keywords: Mapping[str, object] = field(default_factory=dict)  # of `pool`, for this reading
    saved: bytes | None = None  # a saved review, for its own reader


Given = StudiesInput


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
    if way == "Saved review":
        return table_input.uploaded("review", "A review that was saved as JSON", ["json"]), None
    if way == "Upload":
        return table_input.uploaded("studies"), None
    return table_input.pasted("studies", "The table, with its header", STUDIES_TEMPLATE), None


def _control_arm_menu(source: Source, table: Table, column: int) -> None:
    identity = (source.identity, column)
    labels = remembered("arm labels", identity, lambda: distinct(table.labels(column))[:1000])
    source.said.columns.menu("control_arm", "Control arm", labels)


def _outcome_menu(said: Said, layout: Layout) -> None:
    options = {each.label.removeprefix("Use "): each for each in layout.outcomes}
    used = layout.columns.items()
    key = "studies outcome"
    st.session_state[key] = next(
        (k for k, o in options.items() if o.settings.items() <= used), None
    )

    def take() -> None:
        if chosen := options.get(st.session_state[key]):
            said.take(chosen)

    st.selectbox("Means to compare", list(options), None, key=key, on_change=take)


def _from_table(source: Source, table: Table) -> Given:
    answers = source.said.columns
    guess = remembered("guess", source.identity, lambda: guess_layout(table))
    choices = StudyChoices.of(answers.given)
    layout, identity = corrected(table, guess, choices), (source.identity, choices)
    found = table_input.remembered_or_refused(
        "studies", identity, lambda: read_studies(table, layout)
    )
    studies = found if isinstance(found, Studies) else None
    if len(layout.outcomes) > 1:
        _outcome_menu(source.said, layout)
    if "arm" in layout.columns:
        _control_arm_menu(source, table, layout.columns["arm"])
    table_input.choices(
        source,
        [o for o in options_of(studies.doubts if studies else ()) if o not in layout.outcomes],
        lambda: answers.menu(
            "spread", "The spreads are", list(TABLE_SPREADS), format_func=TABLE_SPREADS.get
        ),
    )

    def set_role(column: int, role: str) -> None:
        answers.keep(answers.given | role_settings(layout, column, role or None))

    def show() -> None:
        table_input.answer_buttons(source, found)
        preview = studies_preview(table, guess, layout)
        table_preview.show("studies", preview, studies.notes if studies else table.notes, set_role)

    return Given(studies, identity, problem="" if studies else str(found), show=show)


def read(left: DeltaGenerator, wide: DeltaGenerator, examples: Examples) -> Given:
    """Show the fields, and read the table. Call it before anything else is drawn in `wide`."""
    with left:
        data, example = _data(wide, examples)
        outputs.download_buttons([Download("template", "csv", STUDIES_TEMPLATE.encode)])
        if data is None:
            return Given()
        token = table_input.key_for(data)
        if st.session_state["way"] == "Saved review":
            return Given(token=token, saved=data)
        source = table_input.read("studies", data, STUDY_LIMIT, suits=holds_studies)
        if isinstance(source.table, Table):
            return replace(_from_table(source, source.table), example=example, token=token)
        table_input.choices(source, ())
    return Given(
        problem=str(source.table), show=lambda: table_input.answer_buttons(source, source.table)
    )


def show_reading(given: Given, wide: DeltaGenerator) -> None:
    """Show the table as it was read. Call it on every run, after the answer or the problem."""
    if given.show:
        with wide:
            given.show()
