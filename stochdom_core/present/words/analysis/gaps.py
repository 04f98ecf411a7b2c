"""The groups' shares above one cut-off, in words. Fitted shares are “about” a whole number."""

import math

from stochdom_core.estimate.claims.confidence_set import Interval
from stochdom_core.estimate.result import Analysis
from stochdom_core.estimate.shares.examples import ExampleShares, central_gap
from stochdom_core.estimate.shares.gaps import AtCutoff
from stochdom_core.estimate.shares.source import are_observed, can_tell_shares
from stochdom_core.estimate.shares.steps import steps_of
from stochdom_core.groups import Arm, other_arm
from stochdom_core.present.words import formats
from stochdom_core.present.words.formats import Digits
from stochdom_core.present.words.statement import Statement, capitalized, paragraph
from stochdom_core.present.words.terms import (
    comparative,
    favoured,
    level_of,
    named,
    range_name,
    threshold,
)

_LARGEST_NNT = 1000

_WITHHELD = {
    "not_confirmed": "Summaries cannot confirm that gap: on this side of the crossing, it hangs on "
    "the outcome's shape.",
    "against_curves": "The test and the drawn curves disagree there, so neither group is named.",
}


def above(result: Analysis, cutoff: float) -> str:
    """“above 9 points”, or with steps “at 10 points or more”."""
    digits = Digits(result.request)
    if steps := steps_of(result.request):
        return f"at {digits.as_entered(steps.next_above(cutoff))} or more"
    return f"above {digits.with_unit(digits.cutoff(cutoff))}"


def _people(result: Analysis, example: ExampleShares, arm: Arm) -> str:
    share = example.treatment if arm == "treatment" else example.control
    return formats.people(share, result.request.group(arm).n if example.counted else None)


def shares(
    result: Analysis, example: ExampleShares, first: Arm, where: str = "", past: bool = False
) -> str:
    """Both shares, without a full stop. With no `where`, the first group has just been named."""
    labels = result.request.labels
    one, other = (_people(result, example, arm) for arm in (first, other_arm(first)))
    start = f"{capitalized(one)} {'were' if past else 'are'} "
    start += where or above(result, example.cutoff)
    if one == other and not example.counted:
        return f"{start} in either group"
    whose = f" with {named(first, labels)}" if where else ""
    other = other.removeprefix("about ").removesuffix(" in 100")
    return f"{start}{whose}, against {other} with {named(other_arm(first), labels)}"


def gap_size(found: AtCutoff) -> str:
    """In percentage points."""
    if found.counted:
        return formats.points(found.gap)
    whole = formats.printed_gap(found.treatment_share, found.control_share)
    return formats.exact(whole) if whole else "under 1"


def gap_interval(interval: Interval, counted: bool) -> str:
    """In percentage points; for fitted shares whole ones, with each end on its own side of 0."""
    if counted:
        return " to ".join(map(formats.points, interval))
    low, high = (100 * end for end in interval)
    if max(-low, high) < 0.5:
        return "under 1" if low > 0 or high < 0 else "under 1 either way"
    first = "under 1" if 0 < low < 0.5 else formats.exact(round(low) or math.floor(low))
    last = "just under 0" if -0.5 < high < 0 else formats.exact(round(high) or math.ceil(high))
    return f"{first} to {last}"


def _gap(result: Analysis, found: AtCutoff, first: Arm) -> str:
    if found.gap_interval is None or found.withheld:
        return ""
    low, high = found.gap_interval
    ends = gap_interval((low, high) if found.gap >= 0 else (-high, -low), found.counted)
    condition = "" if found.counted else ", given the curves' shape"
    way = "more" if (found.gap >= 0) == (first == "treatment") else "fewer"
    return (
        f": {gap_size(found).removeprefix('−')} in 100 {way} "
        f"({level_of(result)} interval {ends}{condition})"
    )


def _needed(gap: float) -> str:
    """Rounded up, as is the custom."""
    return f"{math.ceil(1 / gap - 1e-9):,}" if gap * _LARGEST_NNT > 1 else f"over {_LARGEST_NNT:,}"


