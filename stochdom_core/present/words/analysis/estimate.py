"""Âₖ in words: where it lies, its standing, and why."""

from itertools import pairwise

from stochdom_core.estimate.claims.claiming import attainable
from stochdom_core.estimate.claims.reach import scale_limits
from stochdom_core.estimate.claims.support import barred_groups, responders_behind
from stochdom_core.estimate.fits.basis import basis_fits, why_no_estimate
from stochdom_core.estimate.fits.working_scale import to_working
from stochdom_core.estimate.result import Analysis, Standing
from stochdom_core.estimate.shares.examples import curves_of
from stochdom_core.estimate.shares.source import are_observed
from stochdom_core.estimate.shares.steps import steps_of
from stochdom_core.present.words import formats
from stochdom_core.present.words.formats import Digits
from stochdom_core.present.words.statement import Statement, capitalized, paragraph
from stochdom_core.present.words.terms import CANNOT_TELL, level_of, named, range_name

_STANDING_NAMES: dict[Standing, str] = {
    "supported": "supported",
    "not_confirmed": "not confirmed",
    "too_uncertain": "too uncertain",
    "outside_range": "outside the data's range",
}
_SAME_SHAPE = "if both groups have the same shape"
_VISIBLE = 0.02  # of the data's range
_NOT_CONFIRMED = {
    "tail": (
        "it lies in a tail, where the result hangs on the shape",
        "But it lies outside the middle half of people. Normal curves cross there whenever a "
        "treatment changes only some people, or a few values are extreme, even if the true curves "
        "never meet.",
    ),
    "near_limit": (
        "the outcome is too skewed to tell",
        "But a mean lies within one SD of the scale's limit. There a few extreme values widen an "
        "SD, and normal curves then cross although the true ones seldom do.",
    ),
    "skew": (
        "skew could fake it",
        "But curves that allow for the scale's limit do not bear that out.",
    ),
    "observed": (
        "the observed values do not show it",
        "But the observed values, compared with no shape assumed, do not bear that out.",
    ),
    "other": (
        "curves that follow the data more closely do not show it",
        "But curves that follow the scale's steps, or the quartiles, do not bear that out.",
    ),
}


def standing_name(result: Analysis) -> str:
    return _STANDING_NAMES[result.standing] if result.standing else ""


def is_on_the_drawn_curves(result: Analysis) -> bool:
    """Whether Âₖ estimates where the curves on the chart cross, and not that of normal ones."""
    if are_observed(result.request):
        return False
    return result.basis == "skewed" or curves_of(result).kind == "normal"


def of_which_curves(result: Analysis) -> str:
    """To follow a name for Âₖ."""
    return "" if is_on_the_drawn_curves(result) else " of normal curves"


def is_placed(result: Analysis) -> bool:
    """Whether the answer says that the curves cross at Âₖ, and not just between two claims."""
    return stands_out(result) and is_on_the_drawn_curves(result)


def doubts(result: Analysis) -> list[str]:
    """The marks that go with Âₖ wherever it is shown."""
    return [] if result.standing in (None, "supported") else [standing_name(result)]


def stands_out(result: Analysis) -> bool:
    """Whether a chart shows Âₖ and its interval at full strength."""
    return result.standing == "supported" and result.reliable


def _beyond_a_limit(result: Analysis, *positions: float) -> bool:
    lowest, highest = scale_limits(result.request)
    return any(not lowest <= position <= highest for position in positions)


def interval(result: Analysis, kind: str = "") -> str:
    assert result.bootstrap is not None
    ends = (result.bootstrap.low, result.bootstrap.high)
    text = paragraph(level_of(result), kind, "interval", Digits(result.request).interval(*ends))
    past_limit = result.basis == "skewed" and _beyond_a_limit(result, *ends)
    return f"{text}, reaching beyond the scale's limit" if past_limit else text


def why_none(result: Analysis) -> str:
    """For a result without an estimate."""
    request = result.request
    if why_no_estimate(request, basis_fits(request).main) == "few df":
        return "the data say too little about the spreads"
    spreads = "spreads" if result.basis == "skewed" or request.treatment.quartiles else "SDs"
    return request.why_no_curves or f"the {spreads} are equal"


def _not_confirmed(result: Analysis) -> tuple[str, str]:
    """The reason in a few words, and in full."""
    if barred := barred_groups(result.request):
        return _NOT_CONFIRMED[barred.reason]
    reasons = {"distribution_free": "observed", "normal_and_skewed": "skew"}
    return _NOT_CONFIRMED[reasons.get(result.basis, "other")]


