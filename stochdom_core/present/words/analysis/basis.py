"""What an answer rests on, and what another assumption would change. Empty if not needed."""

from stochdom_core.estimate.claims.basis import footing
from stochdom_core.estimate.claims.confidence_set import Stretch
from stochdom_core.estimate.claims.readings import assumes_zero, nearest_limit
from stochdom_core.estimate.result import Analysis
from stochdom_core.groups import ARMS
from stochdom_core.present.words import formats
from stochdom_core.present.words.formats import Digits
from stochdom_core.present.words.terms import comparative, favoured, named
from stochdom_core.request import Shape

SHAPE_NAMES: dict[Shape, str] = {
    "unknown": "Not sure (allows for skew)",
    "normal": "Normal: bell-shaped",
    "skewed": "Skewed: bunched near a limit",
    "distribution_free": "Assume no shape",
}
LONG_TAILS = "From summaries alone, very long or heavy tails can still fake a difference."
VERSION_1 = (
    "This was saved when stochdom took every outcome as normal, so it opens with the answer that "
    "it had. Today's default also allows for skew."
)
_MOSTLY_KEPT = 0.75  # of a stretch; a smaller trim changes no conclusion
_LIKE_A_CHANGE = 2  # SD over mean


def limit_of(result: Analysis) -> str:
    """The limit from which skewed curves start."""
    request = result.request
    limit = nearest_limit(request.treatment, request.control, request.options)
    assert limit is not None
    return Digits(request).with_unit(formats.exact(limit.value))


def _on_both_curves(result: Analysis) -> str:
    if result.stretches:
        return "This holds for normal and for skewed curves; shares come from the normal ones."
    if footing(result.request).lacks_second:
        return (
            f"A mean lies on the scale's limit ({limit_of(result)}), where skew cannot be allowed "
            "for, so nothing is claimed."
        )
    return "A claim has to hold for normal and for skewed curves; the normal ones are drawn."


def rests_on(result: Analysis) -> str:
    request = result.request
    if result.basis == "normal_and_skewed":
        return _on_both_curves(result)
    if result.basis == "skewed":
        return f"This rests on skewed curves, with their limit at {limit_of(result)}."
    if result.basis == "normal":
        return (
            f"This assumes that the {'logs' if request.options.log_scale else 'data'} are normal."
        )
    text = "This rests on the observed values alone, with no assumption about their shape"
    if request.options.shape == "distribution_free":
        return f"{text}."
    what = "their logs" if request.options.log_scale else "they"
    return f"{text}, because {what} are far from normal."


def unknown_ceiling(result: Analysis) -> str:
    """Means and SDs cannot show that scores crowd a ceiling, and that doubles false claims."""
    request, options = result.request, result.request.options
    from_means = not (request.observed or request.treatment.quartiles or options.log_scale)
    if result.stretches and from_means and options.shape == "unknown" and options.highest is None:
        return "If scores crowd the top of their scale, give it as the highest possible value."
    return ""


def _is_lost(stretch: Stretch, result: Analysis) -> bool:
    kept = (each for each in result.stretches if stretch.low <= each.low <= stretch.high)
    return sum(each.high - each.low for each in kept) < _MOSTLY_KEPT * (stretch.high - stretch.low)


def removed_claims(result: Analysis) -> str:
    """What normal curves alone would have shown, where allowing for skew took a claim away."""
    shown = result.unchecked_stretches
    if result.basis != "normal_and_skewed" or not any(_is_lost(each, result) for each in shown):
        return ""
    labels, digits = result.request.labels, Digits(result.request)
    parts = (
        f"{named(favoured(each.higher, labels), labels)} {comparative(labels)} from "
        f"{digits.inward(each.low, each.high)}"
        for each in shown
    )
    what = "the part of that which is left out here" if result.stretches else "that"
    return f"Normal curves alone would show {', and '.join(parts)}, but skew could fake {what}."


def _rests_on_our_zero(result: Analysis) -> bool:
    request = result.request
    groups = (request.treatment, request.control)
    limit = nearest_limit(*groups, request.options)
    from_zero = limit is not None and not limit.upper and assumes_zero(*groups, request.options)
    return from_zero and result.basis in ("skewed", "normal_and_skewed")


def may_be_a_change(result: Analysis) -> str:
    """The question to settle first, when our assumed 0 makes the outcome look very skewed."""
    request = result.request
    wide = any(g.sd > _LIKE_A_CHANGE * g.mean for g in map(request.group, ARMS))
    if not wide or request.observed or not _rests_on_our_zero(result):
        return ""
    return (
        "Can this outcome be negative? A spread this large beside its average is usual for a "
        "change score. For now 0 is taken as the lowest value, and the outcome as very skewed."
    )


def assumed_zero(result: Analysis) -> str:
    """Said where it cut the data's range or cost a claim, unless the question is already asked."""
    matters = result.reach.cut_at_zero or (_rests_on_our_zero(result) and removed_claims(result))
    if not matters or may_be_a_change(result):
        return ""
    request = result.request
    reason = "Both means are positive"
    if request.observed or request.treatment.quartiles:
        reason = f"No {'value' if request.observed else 'quartile'} is negative"
    return f"{reason}, so 0 is taken as the lowest possible value."
