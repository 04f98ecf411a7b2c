"""The phrases of a pooled answer: percentiles, gaps, and who is ahead where."""

import math
from collections.abc import Sequence

from stochdom_core.estimate.claims.confidence_set import Stretch
from stochdom_core.estimate.pooling.claims import form_of
from stochdom_core.estimate.pooling.effects import MEDIAN
from stochdom_core.estimate.pooling.meta_analysis import QTest
from stochdom_core.estimate.pooling.result import Contribution, Estimate, Pooled
from stochdom_core.inputs.request import Labels
from stochdom_core.inputs.text import joined
from stochdom_core.present.words import formats
from stochdom_core.present.words.direction_marks import isolated
from stochdom_core.present.words.terms import ahead, comparative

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


def pooled_level(pooled: Pooled) -> str:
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


def with_unit(text: str, pooled: Pooled) -> str:
    unit = "SD" if pooled.plan.measure == "smd" else isolated(pooled.labels.unit)
    return f"{text} {unit}".rstrip()


def with_interval(found: Estimate | Contribution, pooled: Pooled, ratio: bool = False) -> str:
    middle, low, high = (
        formats.ratio(value) if ratio else gap(value, pooled)
        for value in (found.estimate, found.low, found.high)
    )
    return f"{middle} ({low} to {high})"


def prediction(found: Estimate, pooled: Pooled, ratio: bool = False) -> str:
    ends = found.prediction or ()
    return " to ".join(formats.ratio(end) if ratio else gap(end, pooled) for end in ends)


def claim(stretch: Stretch, labels: Labels) -> str:
    return f"{ahead(stretch.higher, labels, 'is')} {span(stretch)}"


def in_brief(stretches: Sequence[Stretch], labels: Labels) -> str:
    """The claims as one clause."""
    form = form_of(stretches)
    if form == "cannot_tell":
        return f"neither group is shown to be {comparative(labels)} at any percentile"
    if form == "crossing":
        return ", and ".join(claim(each, labels) for each in stretches)
    everywhere = "at every percentile from the 5th to the 95th"
    where = everywhere if form == "everywhere" else joined(map(span, stretches))
    return f"{ahead(stretches[0].higher, labels, 'is')} {where}"


def shared_direction(pools: Sequence[Pooled]) -> str | None:
    """Which values are better, if all the poolings agree."""
    first, *others = {pooled.labels.better for pooled in pools}
    return None if others else first


def effect_name(pooled: Pooled) -> str:
    """What the gap at the median is usually called."""
    return "Hedges' g" if pooled.plan.measure == "smd" else "mean difference"


def q_test(test: QTest, pooled: Pooled) -> str:
    p_value = formats.p_value(test.p_value, pooled.plan.options.confidence_level)
    return f"Q = {formats.ratio(test.q)} on {test.df:,} df, {p_value}"
