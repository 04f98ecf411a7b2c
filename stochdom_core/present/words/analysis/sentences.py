"""The answer in words: short lines, one a claim. Every share in it is the share above."""

from dataclasses import dataclass
from itertools import groupby, pairwise

from stochdom_core.estimate.claims.confidence_set import Stretch
from stochdom_core.estimate.how_much import Case, cases
from stochdom_core.estimate.result import Analysis
from stochdom_core.groups import Arm, other_arm
from stochdom_core.present.words import formats
from stochdom_core.present.words.analysis import basis, estimate
from stochdom_core.present.words.analysis.explanations import headline_cautions
from stochdom_core.present.words.formats import Digits
from stochdom_core.present.words.terms import (
    CANNOT_TELL,
    comparative,
    favoured,
    named,
    range_name,
)

_MOST_PIECES = 3


@dataclass(frozen=True)
class Line:
    finding: str
    detail: str = ""
    arm: Arm | None = None  # whom a claim names

    @property
    def text(self) -> str:
        return f"{self.finding} {self.detail}".strip()


def _case(result: Analysis, case: Case, first: Arm, verb: str) -> str:
    labels, counted = result.request.labels, result.basis == "distribution_free"
    shares = {"treatment": case.treatment, "control": case.control}
    written = formats.in_100(shares[first], shares[other_arm(first)], counted)
    if written is None:
        return ""
    return (
        f"{written[0]} {verb} above it with {named(first, labels)} and {written[1]} with "
        f"{named(other_arm(first), labels)}."
    )


def _where(digits: Digits, run: list[Stretch]) -> str:
    """Counts can leave one group's claim in many pieces. The table of estimates lists them all."""
    widest = max(run, key=lambda each: each.high - each.low)
    listed = run if len(run) <= _MOST_PIECES else [widest]
    places = " and ".join(
        f"{'at' if each.low == each.high else 'from'} {digits.inward(each.low, each.high)}"
        for each in listed
    )
    if listed is not run:
        others = f"{len(run) - 1} more places between {digits(run[0].low)} and"
        return f"For cut-offs {places}, and in {others} {digits.position(run[-1].high)}"
    return f"For {'a cut-off' if run[0].low == run[-1].high else 'cut-offs'} {places}"


def _claim(result: Analysis, run: list[tuple[Stretch, Case]], past: bool) -> Line:
    digits, labels = Digits(result.request), result.request.labels
    stretch, case = max(run, key=lambda each: abs(each[1].treatment - each[1].control))
    arm = favoured(stretch.higher, labels)
    ahead = f"{named(arm, labels)} {'was' if past else 'is'} {comparative(labels)}"
    if labels.better == "lower":
        ahead += ", with fewer above"
    finding = f"{_where(digits, [each for each, _ in run])}, {ahead}"
    shares = _case(result, case, arm, "were" if past else "are")
    if not shares:
        return Line(f"{finding}.", "", arm)
    if run[0][0].low < run[-1][0].high:
        shares = f"at {digits.with_unit(digits.cutoff(case.cutoff))}, {shares}"
    return Line(f"{finding}:", shares, arm)


def claims(result: Analysis, past: bool = False) -> list[Line]:
    pairs = list(zip(result.stretches, cases(result), strict=True))
    runs = [[pair] for pair in pairs]
    if result.basis == "distribution_free":
        runs = [list(run) for _, run in groupby(pairs, key=lambda pair: pair[0].higher)]
    return [_claim(result, run, past) for run in runs]


def where_they_cross(result: Analysis) -> str:
    """For a crossing. Without a reliable estimate it lies between the two groups' stretches."""
    if result.reliable:
        return f"at about {estimate.with_interval(result)}"
    digits = Digits(result.request)
    gaps = (
        f"{digits.inward_ends(a.low, a.high)[1]} and "
        f"{digits.with_unit(digits.inward_ends(b.low, b.high)[0])}"
        for a, b in pairwise(result.stretches)
        if a.higher != b.higher
    )
    return "somewhere between " + ", and again between ".join(gaps)


def claims_everywhere(result: Analysis) -> bool:
    reach = result.reach
    return [(each.low, each.high) for each in result.stretches] == [(reach.low, reach.high)]


def lines(result: Analysis) -> list[Line]:
    """The finding first, then what qualifies it."""
    if result.verdict == "cannot_tell":
        ahead = comparative(result.request.labels)
        return [
            Line(f"These data single out no cut-off at which one group is {ahead}."),
            Line("", "That is not evidence that the groups are alike."),
        ]
    elsewhere = "At other cut-offs these data cannot tell"
    if result.verdict == "crossing":
        opening = Line(f"The curves cross {where_they_cross(result)}.")
        return [opening, *claims(result), Line("", f"{elsewhere}.")]
    within = range_name(result)
    if claims_everywhere(result):
        closing = f"That is all of {within}, and no crossing is shown within it."
    else:
        ends = Digits(result.request).inward(result.reach.low, result.reach.high)
        closing = f"{elsewhere}. No crossing is shown within {within} ({ends})."
    return [*claims(result), Line("", closing)]


def headline(result: Analysis) -> list[str]:
    return [line.text for line in lines(result)]


def results_text(result: Analysis) -> str:
    """The answer with all that must travel with it."""
    parts = [
        *headline(result),
        basis.rests_on(result),
        basis.removed_claims(result),
        estimate.standing(result),
        *headline_cautions(result),
    ]
    return " ".join(filter(None, parts))


def finding(result: Analysis) -> str:
    """The verdict in two or three words, for a table of studies."""
    labels = result.request.labels
    if result.verdict == "one_group":
        return (
            f"{named(favoured(result.stretches[0].higher, labels), labels)} {comparative(labels)}"
        )
    return "Crossing" if result.verdict == "crossing" else CANNOT_TELL
