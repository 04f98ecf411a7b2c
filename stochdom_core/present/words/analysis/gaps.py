"""The gap between the groups' shares above one cut-off, in words."""

from stochdom_core.estimate.claims.gaps import AtCutoff
from stochdom_core.estimate.how_much import central_gap
from stochdom_core.estimate.result import Analysis
from stochdom_core.groups import other_arm
from stochdom_core.present.words import formats
from stochdom_core.present.words.formats import Digits
from stochdom_core.present.words.terms import comparative, favoured, level_of, named, range_name

_LARGEST_NNT = 1e6


def shares(result: Analysis, found: AtCutoff) -> tuple[str, str]:
    counted = result.basis == "distribution_free"
    treatment, control = found.treatment_share, found.control_share
    return formats.share(treatment, counted), formats.share(control, counted)


def interval(found: AtCutoff) -> str:
    """In percentage points; empty when there is none."""
    return " to ".join(map(formats.points, found.gap_interval or ()))


def _needed(gap: float) -> str:
    return formats.significant(1 / gap, 2) if gap * _LARGEST_NNT > 1 else "over a million"


def _number_needed(result: Analysis, found: AtCutoff, verb: str) -> str:
    if not (found.number_needed_to_treat and found.higher and found.gap_interval):
        return ""
    labels = result.request.labels
    arm, (least, most) = favoured(found.higher, labels), sorted(map(abs, found.gap_interval))
    return (
        f"The number needed to treat {verb} {_needed(abs(found.gap))} ({_needed(most)} to "
        f"{_needed(least)}), with {named(arm, labels)} in place of {named(other_arm(arm), labels)}."
    )


def _judged(result: Analysis, found: AtCutoff, past: bool) -> list[str]:
    labels, verb = result.request.labels, "was" if past else "is"
    if found.cutoff not in result.reach:
        return [f"That cut-off is outside {range_name(result)}, so nothing is claimed there."]
    if found.gap_interval is None:
        return []
    p = formats.p_value(found.p_value, result.request.options.confidence_level)
    if found.higher is None:
        return [f"The data {'could not' if past else 'cannot'} tell the two apart there ({p})."]
    ahead = named(favoured(found.higher, labels), labels)
    parts = [
        f"{ahead} {verb} {comparative(labels)} there ({p}).",
        _number_needed(result, found, verb),
    ]
    if not any(each.low <= found.cutoff <= each.high for each in result.stretches):
        parts.append(
            "That holds only for a cut-off chosen before seeing the data; the main answer is "
            "stricter, because it looks at every cut-off."
        )
    return parts


def at_cutoff(result: Analysis, past: bool = False) -> str:
    found, labels = result.at_cutoff, result.request.labels
    if found is None:
        return ""
    treatment, control = shares(result, found)
    cutoff = Digits(result.request).with_unit(formats.exact(found.cutoff))
    ends = f" ({level_of(result)} interval {interval(found)})" if found.gap_interval else ""
    text = (
        f"At the chosen cut-off of {cutoff}, {treatment} {'were' if past else 'are'} above it with "
        f"{named('treatment', labels)} and {control} with {named('control', labels)}: a gap of "
        f"{formats.points(found.gap)} percentage points{ends}."
    )
    return " ".join(filter(None, [text, *_judged(result, found, past)]))


def left_open(result: Analysis) -> str:
    """When nothing can be told: how large a gap is still possible."""
    found = central_gap(result) if result.verdict == "cannot_tell" else None
    if found is None or found.gap_interval is None:
        return ""
    low, high = found.gap_interval
    sides = [
        f"up to {formats.at_most_in_100(size)} {word}"
        for size, word in sorted([(high, "more"), (-low, "fewer")], reverse=True)
        if size > 0
    ]
    labels = result.request.labels
    cutoff = Digits(result.request).with_unit(formats.exact(found.cutoff))
    return (
        f"At {cutoff}, for example, {named('treatment', labels)} could still have "
        f"{', or '.join(sides)}{',' if sides[1:] else ''} above it than {named('control', labels)}."
    )
