"""The pooled answer: who is ahead at which percentiles, and by how much."""

import math
from collections.abc import Sequence

from stochdom_core.estimate.claims.confidence_set import Stretch
from stochdom_core.estimate.pooling.claims import extent, form_of
from stochdom_core.estimate.pooling.effects import MEDIAN, PERCENTILES
from stochdom_core.estimate.pooling.result import Contribution, Estimate, Pooled
from stochdom_core.groups import ARMS
from stochdom_core.present.words import formats
from stochdom_core.present.words.analysis.sentences import Line
from stochdom_core.present.words.choices import conditions, joined
from stochdom_core.present.words.direction_marks import isolated
from stochdom_core.present.words.terms import CANNOT_TELL, comparative, favoured, named
from stochdom_core.request import Labels

LANDMARKS = (10, 50, 90)
_SUFFIXES = {1: "st", 2: "nd", 3: "rd"}


def ordinal(number: float) -> str:
    whole = round(number)
    return f"{whole}{'th' if whole // 10 == 1 else _SUFFIXES.get(whole % 10, 'th')}"


def place(percentile: float) -> str:
    return "the median" if percentile == 50 else f"the {ordinal(percentile)} percentile"


def span(stretch: Stretch) -> str:
    if stretch.low == stretch.high:
        return f"at {place(stretch.low)}"
    return f"from the {ordinal(stretch.low)} to the {ordinal(stretch.high)} percentile"


def level_of(pooled: Pooled) -> str:
    return formats.level(pooled.plan.options.confidence_level)


def unit_of(pooled: Pooled) -> str:
    if pooled.plan.measure == "smd":
        return "SDs"
    return isolated(pooled.labels.unit) or "the outcome's units"


def gap(value: float, pooled: Pooled) -> str:
    """As finely as the pooled median is known, and always with a digit that shows the sign."""
    if not value:
        return "0"
    margin = float(pooled.found.fits.margin[MEDIAN])
    last = math.floor(math.log10(margin / 4)) - 1
    if pooled.plan.measure == "smd":
        last = min(-2, last + 2)
    return formats.significant(value, min(max(1, math.floor(math.log10(abs(value))) - last + 1), 7))


def with_interval(found: Estimate | Contribution, pooled: Pooled, ratio: bool = False) -> str:
    middle, low, high = (
        formats.ratio(value) if ratio else gap(value, pooled)
        for value in (found.estimate, found.low, found.high)
    )
    return f"{middle} ({low} to {high})"


def prediction(found: Estimate, pooled: Pooled, ratio: bool = False) -> str:
    ends = found.prediction or ()
    return " to ".join(formats.ratio(end) if ratio else gap(end, pooled) for end in ends)


def ahead(stretch: Stretch, labels: Labels) -> str:
    return f"{named(favoured(stretch.higher, labels), labels)} is {comparative(labels)}"


def in_brief(stretches: Sequence[Stretch], labels: Labels) -> str:
    """The claims as one clause."""
    if form_of(stretches) == "everywhere":
        return f"{ahead(stretches[0], labels)} at every percentile from the 5th to the 95th"
    if form_of(stretches) == "stretch":
        return f"{ahead(stretches[0], labels)} {joined(map(span, stretches))}"
    claims = ", and ".join(f"{ahead(each, labels)} {span(each)}" for each in stretches)
    return claims or f"no percentile is singled out at which one group is {comparative(labels)}"


def finding(stretches: Sequence[Stretch], labels: Labels) -> str:
    """For a table."""
    if not stretches:
        return CANNOT_TELL
    return ("Crossing: " if form_of(stretches) == "crossing" else "") + in_brief(stretches, labels)


def lines(pooled: Pooled) -> list[Line]:
    """The finding first, then a short line for each claim or limit."""
    stretches, labels, form = pooled.stretches, pooled.labels, form_of(pooled.stretches)
    opening = "Pooled over" if pooled.plan.model == "random" else "Within these"
    chosen = f" where {conditions(pooled.review)}" if pooled.review.kept else ""
    opening += f" {pooled.count:,} studies{chosen},"
    if form == "crossing":
        assert pooled.crossing is not None
        return [
            Line(f"{opening} the curves cross, at about {place(round(pooled.crossing))}."),
            *(
                Line(f"{ahead(each, labels)} {span(each)}.", arm=favoured(each.higher, labels))
                for each in stretches
            ),
            Line(
                "",
                "At other percentiles these data cannot tell."
                * (extent(stretches) < len(PERCENTILES)),
            ),
        ]
    closing = {
        "everywhere": "The pooled effect hides no crossing in that range.",
        "stretch": "At other percentiles these data cannot tell. No crossing is shown.",
        "cannot_tell": "That is not evidence that the groups are alike.",
    }
    return [Line(f"{opening} {in_brief(stretches, labels)}."), Line("", closing[form])]


def headline(pooled: Pooled) -> list[str]:
    return [line.text for line in lines(pooled) if line.text]


def gap_meaning(pooled: Pooled) -> str:
    labels = pooled.labels
    treatment, control = (named(arm, labels) for arm in ARMS)
    turned = ", turned where lower is better" if pooled.turned else ""
    side = "below" if labels.better == "lower" else "above"
    favours = f", so {side} 0 favours {treatment}" if labels.better else ""
    return f"It is {treatment} minus {control}{turned}{favours}."


def how_much(pooled: Pooled) -> str:
    sizes = joined(f"{with_interval(pooled.at(p), pooled)} at {place(p)}" for p in LANDMARKS)
    return (
        f"The gap in {unit_of(pooled)}, with its {level_of(pooled)} interval, is {sizes}. "
        + gap_meaning(pooled)
    )


def what_it_is_about(pooled: Pooled) -> str:
    better = pooled.labels.better
    ends = f", so here among the {'best' if better == 'lower' else 'worst'}" if better else ""
    return (
        f"The 10th percentile is the outcome that 10 in 100 of a group fall below{ends}. The "
        "answer compares the groups' shares; it does not say which individuals benefit."
    )


def answer_lines(pooled: Pooled) -> list[str]:
    return [*headline(pooled), how_much(pooled)]
