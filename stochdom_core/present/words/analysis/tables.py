"""One analysis as small tables of text, the same on the page, in reports and in the terminal."""

from stochdom_core.estimate.result import Analysis
from stochdom_core.estimate.shares.examples import usual_gaps
from stochdom_core.estimate.shares.gaps import AtCutoff
from stochdom_core.estimate.shares.source import are_observed, can_tell_shares
from stochdom_core.estimate.shares.steps import steps_of
from stochdom_core.groups import ARMS, Arm, has_spread
from stochdom_core.inputs.request import Request
from stochdom_core.present.words import formats
from stochdom_core.present.words.analysis import basis, estimate, explanations, gaps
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
from stochdom_core.present.words.text_table import TextTable


def summary_of(request: Request, arm: Arm) -> tuple[str, str]:
    """A group's mean and SD, or its median and quartiles: as given, or to the data's precision."""
    group = request.group(arm)
    if group.quartiles:
        q1, median, q3 = map(formats.exact, group.quartiles.values)
        return median, f"{q1} to {q3}"
    if request.observed and request.observed.ranks_only:
        return "not known", "not known"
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


def inputs(result: Analysis) -> TextTable:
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
    return TextTable(("Group", *titles, "n"), rows, (9, 3, 5, 3))


def shares_note(result: Analysis) -> str:
    if not can_tell_shares(result.request):
        return "The shares cannot be told from these means and SDs."
    source, condition = "as observed", ""
    if not are_observed(result.request):
        source = f"roughly, from {basis.curves_name(result)}"
        condition = " It takes the curves' shape as given."
    return (
        f"People in 100, {source}. The gap is the first share minus the second. Each interval "
        "holds for one cut-off chosen in advance, so it can exclude 0 where the answer claims "
        f"nothing.{condition}"
    )


def shares(result: Analysis) -> TextTable:
    request, labels, steps = result.request, result.request.labels, steps_of(result.request)

    def row(found: AtCutoff) -> tuple[str, ...]:
        write = formats.exact if found.cutoff == request.options.cutoff else Digits(request).cutoff
        cutoff = formats.exact(steps.next_above(found.cutoff)) if steps else write(found.cutoff)
        people = (
            formats.counted_share(share).removesuffix("%")
            if found.counted
            else formats.in_100(share).removesuffix(" in 100")
            for share in (found.treatment_share, found.control_share)
        )
        ends = found.gap_interval and gaps.gap_interval(found.gap_interval, found.counted)
        return cutoff, *people, gaps.gap_size(found), ends or "none"

    names = (isolated(short_name(labels, arm)) for arm in ARMS)
    above = ("At least" if steps else "Above") + (f" ({isolated(labels.unit)})" * bool(labels.unit))
    header = (above, *names, "Gap", f"{level_of(result)} interval")
    return TextTable(header, list(map(row, usual_gaps(result))), (4, 5, 5, 3, 5))


def _crossing_rows(result: Analysis, digits: Digits) -> list[tuple[str, ...]]:
    bootstrap, labels = result.bootstrap, result.request.labels
    if bootstrap is None:
        return [(ESTIMATE, f"none, because {estimate.why_none(result)}")]
    assert result.estimate is not None
    assert result.plug_in is not None
    assert result.share_above_crossing is not None
    assert result.higher_above is not None
    assert result.higher_below is not None
    marks = f" ({estimate.standing_name(result)})"
    interval = digits.with_unit(digits.interval(bootstrap.low, bootstrap.high))
    order = f"{named(result.higher_below, labels)}; {named(result.higher_above, labels)}"
    return [
        (f"{ESTIMATE}, k = {result.k:,}", digits.position(result.estimate) + marks),
        (
            f"{level_of(result)} bootstrap interval",
            interval if result.reliable else f"{interval} (not to be relied on)",
        ),
        ("Bootstrap median", digits.position(bootstrap.median)),
        ("Resamples with the SDs in the other order", formats.percent(bootstrap.flipped)),
        (f"{PLUG_IN} (the plug-in estimate)", digits.position(result.plug_in)),
        ("Share of either group above that point", formats.in_100(result.share_above_crossing)),
        ("Higher fitted curve below it; above it", order),
    ]


def _free_stretches(result: Analysis, digits: Digits) -> str:
    labels = result.request.labels
    return "; ".join(
        f"{named(each.higher, labels)}, {digits.inward(each.low, each.high)}"
        for each in result.free_stretches or ()
    )


def estimates(result: Analysis) -> TextTable:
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
    return TextTable(("Quantity", "Value"), rows, (1, 1))


def difference(request: Request, value: float) -> str:
    return (
        formats.significant(value)
        if request.options.log_scale
        else Digits(request).difference(value)
    )


def _from_the_means(result: Analysis) -> list[tuple[str, ...]]:
    effects, request, level = result.effect_sizes, result.request, level_of(result)
    if effects is None:
        return [("Mean difference", "none", f"Not defined, because {request.why_no_curves}")]
    means, formula = difference(request, effects.mean_difference), "D = treatment − control"
    if effects.mean_difference_interval and effects.welch_p is not None:
        low, high = (difference(request, end) for end in effects.mean_difference_interval)
        p_value = formats.p_value(effects.welch_p, request.options.confidence_level)
        means += f" ({low} to {high}; {p_value})"
        formula += f", Welch's {level} interval and test"

    def with_interval(value: float, interval: tuple[float, float]) -> str:
        return f"{formats.ratio(value)} ({formats.ratios(interval)})"

    return [
        ("Mean difference", means, formula),
        (
            "Hedges' g",
            with_interval(effects.hedges_g, effects.hedges_g_interval),
            f"J × D / pooled SD, exact J, large-sample {level} interval",
        ),
        ("Glass's Δ", formats.ratio(effects.glass_delta), "D / control SD, uncorrected"),
        (
            "SD ratio",
            with_interval(effects.sd_ratio, effects.sd_ratio_interval),
            f"Treatment SD / control SD, with the {level} F interval",
        ),
    ]


def _superiority(result: Analysis) -> list[tuple[str, ...]]:
    name, request = "Probability of superiority", result.request
    if request.observed and (ranks := request.observed.superiority):
        chance, low, high = map(formats.counted_share, (ranks.estimate, ranks.low, ranks.high))
        p_value = formats.p_value(ranks.p_value, request.options.confidence_level)
        formula = f"As observed, with Brunner and Munzel's {level_of(result)} interval and test"
        return [(name, f"{chance} ({low} to {high}; {p_value})", formula)]
    if result.effect_sizes is None:
        return []
    chance = formats.in_100(result.effect_sizes.probability_of_superiority)
    return [(name, chance, "Φ(D / √(sum of variances)): treatment exceeds control")]


def effect_sizes(result: Analysis) -> TextTable:
    rows = [*_from_the_means(result), *_superiority(result)]
    if ratio := gaps.risk_ratio(result):
        rows.insert(0, ("Risk ratio", ratio[1], f"Of {ratio[0]}"))
    value = "Approximation from quartiles" if result.request.treatment.quartiles else "Value"
    return TextTable(("Effect size", value, "Formula"), rows, (5, 6, 12))
