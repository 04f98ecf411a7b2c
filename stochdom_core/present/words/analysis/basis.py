"""What an answer rests on, and what another assumption would change. Empty if not needed."""

from collections.abc import Sequence

from stochdom_core.estimate.claims.claiming import attainable
from stochdom_core.estimate.claims.confidence_set import Stretch
from stochdom_core.estimate.claims.support import barred_groups
from stochdom_core.estimate.claims.unsaid_limits import lost_stretches, zero_matters
from stochdom_core.estimate.fits.basis import basis_fits
from stochdom_core.estimate.fits.fitting import nearest_limit
from stochdom_core.estimate.result import Analysis
from stochdom_core.estimate.shares.examples import curves_of
from stochdom_core.estimate.shares.source import are_observed, can_tell_shares
from stochdom_core.inputs.request import Shape
from stochdom_core.present.words.formats import Digits
from stochdom_core.present.words.statement import paragraph
from stochdom_core.present.words.terms import ahead, cutoffs_between

SHAPE_NAMES: dict[Shape, str] = {
    "unknown": "Not sure (allows for skew)",
    "normal": "Normal: bell-shaped",
    "skewed": "Skewed: bunched near a limit",
    "distribution_free": "Assume no shape",
}
LONG_TAILS = "From summaries alone, very long or heavy tails can still fake a difference."
_CURVE_NAMES = {
    "normal": "normal curves",
    "skewed": "skewed curves",
    "beta": "beta curves between the scale's limits",
    "quartiles": "curves through the quartiles",
}


def limit_of(result: Analysis) -> str:
    """The limit from which skewed curves start."""
    request = result.request
    limit = nearest_limit(request.treatment, request.control, request.options)
    assert limit is not None
    return Digits(request).as_entered(limit.value)


def curves_name(result: Analysis) -> str:
    """Of the fitted curves."""
    logs = " of the logs" if result.request.options.log_scale else ""
    return _CURVE_NAMES[curves_of(result).kind] + logs


def claims_rest_on(result: Analysis) -> str:
    request = result.request
    if basis_fits(request).lacks_skew_check:
        return (
            f"A mean lies on the scale's limit ({limit_of(result)}), where skew cannot be allowed "
            "for, so nothing is claimed."
        )
    if result.basis == "normal_and_skewed":
        return "A claim has to hold for normal and for skewed curves."
    if result.basis == "skewed":
        return f"This rests on skewed curves, with their limit at {limit_of(result)}."
    if result.basis == "normal":
        what = "logs" if request.options.log_scale else "data"
        return f"This assumes that the {what} are normal."
    text = "This rests on the observed values alone, with no assumption about their shape"
    if request.options.shape == "distribution_free":
        return f"{text}."
    what = "their logs" if request.options.log_scale else "they"
    return f"{text}, because {request.why_no_curves or f'{what} are far from normal'}."


def rests_on(result: Analysis) -> str:
    request, shares = result.request, ""
    if are_observed(request):
        shares = "" if request.is_distribution_free else "The shares are the observed ones."
    elif can_tell_shares(request):
        shares = f"The shares are rough: they come from {curves_name(result)}."
    return paragraph(claims_rest_on(result), shares)


def in_brief(result: Analysis, stretches: Sequence[Stretch]) -> list[str]:
    return [
        f"{ahead(each.higher, result.request.labels)} "
        f"{'at' if each.low == each.high else 'from'} "
        f"{cutoffs_between(result, each.low, each.high)}"
        for each in attainable(stretches, result.request)
    ]


def removed_claims(result: Analysis) -> str:
    """What normal curves alone would have shown, where allowing for other shapes took it away."""
    lost = lost_stretches(result)
    if not (shown := in_brief(result, lost)):
        return ""
    barred = barred_groups(result.request)
    in_tail = barred and barred.reason == "tail" and lost[0].higher in barred.arms
    by_skew = result.basis == "normal_and_skewed" and not in_tail
    is_trimmed = any(kept.higher == each.higher for kept in result.stretches for each in lost)
    return (
        f"Normal curves alone would show {', and '.join(shown)}, but "
        f"{'skew' if by_skew else 'a difference in shape'} could fake "
        f"{'part of that' if is_trimmed else 'that'}."
    )


def assumed_zero(result: Analysis) -> str:
    if not zero_matters(result):
        return ""
    text = "It was not said whether the outcome can be negative, so 0 is taken as its lowest value"
    request = result.request
    from_normal = not request.observed and curves_of(result).kind == "normal"
    return f"{text}, though the normal curves run below it." if from_normal else f"{text}."


def assumptions(result: Analysis) -> list[str]:
    return list(filter(None, (rests_on(result), removed_claims(result), assumed_zero(result))))
