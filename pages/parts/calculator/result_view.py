"""One analysis on screen, below its answer: the charts, and the details that unfold."""

from functools import partial

import streamlit as st

from pages import simulation
from pages.parts import outputs, router, text
from pages.parts.form import Form
from stochdom_core.estimate.result import Analysis
from stochdom_core.estimate.working_scale import to_outcome
from stochdom_core.present.charts.analysis import views
from stochdom_core.present.charts.analysis.curves import curves_chart
from stochdom_core.present.charts.analysis.outcome_axis import can_zoom_out
from stochdom_core.present.words import references
from stochdom_core.present.words.analysis import (
    basis,
    estimate,
    explanations,
    links,
    methods,
    tables,
)
from stochdom_core.present.words.analysis.results_paragraph import results_paragraph
from stochdom_core.present.words.terms import GLOSSARY
from stochdom_core.read.typed.analysis_form import YES, link_entries
from stochdom_core.read.typed.simulation_form import entries_like
from stochdom_core.request import Options

_FURTHER_VIEWS = {
    "Difference": views.difference_chart,
    "Densities": views.densities_chart,
    "Bootstrap": views.bootstrap_chart,
    "Âₖ against k": views.series_chart,
}
_HEIGHT = 385


def _choose_cutoff(options: Options, form: Form, position: float) -> None:
    form.change({"cutoff": f"{to_outcome(position, options):.12g}"})


def _curves(result: Analysis, form: Form) -> None:
    can_zoom = can_zoom_out(result)
    chart = curves_chart(result, can_zoom and st.session_state.get("zoomed out", False))
    outputs.chart(chart, "curves", _HEIGHT, partial(_choose_cutoff, result.request.options, form))
    if can_zoom:
        st.toggle("Zoom out to what is off the chart", key="zoomed out", persist_state="session")


def _charts(result: Analysis, form: Form) -> None:
    first, *further = st.tabs(["Survival curves", *_FURTHER_VIEWS], key="view", on_change="rerun")
    if first.open:
        with first:
            _curves(result, form)
    for tab, draw in zip(further, _FURTHER_VIEWS.values(), strict=True):
        if tab.open:
            with tab:
                if why_not := views.why_not(result, draw):
                    text.say(why_not)
                else:
                    outputs.chart(chart := draw(result), "further view", _HEIGHT)
                    text.say(chart.description, "small")


def _numbers(result: Analysis) -> None:
    text.table(tables.shares(result), "Shares and gaps")
    text.say(tables.shares_note(result), "small")
    text.say(estimate.standing(result))
    text.table(tables.estimates(result), "Estimates")
    text.table(tables.effect_sizes(result), "The usual effect sizes")
    text.table(tables.inputs(result), "Inputs")


def _for_a_paper(result: Analysis, form: Form) -> None:
    text.copyable("Results paragraph", results_paragraph(result))
    text.copyable("Methods paragraph", methods.methods_paragraph(result))
    if result.request.has_curves:
        text.copyable("Link to this analysis", form.url(link_entries(result.request)))
    text.say(links.what_a_link_loses(result), "caution")
    text.copyable_tabs(references.in_each_style(methods.references_for(result)))


def _glossary() -> None:
    terms = (text.paragraph(meaning, "small", f"{term}.") for term, meaning in GLOSSARY.items())
    text.show(*terms, text.paragraph(explanations.LIMITS, "small", "Limits."))


def show(result: Analysis, form: Form) -> None:
    _charts(result, form)
    zero = basis.assumed_zero(result)
    text.say_all([*explanations.notes(result), zero], "item")
    if zero and not result.request.observed:
        form.offer("The outcome can be negative", {"negative": YES})
    outputs.folded("All the numbers, and the usual effect sizes", lambda: _numbers(result))
    outputs.folded("Text for a paper, references and a link", lambda: _for_a_paper(result, form))
    outputs.folded("What the words mean, and what this cannot tell", _glossary)
    if result.request.has_curves and st.button("Simulate studies like this one"):
        like = entries_like(result.request)
        simulation.FORM.load({**simulation.FORM.start, **like, "part": "own"})
        router.go_to("simulation")
