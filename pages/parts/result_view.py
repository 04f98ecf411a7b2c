"""One analysis on screen: the answer, the chart, and the details that unfold."""

import streamlit as st

from pages import simulation
from pages.parts import outputs, router, text
from pages.parts.form import Form
from stochdom_core.estimate.analysis import Analysis
from stochdom_core.present.charts import curves, fonts, views
from stochdom_core.present.exports import downloads
from stochdom_core.present.words import explanations, sentences, tables
from stochdom_core.present.words.methods import methods_paragraph
from stochdom_core.read.typed.analysis_form import YES, to_entries
from stochdom_core.read.typed.simulation_form import entries_like

_FURTHER_VIEWS = {
    "Densities": views.densities_chart,
    "Difference": views.difference_chart,
    "Bootstrap": views.bootstrap_chart,
    "Âₖ against k": views.series_chart,
}
_NEED_AN_ESTIMATE = (views.bootstrap_chart, views.series_chart)


def _answer(result: Analysis, source: str) -> None:
    finding, *rest = sentences.headline(result)
    text.show(
        text.paragraph(" ".join(rest), "answer", finding),
        text.paragraph(sentences.about_the_estimate(result)),
        *(text.paragraph(message, "caution") for message in sentences.headline_cautions(result)),
        text.paragraph(explanations.at_cutoff(result)),
        text.paragraph(source, "small"),
    )


def _charts(result: Analysis) -> bool:
    """Show the open view, and say whether the curves are zoomed out."""
    can_zoom = curves.can_zoom_out(result)
    zoomed_out = can_zoom and st.session_state.get("zoomed out", False)
    first, *further = st.tabs(["Survival curves", *_FURTHER_VIEWS], key="view", on_change="rerun")
    if first.open:
        with first:
            outputs.chart(curves.curves_chart(result, zoomed_out), "curves", 450)
            if can_zoom:
                label = "Zoom out to what is off the chart"
                st.toggle(label, key="zoomed out", persist_state="session")
    for tab, draw in zip(further, _FURTHER_VIEWS.values(), strict=True):
        if tab.open:
            with tab:
                if result.estimate is None and draw in _NEED_AN_ESTIMATE:
                    text.say("With equal SDs there is no estimate, and so nothing to draw here.")
                else:
                    outputs.chart(chart := draw(result), "further view", 380)
                    text.say(chart.description, "small")
    return zoomed_out


def _numbers(result: Analysis) -> None:
    text.table(tables.estimates(result), "Estimates")
    text.table(tables.effect_sizes(result), "The usual effect sizes")
    text.table(tables.inputs(result), "Inputs")


def _share(result: Analysis, form: Form, zoomed_out: bool) -> None:
    text.say(fonts.undrawable_warning(result.request.labels.text), "caution")
    outputs.download_buttons(downloads.for_analysis(result, zoomed_out))
    text.copyable("Results sentence", sentences.results_text(result))
    text.copyable("Methods paragraph", methods_paragraph(result))
    text.copyable("Link to this analysis", form.url(to_entries(result.request)))


def _glossary() -> None:
    terms = (text.paragraph(m, "small", f"{term}.") for term, m in explanations.GLOSSARY.items())
    text.show(*terms)


def show(result: Analysis, form: Form, source: str = "") -> None:
    _answer(result, source)
    zoomed_out = _charts(result)
    further = sentences.further_cautions(result)
    text.say_all([*explanations.notes(result), *further], "item")
    with st.container(horizontal=True):
        if result.reach.cut_at_zero:
            st.button("The outcome can be negative", on_click=form.change, args=[{"negative": YES}])
        if st.button("Simulate studies like this one"):
            simulation.FORM.load(
                {**simulation.FORM.start, **entries_like(result.request), "part": "own"}
            )
            router.go_to("simulation")
    outputs.folded("All the numbers, and the usual effect sizes", lambda: _numbers(result))
    outputs.folded("Download, copy or share", lambda: _share(result, form, zoomed_out))
    outputs.folded("What the words mean", _glossary)
    text.say(explanations.LIMITS, "small")
