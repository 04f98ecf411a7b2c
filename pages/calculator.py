"""Two groups in; where each is ahead, and by how much, out."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.parts import router, text
from pages.parts.analysis_fields import CALCULATOR
from pages.parts.calculator import answer_view, raw_input, result_view, summary_input
from pages.parts.form import Form
from stochdom_core.estimate.result import Analysis
from stochdom_core.read.typed.analysis_form import Problems, link_entries

MODES = ("Means or medians", "Raw values")
_PURPOSE = "Where is one group ahead, and by how much?"


def _show(
    result: Analysis | None,
    problems: Problems,
    form: Form,
    answer: DeltaGenerator,
    details: DeltaGenerator,
) -> None:
    with answer:
        answer_view.show(result, problems, form)
    if result:
        with details:
            result_view.show(result, form)


def _write_link(result: Analysis | None, in_raw_mode: bool) -> None:
    """A link holds summaries, never raw values. So it cannot give distribution-free claims."""
    if result.basis == "distribution_free" if result else in_raw_mode:
        st.query_params.clear()
    elif result and result.request.observed:
        CALCULATOR.write_link(link_entries(result.request))
    else:
        CALCULATOR.write_link()


def render() -> None:
    in_raw_mode = st.session_state.get("mode") == MODES[1]
    if (st.session_state["just_arrived"] or not in_raw_mode) and CALCULATOR.follow_link():
        st.session_state["mode"], in_raw_mode = MODES[0], False
    page = st.container(key="calculator")  # style.css places its parts, for a desk or a phone
    with page.container(key="name"):
        text.heading("stochdom", _PURPOSE)
    answer, inputs, details = (
        page.container(gap="xsmall", key=key) for key in ("answer", "inputs", "details")
    )
    inputs.radio(
        "What you have",
        MODES,
        key="mode",
        horizontal=True,
        label_visibility="collapsed",
        persist_state="session",
    )
    if in_raw_mode:
        problems, found, table = Problems(), details.container(gap="xsmall"), details.container()
        with inputs:
            result = raw_input.show(problems, table)
        _show(result, problems, raw_input.FORM, answer, found)
    else:  # the answer goes first, so that the browser draws it while the fields are on their way
        reading, result = summary_input.analysed()
        _show(result, reading.problems, CALCULATOR, answer, details)
        with inputs:
            summary_input.show(reading)
    _write_link(result, in_raw_mode)


if __name__ == "__main__":
    router.route()
