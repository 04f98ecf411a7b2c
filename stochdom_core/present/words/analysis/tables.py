"""One analysis as small tables of text, the same on the page, in reports and in the terminal."""

from dataclasses import dataclass

from stochdom_core.estimate.how_much import usual_gaps
from stochdom_core.estimate.result import Analysis
from stochdom_core.groups import ARMS, Arm, has_spread
from stochdom_core.present.words import formats
from stochdom_core.present.words.analysis import estimate, explanations, gaps
from stochdom_core.present.words.direction_marks import isolated
from stochdom_core.present.words.formats import Digits
from stochdom_core.present.words.terms import (
    ESTIMATE,
    PLUG_IN,
    level_of,
    named,
    range_name,
    short_name,
)
from stochdom_core.request import Request


@dataclass(frozen=True)
class Table:
    header: tuple[str, ...]
    rows: list[tuple[str, ...]]
    widths: tuple[int, ...]  # relative


def summary_of(request: Request, arm: Arm) -> tuple[str, str]:
    """A group's mean and SD, or its median and quartiles: as given, or to the data's precision."""
    group = request.group(arm)
    if group.quartiles:
        q1, median, q3 = map(formats.exact, group.quartiles.values)
        return median, f"{q1} to {q3}"
    if not has_spread(group):
        return formats.exact(group.mean), "0"
    if request.observed:
        mean = (
            formats.significant(group.mean, 4)
            if request.options.log_scale
            else Digits(request)(group.mean)
        )
        return mean, formats.significant(group.sd)
    sd = formats.significant(group.sd, 4) if group.reported else formats.exact(group.sd)
    return formats.exact(group.mean), sd


def inputs(result: Analysis) -> Table:
    request = result.request
    rows: list[tuple[str, ...]] = []
    for arm in ARMS:
        group, name = request.group(arm), named(arm, request.labels)
        centre, spread = summary_of(request, arm)
        spread = explanations.derived_sd(group).removeprefix("SD ") or spread
        role = "" if name.lower() == arm else f" ({arm})"
        rows.append((name + role, centre, spread, f"{group.n:,}"))
    of_logs = " of logs" if request.options.log_scale else ""
    titles = (f"Mean{of_logs}", f"SD{of_logs}")
    if request.treatment.quartiles:
        titles = ("Median", "Quartiles")
    return Table(("Group", *titles, "n"), rows, (9, 3, 5, 3))


def shares_note(result: Analysis) -> str:
    source = {"distribution_free": "as observed", "skewed": "from the skewed curves"}
    return (
        f"Shares above each cut-off, {source.get(result.basis, 'from the normal curves')}. The gap "
        "is the first share minus the second, in percentage points. Each interval holds for one "
        "cut-off chosen in advance, so it can exclude 0 where the answer claims nothing."
    )


def shares(result: Analysis) -> Table:
    labels, own = result.request.labels, result.request.options.cutoff
    rows: list[tuple[str, ...]] = [
        (
            (formats.exact if each.cutoff == own else Digits(result.request).cutoff)(each.cutoff),
            *gaps.shares(result, each),
            formats.points(each.gap),
            gaps.interval(each) or "none",
        )
        for each in usual_gaps(result)
    ]
    names = (isolated(short_name(labels, arm)) for arm in ARMS)
    above = f"Above ({isolated(labels.unit)})" if labels.unit else "Above"
    return Table((above, *names, "Gap", f"{level_of(result)} interval"), rows, (4, 5, 5, 2, 4))


def _crossing_rows(result: Analysis, digits: Digits) -> list[tuple[str, ...]]:
    drawn, labels = result.bootstrap, result.request.labels
    if drawn is None:
        return [(ESTIMATE, f"none, because {estimate.why_none(result)}")]
    assert result.estimate is not None
    assert result.plug_in is not None
    assert result.share_above_crossing is not None
    assert result.higher_above is not None
    assert result.higher_below is not None
    marks = f" ({'; '.join(doubts)})" if (doubts := estimate.doubts(result)) else ""
    interval = digits.with_unit(digits.interval(drawn.low, drawn.high))
    order = f"{named(result.higher_below, labels)}; {named(result.higher_above, labels)}"
    return [
        (f"{ESTIMATE}, k = {result.k:,}", digits.position(result.estimate) + marks),
        (f"{level_of(result)} bootstrap interval", interval + marks),
        ("Bootstrap median", digits.position(drawn.median)),
        ("Resamples with the SDs in the other order", formats.percent(drawn.flipped)),
        (f"{PLUG_IN} (the plug-in estimate)", digits.position(result.plug_in)),
        ("Share of either group above that point", formats.share(result.share_above_crossing)),
        ("Higher fitted curve below it; above it", order),
    ]


def _free_stretches(result: Analysis, digits: Digits) -> str:
    labels = result.request.labels
    return "; ".join(
        f"{named(each.higher, labels)}, {digits.inward(each.low, each.high)}"
        for each in result.free_stretches or ()
    )


def estimates(result: Analysis) -> Table:
    digits, level = Digits(result.request), result.request.options.confidence_level
    rows = _crossing_rows(result, digits)
    if result.request.has_curves:
        curves = "skewed" if result.basis == "skewed" else "normal"
        name = f"Where {curves} curves could meet ({level_of(result)} confidence set)"
        rows.insert(2, (name, digits.pieces(result.confidence_set)))
        name = f"Test that the {curves} curves are identical"
        rows.append((name, formats.p_value(result.identical_p, level)))
    if result.free_stretches is not None:
        found = _free_stretches(result, digits) or "neither group, at any cut-off"
        rows.append(("Larger share above, assuming no shape", found))
    rows.append(
        (range_name(result).capitalize(), digits.inward(result.reach.low, result.reach.high))
    )
    return Table(("Quantity", "Value"), rows, (1, 1))


def effect_sizes(result: Analysis) -> Table:
    effects, options, level = result.effect_sizes, result.request.options, level_of(result)
    header, widths = ("Effect size", "Value", "Formula"), (5, 6, 9)
    if effects is None:
        return Table(header, [("Not defined", "", "One group's values are all the same.")], widths)
    write = formats.significant if options.log_scale else Digits(result.request).difference
    difference, formula = write(effects.mean_difference), "D = treatment − control"
    if effects.mean_difference_interval and effects.welch_p is not None:
        low, high = map(write, effects.mean_difference_interval)
        p_value = formats.p_value(effects.welch_p, options.confidence_level)
        difference += f" ({low} to {high}; {p_value})"
        formula += f", with Welch's {level} interval and test"
    if result.request.treatment.quartiles:
        header = ("Effect size", "Approximation from quartiles", "Formula")

    def with_interval(value: float, interval: tuple[float, float]) -> str:
        return f"{formats.ratio(value)} ({' to '.join(map(formats.ratio, interval))})"

    rows: list[tuple[str, ...]] = [
        ("Mean difference", difference, formula),
        (
            "Hedges' g",
            with_interval(effects.hedges_g, effects.hedges_g_interval),
            f"J × D / pooled SD, with the exact J and a large-sample {level} interval",
        ),
        ("Glass's Δ", formats.ratio(effects.glass_delta), "D / control SD, uncorrected"),
        (
            "SD ratio",
            with_interval(effects.sd_ratio, effects.sd_ratio_interval),
            f"treatment SD / control SD, with the {level} F interval",
        ),
        (
            "Probability of superiority",
            formats.share(effects.probability_of_superiority),
            "Φ(D / √(sum of variances)): the chance that a treatment value exceeds a control value",
        ),
    ]
    return Table(header, rows, widths)
