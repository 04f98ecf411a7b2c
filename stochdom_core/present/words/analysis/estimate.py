"""Âₖ in words, with how far it can be relied on."""

from stochdom_core.estimate.claims.basis import footing, why_no_estimate
from stochdom_core.estimate.claims.confidence_set import is_bounded
from stochdom_core.estimate.claims.reach import scale_limits
from stochdom_core.estimate.result import Analysis
from stochdom_core.estimate.working_scale import to_working
from stochdom_core.present.words.formats import Digits
from stochdom_core.present.words.terms import level_of, range_name

_VISIBLE = 0.02  # of the data's range


def is_placed(result: Analysis) -> bool:
    """Whether the headline itself gives Âₖ."""
    return result.verdict == "crossing" and result.reliable


def doubts(result: Analysis) -> list[str]:
    """The marks that go with Âₖ wherever it is shown."""
    if result.estimate is None:
        return []
    marks = (
        (not result.reliable, "not to be relied on"),
        (result.extrapolated, "an extrapolation"),
    )
    return [mark for applies, mark in marks if applies]


def stands_out(result: Analysis) -> bool:
    """Whether a chart shades Âₖ's interval. Otherwise it draws both quietly."""
    return bool(result.bootstrap and result.stretches and not doubts(result))


def _beyond_a_limit(result: Analysis, *positions: float) -> bool:
    lowest, highest = scale_limits(result.request)
    return any(not lowest <= position <= highest for position in positions)


def with_interval(result: Analysis) -> str:
    assert result.estimate is not None
    assert result.bootstrap is not None
    digits, ends = Digits(result.request), (result.bootstrap.low, result.bootstrap.high)
    interval = f"{level_of(result)} bootstrap interval {digits.interval(*ends)}"
    if result.basis == "skewed" and _beyond_a_limit(result, *ends):
        interval += ", reaching beyond the scale's limit"
    return f"{digits.position(result.estimate)} ({interval})"


def why_none(result: Analysis) -> str:
    """For a result without an estimate."""
    request = result.request
    spreads = "spreads" if result.basis == "skewed" or request.treatment.quartiles else "SDs"
    reasons = {
        "no spread": "one group's values are all the same",
        "few df": "the data say too little about the spreads",
    }
    reason = why_no_estimate(request, footing(request).drawn) or ""
    return reasons.get(reason, f"the {spreads} are equal")


def _why_unreliable(result: Analysis) -> str:
    pieces = result.confidence_set
    if result.basis == "distribution_free":
        return "it assumes normal data"
    if is_bounded(pieces) and not (result.request.options.log_scale and pieces[0][0] == 0):
        return "it lies outside the confidence set, the cut-offs at which the curves could meet"
    if result.verdict == "crossing":
        return "these data do not rule out a further crossing"
    return "these data cannot say where, or whether, the curves cross"


def standing(result: Analysis) -> str:
    """Âₖ and its doubts, where the headline does not give it."""
    if result.estimate is None:
        treatment, control = footing(result.request).drawn.pair
        same = (treatment.location, treatment.scale) == (control.location, control.scale)
        if same and result.basis != "distribution_free":
            return "The two fitted curves coincide."
        return f"There is no estimate of a crossing, because {why_none(result)}."
    if is_placed(result):
        return ""
    estimate = f"The estimated crossing is {with_interval(result)}"
    past = "the scale's limit" if _beyond_a_limit(result, result.estimate) else range_name(result)
    outside = f"an extrapolation beyond {past}"
    if not result.reliable:
        also = f" It is also {outside}." if result.extrapolated else ""
        return f"{estimate}, but it is not to be relied on: {_why_unreliable(result)}.{also}"
    if result.extrapolated:
        return f"{estimate}, but that is {outside}."
    return f"{estimate}, but the true curves may not cross within {range_name(result)} at all."


def differs_from_drawn(result: Analysis) -> bool:
    """Whether a reader can see that Âₖ is not where the drawn curves cross."""
    if result.estimate is None or result.plug_in is None:
        return False
    positions = (result.estimate, result.plug_in, result.reach.low, result.reach.high)
    estimate, plug_in, low, high = (to_working(x, result.request.options) for x in positions)
    return abs(estimate - plug_in) > _VISIBLE * (high - low)


def against_drawn(result: Analysis) -> str:
    if not (is_placed(result) and differs_from_drawn(result)):
        return ""
    assert result.plug_in is not None
    return (
        f"The drawn curves cross at {Digits(result.request).position(result.plug_in)}, not at the "
        "estimate. That point runs away when the spreads are close, and the estimate tempers it."
    )
