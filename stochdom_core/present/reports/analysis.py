"""The report on one analysis. Its first page is what a co-author needs."""

from stochdom_core.estimate.result import Analysis
from stochdom_core.present.charts.analysis.curves import curves_chart
from stochdom_core.present.charts.axes import outcome_title
from stochdom_core.present.reports.model import Block, Figure, Report, Text
from stochdom_core.present.words.analysis import (
    basis,
    estimate,
    explanations,
    gaps,
    methods,
    sentences,
    tables,
)
from stochdom_core.present.words.analysis.caption import caption
from stochdom_core.present.words.analysis.python_call import python_call
from stochdom_core.present.words.analysis.results_paragraph import results_paragraph
from stochdom_core.present.words.terms import named
from stochdom_core.request import Labels


def _answer(result: Analysis) -> list[Block]:
    footing = (basis.rests_on(result), basis.removed_claims(result), basis.may_be_a_change(result))
    return [
        *(Text(line, "answer") for line in sentences.headline(result)),
        Text(gaps.left_open(result)),
        Text(" ".join(filter(None, footing))),
        *(Text(message, "caution") for message in explanations.headline_cautions(result)),
        Text(gaps.at_cutoff(result)),
    ]


def _numbers(result: Analysis) -> list[Block]:
    return [
        Text("Inputs", "heading"),
        tables.inputs(result),
        Text("How large the gap is", "heading"),
        tables.shares(result),
        Text(tables.shares_note(result), "small"),
    ]


def _diagnostics(result: Analysis) -> list[Block]:
    notes = (
        basis.assumed_zero(result),
        basis.unknown_ceiling(result),
        *explanations.notes(result),
        explanations.LIMITS,
    )
    return [
        Text("The crossing, and diagnostics", "new_page"),
        Text(estimate.standing(result)),
        tables.estimates(result),
        *(Text(line, "item") for line in notes),
        Text("The usual effect sizes", "heading"),
        tables.effect_sizes(result),
    ]


def _for_a_paper(result: Analysis) -> list[Block]:
    return [
        Text("Results", "heading"),
        Text(results_paragraph(result)),
        Text("Methods", "heading"),
        Text(methods.methods_paragraph(result)),
        Text("References", "heading"),
        *(Text(reference.text, "small") for reference in methods.references_for(result)),
        Text("To reproduce this analysis", "heading"),
        Text(python_call(result.request), "code"),
    ]


def _titles(labels: Labels) -> tuple[str, str]:
    groups = f"{named('treatment', labels)} against {named('control', labels)}"
    parts = (
        groups if labels.title else "",
        outcome_title(labels) if labels.outcome else "",
        f"{labels.better.capitalize()} values are better" if labels.better else "",
    )
    return labels.title or groups, " ".join(f"{part}." for part in parts if part)


def analysis_report(result: Analysis, zoomed_out: bool = False, with_figure: bool = True) -> Report:
    figure = [Figure(curves_chart(result, zoomed_out), caption(result))] if with_figure else []
    blocks = [*_answer(result), *figure, *_numbers(result)]
    blocks += [*_diagnostics(result), *_for_a_paper(result)]
    said = [block for block in blocks if not isinstance(block, Text) or block.text]
    return Report(*_titles(result.request.labels), said)