def _number_needed(found: AtCutoff, verb: str) -> str:
    if not (found.number_needed_to_treat and found.gap_interval):
        return ""
    least, most = sorted(map(abs, found.gap_interval))
    needed = _needed(abs(found.gap))
    if needed.startswith("over"):
        return f"The number needed to treat {verb} {needed}."
    about = "" if found.counted else "about "
    return (
        f"The number needed to treat {verb} {about}{needed} ({_needed(most)} to {_needed(least)})."
    )


def _why_withheld(result: Analysis, found: AtCutoff) -> str:
    if found.withheld == "outside_range":
        return f"That is outside {range_name(result)}."
    return _WITHHELD[found.withheld] if found.withheld and found.gap else ""


def at_cutoff(result: Analysis, past: bool = False) -> Statement | None:
    """The finding at the cut-off that the user chose."""
    request, found, labels = result.request, result.at_cutoff, result.request.labels
    if found is None:
        return None
    verb, steps = "was" if past else "is", steps_of(request)
    cutoff = threshold(steps, found.cutoff) if steps else Digits(request).as_entered(found.cutoff)
    place = f"At the cut-off of {cutoff}"
    ahead = found.higher and favoured(found.higher, labels)
    finding = f"{place}, these data {'could not' if past else 'cannot'} tell the groups apart."
    if ahead:
        finding = f"{place}, {named(ahead, labels)} {verb} {comparative(labels)}."
    elif found.withheld or found.gap_interval is None:
        finding = f"{place}, no difference {verb} claimed."
    if not can_tell_shares(request):
        return Statement(finding, _why_withheld(result, found), ahead)
    example = ExampleShares(found.cutoff, found.treatment_share, found.control_share, found.counted)
    first, where = ahead or "treatment", above(result, found.cutoff) if steps else "above it"
    detail = paragraph(
        f"{shares(result, example, first, where, past)}{_gap(result, found, first)}.",
        _number_needed(found, verb),
        _why_withheld(result, found),
        lacks_counts(result, found.counted),
    )
    return Statement(finding, detail, ahead)


def lacks_counts(result: Analysis, counted: bool) -> str:
    if counted or not are_observed(result.request):
        return ""
    return "These shares come from fitted curves, since the saved analysis has no count there."


def only_in_advance(result: Analysis) -> str:
    """Where the chosen cut-off finds a difference that the search over all of them does not."""
    found = result.at_cutoff
    if found is None or found.higher is None:
        return ""
    steps = steps_of(result.request)
    at = float(steps.middle(found.cutoff)) if steps else found.cutoff
    if any(each.low <= at <= each.high for each in result.stretches):
        return ""
    return "That holds only if you chose this cut-off before seeing the data."


def left_open(result: Analysis) -> str:
    """When nothing can be told: how large a gap is still possible."""
    found = central_gap(result) if result.verdict == "cannot_tell" else None
    if found is None or found.gap_interval is None:
        return ""
    low, high = found.gap_interval
    sides = [(math.ceil(100 * high), "more"), (math.ceil(-100 * low), "fewer")]
    possible = [f"{count} {word}" for count, word in sorted(sides, reverse=True) if count > 0]
    if not possible:
        return ""
    first, *other = possible
    return (
        f"{named('treatment', result.request.labels)} could still have up to {first} people in "
        f"100 {above(result, found.cutoff)}{''.join(f', or {each}' for each in other)}."
    )


def risk_ratio(result: Analysis) -> tuple[str, str] | None:
    """What is compared, and the ratio with its interval."""
    found, request = result.at_cutoff, result.request
    if found is None or found.risk_ratio is None or not can_tell_shares(request):
        return None
    labels, cutoff = request.labels, Digits(request).as_entered(found.cutoff)
    side = "at or below" if labels.better == "higher" else "above"
    value = formats.ratio(found.risk_ratio)
    if found.risk_ratio_interval:
        ends = formats.ratios(found.risk_ratio_interval)
        value += f" ({level_of(result)} interval {ends})"
    if found.withheld:
        value += "; not confirmed"
    groups = f"{named('treatment', labels)} over {named('control', labels)}"
    return f"the share {side} {cutoff}, {groups}", value
