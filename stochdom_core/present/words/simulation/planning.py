"""A power analysis in words and rows."""

import math
from collections.abc import Iterator
from dataclasses import asdict

from stochdom_core.estimate.fits.fitting import assumes_zero
from stochdom_core.estimate.simulation.planning import SIZES, STUDIES, PowerAnalysis
from stochdom_core.present.exports.records import Record
from stochdom_core.present.words import formats
from stochdom_core.present.words.text_table import TextTable

EARLIER_LINK = (
    "This link was made by an earlier version, which confirmed crossings more readily. Its plan "
    "may have asked for fewer people."
)
_TOO_MANY = f"more than {SIZES[-1]:,}"
_WHY_NO_SIZE = {
    "tail": "It lies in a tail, so the same numbers could mean that only some people respond.",
    "near_limit": "A mean is within one SD of a limit, where skew alone can make a crossing.",
}


def _people_needed(plan: PowerAnalysis) -> str:
    (power, size), (more_power, larger) = plan.sizes_needed.items()
    if size is None:
        return f"{_TOO_MANY} people in each group"
    second = f"{larger:,}" if larger else _TOO_MANY
    first = f"about {size:,} people in each group for {power:.0%} power"
    return f"{first}, or {second} for {more_power:.0%}"


def answer(plan: PowerAnalysis) -> list[str]:
    if plan.crossing is None:
        spreads = "spreads" if plan.basis == "skewed" else "SDs"
        return [f"There is no crossing to find: with equal {spreads} the curves never cross."]
    crossing = formats.Digits(plan.guess)(plan.crossing)
    if not plan.crossing_on_scale:
        return [f"There is no crossing to find: it would be at {crossing}, which is off the scale."]
    if plan.barred:
        why = _WHY_NO_SIZE[plan.barred.reason]
        lines = [f"No study size would reliably confirm this crossing from means and SDs. {why}"]
    else:
        lines = [f"To show the crossing you need {_people_needed(plan)}."]
    if plan.if_normal:
        lines.append(f"If you assume normal data, you need {_people_needed(plan.if_normal)}.")
    where = (
        f"If your guesses are right, the curves cross at {crossing}, with "
        f"{formats.share(plan.share_beyond)} of people beyond that point."
    )
    return [*lines, where]


def assumptions(plan: PowerAnalysis) -> str:
    options = plan.guess.options
    if plan.basis == "skewed":
        data = "skewed (gamma) data, and the analysis takes them as skewed."
    else:
        data = "normal logs" if options.log_scale else "normal data"
        if options.shape == "normal":
            data += ", and the analysis takes that on trust."
        elif plan.basis == "normal_and_skewed":
            data += (
                ". A mean is near a limit of the scale, so a crossing must hold for skewed curves "
                "too. If the outcome really is skewed, you may need a very different size."
            )
        else:
            data += ", and are analysed as the calculator would."
    limit_matters = plan.basis != "normal" or not plan.crossing_on_scale
    if limit_matters and assumes_zero(plan.guess.treatment, plan.guess.control, options):
        data += " The lowest possible value is taken to be 0."
    return f"The simulated studies have {data} Medians and quartiles need more people."


def method(plan: PowerAnalysis) -> str:
    options = plan.guess.options
    return (
        f"From {STUDIES} simulated studies at each size, with equal groups (seed {options.seed}); "
        "each power is good to about 2 percentage points. A study shows a crossing when each group "
        "is shown to be ahead somewhere. The width is that of the crossing's confidence set"
        f"{', in log units' * options.log_scale}."
    )


def to_records(plan: PowerAnalysis) -> Iterator[Record]:
    for each in plan.by_size:
        bounded = math.isfinite(each.median_width)
        yield asdict(each) | {"median_width": each.median_width if bounded else "unbounded"}


def to_table(plan: PowerAnalysis) -> TextTable:
    rows: list[tuple[str, ...]] = [
        (
            f"{each.n:,}",
            formats.percent(each.shows_crossing, 0),
            formats.percent(each.shows_any_stretch, 0),
            formats.significant(each.median_width) if each.median_width < math.inf else "unbounded",
        )
        for each in plan.by_size
    ]
    header = ("People per group", "Shows a crossing", "Shows any difference", "Median width")
    return TextTable(header, rows, (4, 4, 5, 6))
