"""One analysis in the past tense, for a paper's results section."""

from stochdom_core.estimate.result import Analysis
from stochdom_core.estimate.shares.source import are_observed, can_tell_shares
from stochdom_core.groups import ARMS, Arm
from stochdom_core.present.words import formats
from stochdom_core.present.words.analysis import basis, estimate, gaps, sentences, tables
from stochdom_core.present.words.analysis.comparison import compared_ranks
from stochdom_core.present.words.analysis.explanations import headline_cautions
from stochdom_core.present.words.direction_marks import isolated
from stochdom_core.present.words.formats import Digits
from stochdom_core.present.words.statement import capitalized, paragraph
from stochdom_core.present.words.terms import comparative, level_of, named


def _groups(result: Analysis) -> str:
    request, labels = result.request, result.request.labels
    logs, quartiles = request.options.log_scale, request.treatment.quartiles
    if request.observed and request.observed.ranks_only:
        return ""

    def one(arm: Arm) -> str:
        centre, spread = tables.summary_of(request, arm)
        centre = centre if logs else Digits(request).with_unit(centre)
        spread = f"{'quartiles' if quartiles else 'SD'} {spread}"
        return f"{centre} ({spread}; n = {request.group(arm).n:,}) with {named(arm, labels)}"

    centre = "median" if quartiles else "mean of the natural logs" if logs else "mean"
    start = f"For {isolated(labels.outcome)}, the" if labels.outcome else "The"
    return f"{start} {centre} was {' and '.join(map(one, ARMS))}."


def _comparison(result: Analysis) -> str:
    request, effects, interval = result.request, result.effect_sizes, f"{level_of(result)} interval"
    if ranks := compared_ranks(result):
        chance, low, high = map(formats.counted_share, (ranks.estimate, ranks.low, ranks.high))
        return (
            f"The probability that a value with {named('treatment', request.labels)} exceeded one "
            f"with {named('control', request.labels)} was {chance} ({interval} {low} to {high}; "
            f"{formats.p_value(ranks.p_value, request.options.confidence_level)})."
        )
    if effects is None or effects.mean_difference_interval is None:
        return ""
    difference, low, high = (
        tables.difference(request, value)
        for value in (effects.mean_difference, *effects.mean_difference_interval)
    )
    g = formats.ratio(effects.hedges_g)
    return f"The difference was {difference} ({interval} {low} to {high}; Hedges' g {g})."


def _findings(result: Analysis) -> list[str]:
    if result.verdict != "cannot_tell":
        claims = (each.text for each in sentences.claims(result, past=True))
        return [*claims, sentences.elsewhere(result, past=True)]
    return [
        f"Across all cut-offs, at the {level_of(result)} level, the data could not say where "
        f"either group was {comparative(result.request.labels)}, which does not show that they "
        "were alike."
    ]


def _at_cutoff(result: Analysis) -> list[str]:
    own, ratio = gaps.at_cutoff(result, past=True), gaps.risk_ratio(result)
    return [
        own.text if own else "",
        f"The risk ratio ({ratio[0]}) was {ratio[1]}." if ratio else "",
    ]


def _crossing(result: Analysis) -> str:
    if result.estimate is None:
        crossed = result.verdict == "crossing"
        return capitalized(f"{estimate.where_they_cross(result, 'crossed')}.") if crossed else ""
    curves = estimate.of_which_curves(result)
    return (
        f"The estimated crossing point{curves}, {Digits(result.request).position(result.estimate)} "
        f"({estimate.interval(result, 'bootstrap')}), was {estimate.standing_with_reason(result)}."
    )


def _shares(result: Analysis) -> str:
    if are_observed(result.request):
        return "Shares were those observed."
    known = can_tell_shares(result.request)
    return f"Shares were estimated from {basis.curves_name(result)}." if known else ""


def results_paragraph(result: Analysis) -> str:
    return paragraph(
        _groups(result),
        _comparison(result),
        *_at_cutoff(result),
        *_findings(result),
        _crossing(result),
        _shares(result),
        basis.removed_claims(result).replace("would show", "would have shown", 1),
        *headline_cautions(result),
    )
