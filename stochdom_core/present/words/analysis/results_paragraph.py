"""One analysis in the past tense, for a paper's results section."""

from stochdom_core.estimate.result import Analysis
from stochdom_core.groups import ARMS, Arm
from stochdom_core.present.words import formats
from stochdom_core.present.words.analysis import basis, estimate, gaps, sentences, tables
from stochdom_core.present.words.analysis.explanations import headline_cautions
from stochdom_core.present.words.direction_marks import isolated
from stochdom_core.present.words.formats import Digits
from stochdom_core.present.words.terms import comparative, level_of, named, range_name

_FOOTINGS = {
    "normal": "Shares were estimated from normal curves.",
    "normal_and_skewed": "Shares were estimated from normal curves, and a difference was reported "
    "only where skewed curves showed it too.",
    "skewed": "Shares were estimated from skewed curves.",
    "distribution_free": "Shares were those observed, and no shape was assumed.",
}


def _groups(result: Analysis) -> str:
    request, labels = result.request, result.request.labels
    logs, quartiles = request.options.log_scale, request.treatment.quartiles

    def one(arm: Arm) -> str:
        centre, spread = tables.summary_of(request, arm)
        centre = centre if logs else Digits(request).with_unit(centre)
        spread = f"{'quartiles' if quartiles else 'SD'} {spread}"
        return f"{centre} ({spread}; n = {request.group(arm).n:,}) with {named(arm, labels)}"

    centre = "median" if quartiles else "mean of the natural logs" if logs else "mean"
    start = f"For {isolated(labels.outcome)}, the" if labels.outcome else "The"
    text = f"{start} {centre} was {' and '.join(map(one, ARMS))}"
    if result.effect_sizes is None or quartiles:
        return f"{text}."
    low, high = map(formats.ratio, result.effect_sizes.hedges_g_interval)
    g = formats.ratio(result.effect_sizes.hedges_g)
    return f"{text}; Hedges' g was {g} ({level_of(result)} interval {low} to {high})."


def _findings(result: Analysis) -> list[str]:
    claims = [line.text for line in sentences.claims(result, past=True)]
    elsewhere = "At other cut-offs the data could not tell the groups apart"
    if result.verdict == "cannot_tell":
        return [
            f"At the {level_of(result)} level the data singled out no cut-off at which one group "
            f"was {comparative(result.request.labels)}, which is not evidence that the groups were "
            "alike.",
            gaps.left_open(result),
        ]
    if result.verdict == "crossing":
        curves = "The survival curves (the share of each group above a cut-off)"
        return [f"{curves} crossed {sentences.where_they_cross(result)}.", *claims, f"{elsewhere}."]
    if sentences.claims_everywhere(result):
        return [*claims, f"That was all of {range_name(result)}, and no crossing was shown."]
    return [*claims, f"{elsewhere}, and no crossing was shown within {range_name(result)}."]


def _estimate(result: Analysis) -> str:
    if result.estimate is None or estimate.is_placed(result):
        return ""
    marks = " and ".join(estimate.doubts(result)) or "no proof of a crossing"
    return f"The series estimate of a crossing, {estimate.with_interval(result)}, was {marks}."


def results_paragraph(result: Analysis) -> str:
    parts = [
        _groups(result),
        *_findings(result),
        gaps.at_cutoff(result, past=True),
        _estimate(result),
        _FOOTINGS[result.basis],
        basis.removed_claims(result).replace("would show", "would have shown", 1),
        *headline_cautions(result),
    ]
    return " ".join(filter(None, parts))
