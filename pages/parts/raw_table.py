"""A table of raw values from the user, and which of its columns hold what."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.parts import table_input, text
from pages.parts.memory import remembered
from pages.parts.table_input import Source
from stochdom_core.groups import ARMS, InputError
from stochdom_core.read.files.cell_grid import VALUE_LIMIT
from stochdom_core.read.tables.raw_values import (
    RawChoices,
    RawValues,
    group_labels,
    guess_raw,
    read_raw,
    treatment_first,
)
from stochdom_core.read.typed.analysis_form import Problems

_SHAPES = ("A group column", "One column a group")
_EXAMPLE = "drug\tplacebo\n12.1\t9.8\n14.0\t11.2\n13.3\t8.9"


def _by_group_column(source: Source, guess: RawChoices) -> RawChoices:
    table = source.table
    value = table_input.choose_column(table, "raw value", "Outcome column", guess.value_column)
    group = table_input.choose_column(table, "raw group", "Group column", guess.group_column)
    if group is None:
        return RawChoices()
    labels = remembered("raw labels", (source.identity, group), lambda: group_labels(table, group))
    starts = treatment_first(labels) if len(labels) == 2 else (None, None)
    key = table_input.key_for(labels)
    treatment, control = (
        table_input.choose(f"raw {arm} {key}", f"{arm.capitalize()} group", labels, start)
        for arm, start in zip(ARMS, starts, strict=True)
    )
    return RawChoices(group, value, treatment, control)


def _values() -> RawValues | None:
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
    table = source.table
    guess = remembered("raw guess", source.identity, lambda: guess_raw(table))
    start = _SHAPES[guess.treatment is not None]
    if table_input.choose(f"raw shape {start}", "The table has", _SHAPES, start) == _SHAPES[0]:
        choices = _by_group_column(source, guess)
    else:
        choices = RawChoices(
            treatment=table_input.choose_column(
                table, "raw t", "Treatment column", guess.treatment
            ),
            control=table_input.choose_column(table, "raw c", "Control column", guess.control),
        )
    return remembered("raw values", (source.identity, choices), lambda: read_raw(table, choices))


def values(problems: Problems, wide: DeltaGenerator | None = None) -> RawValues | None:
    """Show the fields here, and the table as it was read in `wide`, which lies below the answer.

    A question or a fault goes into `problems`, under "table".
    """
    try:
        raw = _values()
    except InputError as error:
        problems["table"] = str(error)
        return None
    if raw:
        with wide or st.container():
            st.markdown("**How the table was read**")
            text.say_all(raw.notes, "item")
    return raw
