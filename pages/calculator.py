"""Two groups in; where each is ahead, and by how much, out."""

import streamlit as st

from pages.parts import router, text
from pages.parts.analysis_fields import CALCULATOR
from pages.parts.calculator import answer_view, chart_view, details_view, raw_input, summary_input
from stochdom_core.estimate.result import Analysis
from stochdom_core.read.typed.after_edit import source_of
from stochdom_core.read.typed.analysis_form import link_entries

_PURPOSE = "Where is one group ahead, and by how much?"
_RAW = "raw"
_KINDS_OF_INPUT = {
    "sd": "Means and SDs",
    "se": "Means and standard errors",
    "ci": "Means and confidence intervals",
    "variance": "Means and variances",
    "quartiles": "Medians and quartiles",
    _RAW: "Raw values",
}


def _is_raw() -> bool:
    return st.session_state.get(CALCULATOR.key("spread")) == _RAW


def _change_kind() -> None:
    if not _is_raw():
        summary_input.change_spread()


def _write_link(result: Analysis | None) -> None:
    """A link holds summaries, never raw values. So it cannot give distribution-free claims."""
    if result.basis == "distribution_free" if result else _is_raw():
        st.query_params.clear()
    elif result and result.request.observed:
        CALCULATOR.write_link(link_entries(result.request))
    else:
        CALCULATOR.write_link()


def render() -> None:
    if st.session_state["just_arrived"] or not _is_raw():
        CALCULATOR.follow_link()
    page = st.container(key="calculator")  # style.css places its parts, for a desk or a phone
    name, inputs, findings, details = (
        page.container(gap="xsmall", key=key) for key in ("name", "inputs", "findings", "details")
    )
    with name:
        text.heading("stochdom", _PURPOSE)
    confirm_step = findings.container()
    with inputs:
        CALCULATOR.menu("spread", "I have", _KINDS_OF_INPUT, on_change=_change_kind)
        form = raw_input.FORM if _is_raw() else CALCULATOR
        result, problems = raw_input.show(confirm_step) if _is_raw() else summary_input.show()
    with findings:
        entries = form.entries
        source = "" if _is_raw() else source_of(entries, form.loaded)
        text.show(form.link_faults(), text.paragraph(source, "source"))
        if result or problems:
            with st.container(gap="xsmall", key="answer"):
                answer_view.show(result, problems, form, entries)
        if result:
            chart_view.show(result, form)
        elif "title" in problems:  # from a link; its usual place, under Report, is not shown
            chart_view.title_field(form)
    if result:
        with details:
            details_view.show(result, form)
    st.session_state["calculator request"] = result.request if result else None  # for Planning
    _write_link(result)


if __name__ == "__main__":
    router.route()
