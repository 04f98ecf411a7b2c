"""A pooled review on screen: the answer, its pictures, and the details that unfold."""

import streamlit as st

from pages.parts import outputs, text
from pages.parts.studies.studies_choices import FORM, Chosen, offer_to_pool_apart
from stochdom_core.estimate.pooling.effects import PERCENTILES
from stochdom_core.estimate.pooling.result import Apart, Pooled
from stochdom_core.present.charts.model import Chart
from stochdom_core.present.charts.review.forest import forest_pages, pooled_forest
from stochdom_core.present.charts.review.pooled_gap import gap_chart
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
    return pools[st.selectbox("Show in full", list(pools), format_func=value_title)]


def say_answer(pooled: Pooled) -> None:
    doubts = (*pooled.review.warnings, *notes.cautions(pooled))
    text.show(
        text.answer(answer.lines(pooled)),
        text.paragraph(answer.how_much(pooled)),
        *(text.paragraph(message, "caution") for message in doubts),
        text.paragraph(notes.rests_on(pooled), "small"),
    )


def offers(pooled: Pooled, chosen: Chosen) -> None:
    """One click to what the answer suggests."""
    options = pooled.plan.options
    if chosen.by is None and (column := next(iter(notes.mixed_columns(pooled)), None)):
        offer_to_pool_apart(chosen.whole, column)
    if notes.removed_by_skew(pooled):
        FORM.offer("Assume normal data", {"shape": "normal"})
        if options.lowest is None and not options.can_be_negative:
            FORM.offer("It can be negative", {"negative": YES})
    if options.shape == "normal":
        FORM.offer("Allow for skew", {"shape": "unknown"})


def gaps(pooled: Pooled) -> Chart:
    outputs.chart(chart := gap_chart(pooled), "pooled gap", 390)
    text.say(answer.what_it_is_about(pooled), "small")
    return chart


def _forest(pooled: Pooled, percentile: int | None) -> Chart:
    pages = forest_pages(pooled)
    number = st.pagination(len(pages), key=f"forest page of {len(pages)}") if pages[1:] else 1
    with st.container(key="wide_chart"):
        outputs.chart(
            chart := pooled_forest(pooled, percentile, pages[number - 1]), "pooled forest"
        )
    text.say(chart.description, "small")
    return chart


def forest(pooled: Pooled) -> Chart:
    ends = PERCENTILES[0], PERCENTILES[-1]
    label = "Percentile (50 gives the usual meta-analysis)"
    return _forest(pooled, st.slider(label, *ends, 50, key="percentile", persist_state="session"))


def sd_ratio(pooled: Pooled) -> Chart:
    return _forest(pooled, None)


def _for_a_paper(pooled: Pooled) -> None:
    cited = references.in_each_style(methods.references_for(pooled))
    text.copyable("Results", notes.results_text(pooled))
    text.copyable("Methods paragraph", methods.methods_paragraph(pooled))
    text.copyable_tabs(cited | {"Python call": methods.python_call(pooled)})


def details(pooled: Pooled) -> None:
    text.say_all(notes.notes(pooled), "item")
    outputs.folded(
        "All the pooled numbers", lambda: text.table(tables.estimates(pooled), "Pooled estimates")
    )
    outputs.folded("Text for a paper, references and code", lambda: _for_a_paper(pooled))
    if reasons := notes.left_out_reasons(pooled):
        outputs.folded("Rows that were not pooled", lambda: text.say_all(reasons, "item"))
