"""A table of raw values from the user, and which of its columns hold what."""

from dataclasses import dataclass

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.parts.memory import remembered
from pages.parts.tables import table_input, table_preview
from pages.parts.tables.table_input import Source
from stochdom_core.groups import ARMS, InputError
from stochdom_core.read.files.cell_grid import VALUE_LIMIT
from stochdom_core.read.tables.cells.contents import distinct
from stochdom_core.read.tables.columns.raw import RawChoices, match_raw, raw_role_settings
from stochdom_core.read.tables.preview import raw_preview
from stochdom_core.read.tables.questions import options_of
from stochdom_core.read.tables.raw_values import RawValues, read_raw
from stochdom_core.read.tables.rows.raw_groups import MAX_GROUPS
from stochdom_core.read.tables.table import Table
from stochdom_core.read.typed.analysis_form import Problems
from stochdom_core.request import Better

_EXAMPLE = "drug\tplacebo\n12.1\t9.8\n14.0\t11.2\n13.3\t8.9"


def _group_menus(source: Source, table: Table, column: int) -> None:
    identity = (source.identity, column)
    labels = remembered("raw labels", identity, lambda: distinct(table.labels(column))[:MAX_GROUPS])
    for arm in ARMS if len(labels) > 2 else ():
        source.said.columns.menu(f"{arm}_group", f"{arm.capitalize()} group", labels)


def _from_table(source: Source, table: Table, wide: DeltaGenerator) -> RawValues | InputError:
    answers = source.said.columns
    choices = RawChoices(**answers.given)
    identity = (source.identity, choices)
    guess = remembered("raw guess", source.identity, lambda: match_raw(table, RawChoices()))
    layout = remembered("raw layout", identity, lambda: match_raw(table, choices))
    found = table_input.remembered_or_refused(
        "raw values", identity, lambda: read_raw(table, layout)
    )
    raw = found if isinstance(found, RawValues) else None
    if layout.choices.group_column is not None:
        _group_menus(source, table, layout.choices.group_column)
    table_input.choices(source, options_of(raw.doubts if raw else ()))

    def set_role(column: int, role: str) -> None:
        answers.keep(answers.given | raw_role_settings(layout.choices, column, role))

    with wide:
        table_input.answer_buttons(source, found)
        preview = raw_preview(table, guess, layout)
        table_preview.show("raw", preview, raw.notes if raw else table.notes, set_role)
    return found


def values(problems: Problems, wide: DeltaGenerator | None = None) -> RawValues | None:
    """Show the fields here, and the table as it was read in `wide`, which lies below the answer.

    A question or a fault goes into `problems`, under "table".
    """
    way = st.radio(
        "Source", ("Paste", "Upload"), horizontal=True, key="raw way", persist_state="session"
    )
    if way == "Paste":
        data = table_input.pasted("raw", "Two columns, copied from a spreadsheet", _EXAMPLE)
    else:
        data = table_input.uploaded("raw")
    if data is None:
        return None
    source = table_input.read("raw", data, VALUE_LIMIT)
    if isinstance(source.table, Table):
        found = _from_table(source, source.table, wide or st.container())
    else:
        found = source.table
        table_input.choices(source, ())
        with wide or st.container():
            table_input.answer_buttons(source, found)
    if isinstance(found, InputError):
        problems["table"] = str(found)
        return None
    return found


@dataclass(frozen=True)
class RawInput:
    """There are values once their reading is confirmed."""

    values: RawValues | None = None
    token: str = ""  # changes exactly when a new table arrives; "" while there is none
    confirming: bool = False  # the confirm step stands in the answer's place
    better: Better | None = None  # as chosen in the confirm step
    problem: str = ""


def read(answer: DeltaGenerator) -> RawInput:
    """Show the fields here, and the confirm step in `answer` while it is needed."""
    problems: Problems = {}
    found = values(problems, answer)
    token = table_input.key_for(found.names) if found else ""
    return RawInput(found, token, problem=problems.get("table", ""))
