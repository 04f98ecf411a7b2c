"""A review on screen. The pooled answer comes first, since each row's own analysis takes longer."""

from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.parts import analysis_fields, outputs, text
from pages.parts.memory import remembered
from pages.parts.studies import pooled_view, rows_view
from pages.parts.studies.studies_choices import FORM, Chosen
from stochdom_core.estimate.batch import Batch, analyze_rows
from stochdom_core.estimate.pooling.result import Apart, Pooled
from stochdom_core.estimate.pooling.run import pool_apart, pool_review
from stochdom_core.groups import InputError
from stochdom_core.present.charts.drawing import fonts
from stochdom_core.present.charts.drawing.sizes import PAGE
from stochdom_core.present.charts.model import Chart
from stochdom_core.present.exports.downloads import figures
from stochdom_core.present.exports.studies import for_batch, pooled_documents, pooled_numbers
from stochdom_core.present.words import studies
from stochdom_core.present.words.pooling import notes

_POOLED_VIEWS = {
    "Pooled gap": pooled_view.gaps,
    "Forest plot": pooled_view.forest,
    "SD ratio": pooled_view.sd_ratio,
}


def _pooling(chosen: Chosen) -> Pooled | Apart | str:
    """Or the reason why there is none."""

    def attempt() -> Pooled | Apart | str:
        review = chosen.review.sorted_by(chosen.order) if chosen.order else chosen.review
        with outputs.progress_bar("Pooling") as progress:
            try:
                if chosen.by is None:
                    return pool_review(review, chosen.plan)
                return pool_apart(review, chosen.by, chosen.plan, progress)
            except InputError as error:
                return str(error)

    return remembered("pooling", (chosen.identity, chosen.by, chosen.order, chosen.plan), attempt)


def _batch(chosen: Chosen) -> tuple[Batch, object]:
    """With what identifies it. A new direction or order needs no new analysis."""
    options, labels = chosen.plan.options, chosen.plan.labels
    undirected, order = replace(labels, better=None), chosen.order or chosen.by

    def analyse() -> Batch:
        with outputs.progress_bar("Analysing the studies") as progress:
            return analyze_rows(chosen.review, options, undirected, progress)

    def arrange() -> Batch:
        directed = batch.directed(labels.better)
        return directed.sorted_by(order) if order else directed

    batch = remembered("batch", (chosen.identity, options, undirected), analyse)
    identity = (chosen.identity, options, labels, order)
    return remembered("arranged", identity, arrange), identity


def _choices(chosen: Chosen) -> DeltaGenerator:
    """The row of choices under the answer."""
    row = st.container(horizontal=True, vertical_alignment="center", key="choices")
    usable = (study for study in chosen.review.rows if study.treatment)
    if not chosen.is_example and not all(study.better for study in usable):
        with row:
            analysis_fields.direction(FORM)
    return row


def _downloads(row: DeltaGenerator) -> DeltaGenerator:
    return row.popover("Download", icon=":material/download:", key="review downloads")


def _figure_files(chart: Chart | None) -> None:
    if chart:
        outputs.download_buttons(figures(lambda: chart, PAGE))


def _without_pooling(chosen: Chosen, reason: str) -> None:
    text.say(reason, "answer")
    text.say_all(list(chosen.review.warnings), "caution")
    menu = _downloads(_choices(chosen))
    batch, identity = _batch(chosen)
    rows_view.summary(batch, identity)
    chart = rows_view.strips(batch, identity)
    rows_view.table(batch, identity)
    with menu:
        text.say(fonts.undrawable_warning(studies.user_text(batch)), "caution")
        outputs.download_buttons(for_batch(batch, rows_view.is_standardized()))
        _figure_files(chart)


def show(chosen: Chosen) -> None:
    result = _pooling(chosen)
    if isinstance(result, str):
        _without_pooling(chosen, result)
        return
    pooled = result if isinstance(result, Pooled) else pooled_view.one_of(result)
    pooled_view.say_answer(pooled)
    with (row := _choices(chosen)):
        menu = _downloads(row)
        pooled_view.offers(pooled, chosen)
    documents = menu.container()
    *tabs, strips = st.tabs([*_POOLED_VIEWS, "Strips"], key="review view", on_change="rerun")
    chart = None
    for tab, draw in zip(tabs, _POOLED_VIEWS.values(), strict=True):
        if tab.open:
            with tab:
                chart = draw(pooled)
    with menu:
        outputs.download_buttons(pooled_numbers(result))
        _figure_files(chart)
    pooled_view.details(pooled)

    st.subheader("Study by study", anchor=False)
    batch, identity = _batch(chosen)
    rows_view.summary(batch, identity)
    rows_view.table(batch, identity)
    text.say(notes.LIMITS, "small")
    if strips.open:
        with strips:
            chart = rows_view.strips(batch.only(pooled.review), (identity, pooled.review.kept))
        with menu:
            _figure_files(chart)
    with documents:
        words = f"{studies.user_text(batch)} {notes.user_text(result)}"
        text.say(fonts.undrawable_warning(words), "caution")
        outputs.download_buttons(pooled_documents(result, batch, rows_view.is_standardized()))
