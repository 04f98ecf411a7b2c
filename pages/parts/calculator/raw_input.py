"""The calculator's input as raw values."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.parts import analysis_fields, text
from pages.parts.calculator import outcome_fields, raw_table
from pages.parts.memory import remembered
from stochdom_core.estimate.analysis import Analysis
from stochdom_core.estimate.values.analysis import run_values
from stochdom_core.groups import ARMS
from stochdom_core.inputs.request import ValuesRequest
from stochdom_core.read.tables.raw_values import RawValues
from stochdom_core.read.typed.analysis_form import Entries, Problems, noting
from stochdom_core.read.typed.values_form import values_request

FORM = analysis_fields.analysis_form("raw")
_START = "Paste or upload the values. They are never stored or linked."


def _follow(table: raw_table.RawInput) -> None:
    """A new table starts with no direction, names or limits but those of its confirm step."""
    if table.token != st.session_state.get("raw token", ""):
        st.session_state["raw token"] = table.token
        FORM.load(FORM.start)
    FORM.follow_direction(table.better)


def _fields(values: RawValues, entries: Entries, problems: Problems) -> None:
    with st.container(key="names"):
        for arm in ARMS:
            label = f"{arm.capitalize()} name"
            FORM.field(f"name_{arm[0]}", label, None, placeholder=values.names[arm])
    text.show(FORM.messages(("name_t", "name_c"), problems))
    shows_limits = outcome_fields.show(FORM, entries, problems, values.outcome)
    about = "For positive, skewed values. The answer comes back in the original units."
    FORM.check_box("log", "Analyse on the log scale", help=about)
    analysis_fields.options(FORM, problems, has_values=True, has_limits=not shows_limits)


def _analysed(request: ValuesRequest) -> tuple[Analysis | None, Problems]:
    problems: Problems = {}
    with noting(problems):
        return run_values(request), problems
    return None, problems


def show(confirm_step: DeltaGenerator) -> tuple[Analysis | None, Problems]:
    """Draw the fields, and then analyse. With neither a result nor a problem, a reply is due."""
    table = raw_table.read(confirm_step)
    _follow(table)
    if table.values is None:
        if table.problem:
            return None, {"table": table.problem}
        return None, {} if table.confirming else {"start": _START}
    entries, problems = FORM.entries, Problems()
    request = values_request(table.values, entries, problems)
    _fields(table.values, entries, problems)
    if request is None:
        return None, problems
    return remembered("raw result", (table.values, entries), lambda: _analysed(request))
