"""A study plan in words, rows and charts."""

import math
from collections.abc import Iterator
from dataclasses import asdict

from stochdom_core.estimate.simulation.planning import SIZES, STUDIES, Plan
from stochdom_core.present.charts import axes, model
from stochdom_core.present.charts.model import Axis, Chart, Layer, Line, Points
from stochdom_core.present.exports.records import Record
from stochdom_core.present.words import formats
from stochdom_core.present.words.analysis.tables import Table


def summary(plan: Plan) -> str:
    if plan.crossing is None:
        spreads = "spreads" if plan.basis == "skewed" else "SDs"
        return f"No size will do: with equal {spreads} the true curves never cross."
    crossing = formats.significant(plan.crossing, 4)
    if not plan.crossing_on_scale:
        return (
            f"No size will do: these curves would cross at {crossing}, beyond the limits of the "
            "scale. Without a lowest value, positive means are taken to stop at 0."
        )
    where = (
        f"If these guesses are right, the curves cross at {crossing}, with "
        f"{formats.share(plan.share_beyond)} of people beyond that point."
    )
    needs = [
        f"{'an' if target == 0.8 else 'a'} {target:.0%} chance takes "
        + (f"about {size:,} a group" if size else f"more than {SIZES[-1]:,} a group")
        for target, size in plan.sizes_needed.items()
    ]
    if not any(plan.sizes_needed.values()):
        return f"No practical size will do: {needs[0]}. {where}"
    return f"To show the crossing, {', and '.join(needs)}. {where}"


def assumptions(plan: Plan) -> str:
    options = plan.guess.options
    if options.log_scale:
        return "This assumes that the logs are normal. Widths are in log units."
    if plan.basis == "skewed":
        return (
            "This assumes skewed (gamma) data, analysed from their means and SDs with skewed "
            "curves alone. Medians and quartiles need more people."
        )
    start = "This assumes normal data, analysed from their means and SDs"
    if plan.basis == "normal_and_skewed":
        return (
            f"{start}. A mean is near a limit of the scale, so a study counts only if its claim "
            "holds for skewed curves too, as in the calculator. If the outcome really is skewed, "
            "the crossing and the size needed can be quite different."
        )
    unchecked = " with no check against skew" if options.shape == "normal" else ""
    return f"{start}{unchecked}. Medians and quartiles, or data far from normal, need more people."


def method(plan: Plan) -> str:
    return (
        f"From {STUDIES} simulated studies at each size, with equal groups (seed "
        f"{plan.guess.options.seed}); each chance is good to about 2 percentage points. A study "
        "shows a crossing when each group is favoured on a stretch within the data's range."
    )


def to_records(plan: Plan) -> Iterator[Record]:
    for prospect in plan.prospects:
        bounded = math.isfinite(prospect.median_width)
        yield asdict(prospect) | {"median_width": prospect.median_width if bounded else "unbounded"}


def to_table(plan: Plan) -> Table:
    rows: list[tuple[str, ...]] = [
        (
            f"{each.n:,}",
            formats.percent(each.shows_crossing, 0),
            formats.percent(each.shows_any_stretch, 0),
            formats.significant(each.median_width) if each.median_width < math.inf else "unbounded",
        )
        for each in plan.prospects
    ]
    header = ("People per group", "Shows a crossing", "Favours a group somewhere", "Median width")
    return Table(header, rows, (1, 1, 1, 1))


def _size_axis(plan: Plan) -> Axis:
    low, high = axes.padded(math.log(each.n) for each in plan.prospects)
    return Axis("People per group (log scale)", low, high, axes.log_ticks(low, high))


def chance_chart(plan: Plan) -> Chart:
    x, sizes = _size_axis(plan), [math.log(each.n) for each in plan.prospects]
    crossing = [each.shows_crossing for each in plan.prospects]
    anything = [each.shows_any_stretch for each in plan.prospects]
    hover = [f"{each.n:,} a group: {each.shows_crossing:.0%}" for each in plan.prospects]
    layers: list[Layer] = [
        Line(sizes, anything, "grey", dash="dash", width=1.5, legend="Favours a group somewhere"),
        Line(sizes, crossing, "estimate", legend="Shows a crossing"),
        Points(sizes, crossing, "estimate", size=7, hover=hover),
    ]
    for target in plan.sizes_needed:
        note = model.Note(x.low, target, f"{target:.0%}", None, "right")
        layers += [model.level_line(target, x), note]
    description = f"The chance of showing a crossing, against group size. {summary(plan)}"
    return Chart(x, axes.share_axis("Chance"), layers, description)


def width_chart(plan: Plan) -> Chart | None:
    """None if most sets are unbounded at every size."""
    bounded = [each for each in plan.prospects if 0 < each.median_width < math.inf]
    if not bounded:
        return None
    sizes, widths = [math.log(e.n) for e in bounded], [math.log(e.median_width) for e in bounded]
    hover = [f"{e.n:,} a group: {formats.significant(e.median_width)}" for e in bounded]
    low, high = axes.padded([min(widths) - 0.1, max(widths) + 0.1])
    y = Axis("Median width (log scale)", low, high, axes.log_ticks(low, high), grid=True)
    layers: list[Layer] = [
        Line(sizes, widths, "set", legend="Confidence set, where most are bounded"),
        Points(sizes, widths, "set", size=7, hover=hover),
    ]
    description = f"The confidence set's median width, from {hover[0]} to {hover[-1]}."
    return Chart(_size_axis(plan), y, layers, description)
