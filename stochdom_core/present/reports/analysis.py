"""The report on one analysis."""

from stochdom_core.estimate.analysis import Analysis
from stochdom_core.present.charts.axes import outcome_title
from stochdom_core.present.charts.curves import curves_chart
from stochdom_core.present.reports.model import Block, Figure, Report, Text
from stochdom_core.present.words import explanations, methods, sentences, tables


def _caption(result: Analysis) -> str:
    labels = result.request.labels
    shading = " The shaded band is Âₖ's bootstrap interval." if result.bootstrap else ""
    return (
        "Fitted normal survival curves, solid for the treatment and dashed for the control."
        f"{shading} The strip spans the data's reach, and shows where the "
        f"{sentences.level_of(result)} confidence set finds one group "
        f"{sentences.comparative(labels)}."
    )


def analysis_report(result: Analysis, zoomed_out: bool = False) -> Report:
    labels = result.request.labels
    further = sentences.further_cautions(result)
    blocks: list[Block] = [
        Text(" ".join(sentences.headline(result)), "answer"),
        Text(sentences.about_the_estimate(result)),
        *(Text(message, "caution") for message in sentences.headline_cautions(result)),
        Text(explanations.at_cutoff(result)),
        Figure(curves_chart(result, zoomed_out), _caption(result)),
        Text("Inputs", "heading"),
        tables.inputs(result),
        Text("Estimates", "heading"),
        tables.estimates(result),
        Text("Cautions and notes", "heading"),
        *(Text(line, "item") for line in (*further, *explanations.notes(result))),
        Text(explanations.LIMITS, "item"),
        Text("The usual effect sizes", "heading"),
        tables.effect_sizes(result),
        Text("Methods", "heading"),
        Text(methods.methods_paragraph(result)),
        Text(methods.PAPER, "small"),
        Text("To reproduce this analysis", "heading"),
        Text(methods.python_call(result.request), "code"),
    ]
    direction = (
        f"{labels.better} values are better" if labels.better else "no better direction given"
    )
    return Report(
        f"{labels.treatment_name} against {labels.control_name}",
        f"{outcome_title(labels)}; {direction}.",
        [block for block in blocks if block != Text("")],
        most_pages=2,
    )
