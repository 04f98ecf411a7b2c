"""The answer in words. Every claim about direction goes through `favoured`."""

from stochdom_core.estimate.analysis import Analysis
from stochdom_core.estimate.claims.confidence_set import is_bounded
from stochdom_core.groups import Arm, other_arm
from stochdom_core.present.words import formats
from stochdom_core.present.words.formats import Digits
from stochdom_core.request import Labels

ESTIMATE = "Estimated crossing (Âₖ)"
PLUG_IN = "Fitted curves' crossing (plug-in)"
CANNOT_TELL = "Cannot tell"


def favoured(higher: Arm, labels: Labels) -> Arm:
    """Whom a sentence names. When lower is better, that is the group with the lower curve."""
    return other_arm(higher) if labels.better == "lower" else higher


def comparative(labels: Labels) -> str:
    return "better" if labels.better else "higher"


def side(labels: Labels) -> str:
    """The side of a cut-off on which the favoured group has the larger share."""
    return "below" if labels.better == "lower" else "above"


def level_of(result: Analysis) -> str:
    return formats.level(result.request.options.confidence_level)


def doubts(result: Analysis) -> list[str]:
    """The marks that go with Âₖ wherever it is shown."""
    if result.estimate is None:
        return []
    marks = (
        (not result.reliable, "not to be relied on"),
        (result.extrapolated, "an extrapolation"),
    )
    return [mark for applies, mark in marks if applies]


def _estimate_with_interval(result: Analysis, digits: Digits) -> str:
    assert result.estimate is not None
    assert result.bootstrap is not None
    interval = digits.interval(result.bootstrap.low, result.bootstrap.high)
    return f"{digits.position(result.estimate)} ({level_of(result)} bootstrap interval {interval})"


def _claims(result: Analysis, digits: Digits) -> list[str]:
    labels = result.request.labels
    claims: list[str] = []
    for stretch in result.stretches:
        name = labels.name(favoured(stretch.higher, labels))
        ends = digits.inward(stretch.low, stretch.high)
        reason = "" if claims else f": it has the larger share {side(labels)} the cut-off"
        claims.append(f"For cut-offs from {ends}, {name} is {comparative(labels)}{reason}.")
    return claims


def headline(result: Analysis) -> list[str]:
    """The finding first, then what qualifies it."""
    digits, labels = Digits(result.request), result.request.labels
    claims = _claims(result, digits)
    if result.verdict == "crossing":
        where = f" at about {_estimate_with_interval(result, digits)}" if result.reliable else ""
        opening = f"The curves cross{where or ', but these data do not pin down where'}."
        return [opening, *claims, "In between, these data cannot tell."]
    if result.verdict == "cannot_tell":
        return [
            f"These data single out no cut-off at which one group is {comparative(labels)}.",
            "That is not evidence that the groups are alike.",
        ]
    first, reach = result.stretches[0], result.reach
    if (first.low, first.high) == (reach.low, reach.high):
        return [*claims, "That is all of the data's reach, and no crossing is shown within it."]
    return [
        *claims,
        "At other cut-offs these data cannot tell. No crossing is shown within the data's reach "
        f"({digits.inward(reach.low, reach.high)}).",
    ]


def _why_unreliable(result: Analysis) -> str:
    pieces = result.confidence_set
    if is_bounded(pieces) and not (result.request.options.log_scale and pieces[0][0] == 0):
        return "it lies outside the confidence set"
    return "the confidence set is unbounded"


def about_the_estimate(result: Analysis) -> str:
    """Âₖ and its standing, where the headline does not give it."""
    request = result.request
    if result.estimate is None:
        if request.treatment.mean == request.control.mean:
            return "The means and SDs are the same, so the fitted curves coincide."
        return "The SDs are equal, so the fitted curves do not cross and there is no estimate."
    if result.verdict == "crossing" and result.reliable:
        return ""
    estimate = f"The estimated crossing is {_estimate_with_interval(result, Digits(request))}"
    outside = "an extrapolation beyond the data's reach"
    if not result.reliable:
        also = f" It is also {outside}." if result.extrapolated else ""
        return f"{estimate}, but it is not to be relied on: {_why_unreliable(result)}.{also}"
    if result.extrapolated:
        return f"{estimate}, but that is {outside}."
    return f"{estimate}, but the true curves may not cross within the data's reach at all."


def headline_cautions(result: Analysis) -> list[str]:
    return [caution.message for caution in result.cautions if caution.in_headline]


def further_cautions(result: Analysis) -> list[str]:
    return [caution.message for caution in result.cautions if not caution.in_headline]


def results_text(result: Analysis) -> str:
    """The answer with all that must travel with it, ready to paste."""
    parts = [*headline(result), about_the_estimate(result), *headline_cautions(result)]
    return " ".join(filter(None, parts))


def finding(result: Analysis) -> str:
    """The verdict in two or three words, for a table of studies."""
    labels = result.request.labels
    if result.verdict == "one_group":
        return f"{labels.name(favoured(result.stretches[0].higher, labels))} {comparative(labels)}"
    return "Crossing" if result.verdict == "crossing" else CANNOT_TELL
