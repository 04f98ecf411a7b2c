"""A pooled review on screen: the answer, its pictures, and the details that unfold."""

import streamlit as st

from pages.parts import outputs, text
from pages.parts.studies_choices import FORM, Chosen, pool_apart
from stochdom_core.estimate.pooling.effects import PERCENTILES
from stochdom_core.estimate.pooling.result import Apart, Pooled
from stochdom_core.estimate.review import kind_of
from stochdom_core.present.charts.model import Chart
from stochdom_core.present.charts.pooled_forest import forest_pages, pooled_forest
from stochdom_core.present.charts.pooling import gap_chart
from stochdom_core.present.charts.sizes import PAGE
from stochdom_core.present.exports.downloads import figures
from stochdom_core.present.words import references
from stochdom_core.present.words.choices import value_title
from stochdom_core.present.words.pooling import answer, methods, notes, tables
from stochdom_core.read.typed.analysis_form import YES

_MOST_GROUPS_LISTED = 200


def one_of(apart: Apart) -> Pooled:
    """Show every group's finding, and let the user pick the one to see in full."""
    text.table(tables.groups(apart, _MOST_GROUPS_LISTED), "Each group's pooled answer")
    text.say(notes.about_groups(apart), "small")
    pools = apart.pools
    return pools[st.selectbox("Show in full", pools, format_func=value_title)]


def say_answer(pooled: Pooled) -> None:
    finding, *rest = answer.headline(pooled)
    doubts = (*pooled.review.warnings, *notes.cautions(pooled))
    text.show(
        text.paragraph(" ".join(rest), "answer", finding),
        text.paragraph(answer.how_much(pooled)),
        text.paragraph(notes.rests_on(pooled), "small"),
        *(text.paragraph(message, "caution") for message in doubts),
    )


def offers(pooled: Pooled, chosen: Chosen) -> None:
    """One click to what the cautions suggest."""
    options = pooled.plan.options
    if chosen.by is None and (column := next(iter(notes.mixed_columns(pooled)), None)):
        label = f"Pool each {kind_of(column) or 'kind'} apart"
        st.button(label, on_click=pool_apart, args=[chosen.whole, column])
    if notes.removed_by_skew(pooled):
        st.button("Assume normal curves", on_click=FORM.change, args=[{"shape": "normal"}])
        if options.lowest is None and not options.can_be_negative:
            st.button("The outcome can be negative", on_click=FORM.change, args=[{"negative": YES}])


def _figure(chart: Chart, subject: str, caption: str) -> None:
    outputs.chart(chart, subject, 420)
    text.say(caption, "small")
    outputs.download_buttons(figures(lambda: chart, PAGE))


def gaps(pooled: Pooled) -> None:
    _figure(gap_chart(pooled), "pooled gap", answer.what_it_is_about(pooled))


def _forest(pooled: Pooled, percentile: int | None) -> None:
    pages = forest_pages(pooled)
    number = st.pagination(len(pages), key=f"forest page of {len(pages)}") if pages[1:] else 1
    chart = pooled_forest(pooled, percentile, pages[number - 1])
    _figure(chart, "pooled forest", chart.description)


def forest(pooled: Pooled) -> None:
    ends = PERCENTILES[0], PERCENTILES[-1]
    label = "Percentile (50 gives the usual meta-analysis)"
    _forest(pooled, st.slider(label, *ends, 50, key="percentile", persist_state="session"))


def sd_ratio(pooled: Pooled) -> None:
    _forest(pooled, None)


def _to_copy(pooled: Pooled) -> None:
    works = methods.references_for(pooled)
    text.copyable("Results", notes.results_text(pooled))
    text.copyable("Methods paragraph", methods.methods_paragraph(pooled))
    text.copyable("Python call", methods.python_call(pooled))
    text.copyable("References (BibTeX)", references.to_bibtex(works))
    text.copyable("References (RIS)", references.to_ris(works))


def details(pooled: Pooled) -> None:
    text.say_all(notes.notes(pooled), "item")
    outputs.folded(
        "All the pooled numbers", lambda: text.table(tables.estimates(pooled), "Pooled estimates")
    )
    outputs.folded("Copy the results, methods or references", lambda: _to_copy(pooled))
    if reasons := notes.left_out_reasons(pooled):
        outputs.folded("Rows that were not pooled", lambda: text.say_all(reasons, "item"))
