"""Each row's own analysis on screen: the count, the strips and the table."""

from collections.abc import Sequence
from urllib.parse import urlencode

import streamlit as st

from pages.calculator import MODES
from pages.parts import outputs, router, text
from pages.parts.analysis_fields import CALCULATOR
from pages.parts.memory import remembered
from pages.parts.studies.studies_choices import FORM
from stochdom_core.estimate.batch import Batch, Outcome
from stochdom_core.present.charts.model import Chart
from stochdom_core.present.charts.review.strips import forest_axis, forest_chart, pages_of
from stochdom_core.present.exports.records import Record
from stochdom_core.present.words import studies

_SCALES = ("Control SDs from the control mean", "The outcome's own scale")
_LINES_A_PAGE = 40


def _link(outcome: Outcome) -> str | None:
    entries = studies.calculator_entries(outcome)
    return (entries and f"calculator?{urlencode(CALCULATOR.link.write(entries))}") or None


def table(batch: Batch, identity: object) -> None:
    def rows() -> list[Record]:
        readable = zip(batch.outcomes, studies.with_own_columns(batch), strict=True)
        return [{"Open": _link(outcome), **row} for outcome, row in readable]

    st.dataframe(
        remembered("study rows", identity, rows),
        hide_index=True,
        placeholder="",
        column_config={
            "Open": st.column_config.LinkColumn(display_text="Calculator"),
            "Details": st.column_config.TextColumn(width="large"),
            "Âₖ": st.column_config.NumberColumn(format="%.12g"),
        },
        alt="Each study's finding. Choose a header to sort by it.",
    )
    if problems := studies.problems(batch):
        outputs.folded("Rows that were not analysed", lambda: text.say_all(problems, "item"))


def _open_in_calculator(shown: Sequence[Outcome]) -> None:
    titles = {f"Row {each.study.row}: {each.title}": each for each in shown if each.result}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        chosen = st.selectbox("A study on this chart", list(titles))
        if st.button("Open in the calculator", disabled=not chosen) and chosen:
            CALCULATOR.load(studies.calculator_entries(titles[chosen]))
            st.session_state["mode"] = MODES[0]
            router.go_to("calculator")


def is_standardized() -> bool:
    return st.session_state.get("scale") != _SCALES[1]


def summary(batch: Batch, identity: object) -> None:
    lines, lost = remembered(
        "summary", identity, lambda: (studies.summary(batch), studies.lost_to_skew(batch))
    )
    text.say(" ".join(lines))
    if lost:
        FORM.offer("Assume normal data in every row", {"shape": "normal"})


def strips(batch: Batch, identity: object) -> Chart | None:
    if not batch.results:
        return None
    st.radio("Scale", _SCALES, horizontal=True, key="scale", persist_state="session")
    standardized = is_standardized()
    pages, x = remembered(
        "forest",
        (identity, standardized),
        lambda: (pages_of(batch.outcomes, _LINES_A_PAGE), forest_axis(batch.results, standardized)),
    )
    number = st.pagination(len(pages), key=f"chart page of {len(pages)}") if len(pages) > 1 else 1
    outputs.chart(chart := forest_chart(pages[number - 1], x, standardized), "forest")
    text.say(studies.STRIPS, "small")
    _open_in_calculator(pages[number - 1])
    return chart