def where_they_cross(result: Analysis, verb: str = "cross") -> str:
    """For a crossing: at Âₖ, or between the two groups' claims."""
    digits, steps = Digits(result.request), steps_of(result.request)
    places = []
    for before, after in pairwise(attainable(result.stretches, result.request)):
        low = digits.inward_ends(before.low, before.high)[1]
        high = digits.inward_ends(after.low, after.high)[0]
        if steps:
            low, high = (formats.exact(steps.next_above(at)) for at in (before.high, after.low))
        if before.higher != after.higher:
            places.append(f"between {low} and {digits.with_unit(high)}")
    where = "there" if is_placed(result) else ", and again ".join(places)
    condition = "" if result.basis == "distribution_free" else f", {_SAME_SHAPE}"
    return f"the curves {verb} {where}{condition}"


def standing_with_reason(result: Analysis) -> str:
    """For a result with an estimate; without a capital or a full stop."""
    reason = "a crossing is neither shown nor ruled out"
    if result.standing == "outside_range":
        reason = "no crossing is shown within it"
    elif result.standing == "supported":
        reason = where_they_cross(result)
    elif result.standing == "not_confirmed":
        reason = _not_confirmed(result)[0]
    return f"{standing_name(result)}: {reason}"


def crossing(result: Analysis) -> Statement:
    """The answer's line on Âₖ."""
    if result.estimate is None:
        if result.verdict == "crossing":
            where = capitalized(where_they_cross(result))
            return Statement("", f"{where}. There is no Âₖ, because {why_none(result)}.")
        return Statement("", f"There is no crossing point to estimate: {why_none(result)}.")
    name = f"Crossing point{of_which_curves(result)}"
    return Statement(
        "",
        f"{name}: Âₖ = {Digits(result.request).position(result.estimate)} ({interval(result)}). "
        f"{capitalized(standing_with_reason(result))}.",
    )


def _responders(result: Analysis) -> str:
    found, request = responders_behind(result.request), result.request
    if found is None:
        return ""
    digits, way = Digits(request), "raised" if found.shift > 0 else "lowered"
    return (
        f"The same means and SDs would arise if {named('treatment', request.labels)} {way} the "
        f"outcome by {digits.with_unit(digits.difference(abs(found.shift)))} in "
        f"{formats.in_100(found.share)}, and did nothing for the rest."
    )


def _why_this_standing(result: Analysis) -> str:
    if result.standing == "not_confirmed":
        settle = "A known shape" if result.request.observed else "Raw values, or a known shape,"
        return paragraph(
            "If both groups were known to be normal, each would be ahead on one side of Âₖ.",
            _not_confirmed(result)[1],
            _responders(result) if barred_groups(result.request) else "",
            "That does not show that there is no crossing.",
            "" if result.basis == "distribution_free" else f"{settle} would settle it.",
        )
    if result.standing == "outside_range":
        assert result.estimate is not None
        past_limit = _beyond_a_limit(result, result.estimate)
        return (
            f"Âₖ lies beyond {'the limit of the scale' if past_limit else range_name(result)}. It "
            "only extends the fitted curves, and concerns nobody in the study."
        )
    if result.standing == "too_uncertain":
        shown = "only one group is" if result.verdict == "one_group" else "neither group is"
        return (
            f"A crossing needs each group to be ahead on one side of it, and here {shown} shown "
            "to be ahead. That does not show that there is no crossing."
        )
    if result.basis == "distribution_free":
        return "Each group is ahead somewhere. Âₖ assumes normal data, so do not rely on its value."
    return (
        "Each group is shown to be ahead on one side. That rests on both groups having the same "
        "shape, apart from centre and spread. Help for only some people, or a few extreme "
        "values, can give the same summaries with no crossing."
    )


def differs_from_drawn(result: Analysis) -> bool:
    """Whether a reader can see that Âₖ is not where the drawn curves cross."""
    if result.estimate is None or result.plug_in is None:
        return False
    positions = (result.estimate, result.plug_in, result.reach.low, result.reach.high)
    estimate, plug_in, low, high = (to_working(x, result.request.options) for x in positions)
    return abs(estimate - plug_in) > _VISIBLE * (high - low)


def _against_drawn(result: Analysis) -> str:
    if not is_on_the_drawn_curves(result):
        return "The drawn curves are not normal ones, so they need not cross at Âₖ."
    if result.plug_in is None or not (is_placed(result) and differs_from_drawn(result)):
        return ""
    return (
        f"The drawn curves cross at {Digits(result.request).position(result.plug_in)}, not at Âₖ. "
        "That point runs away when the spreads are close, and Âₖ tempers it."
    )


def why(result: Analysis) -> list[str]:
    """Paragraphs on the standing, and on the two kinds of uncertainty that the chart shows."""
    if result.estimate is None:
        return []
    band = (
        "The shaded band shows where a crossing would lie, if there is one. That interval is too "
        f"narrow when the SDs are close, so go by the strip under the curves: its “{CANNOT_TELL}” "
        "allows for close SDs and for other shapes."
    )
    return [paragraph(_why_this_standing(result), _against_drawn(result)), band]
