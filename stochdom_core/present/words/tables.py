"""One analysis as small tables of text, the same on the page, in reports and in the terminal."""

from dataclasses import dataclass

from stochdom_core.estimate.analysis import Analysis
from stochdom_core.groups import ARMS
from stochdom_core.present.words import explanations, formats
from stochdom_core.present.words.formats import Digits
from stochdom_core.present.words.sentences import ESTIMATE, PLUG_IN, doubts, level_of


@dataclass(frozen=True)
class Table:
    header: tuple[str, ...]
    rows: list[tuple[str, ...]]
    widths: tuple[int, ...]  # relative


def inputs(result: Analysis) -> Table:
    request = result.request
    rows: list[tuple[str, ...]] = []
    for arm in ARMS:
        group, name = request.group(arm), request.labels.name(arm)
        sd = explanations.derived_sd(group).removeprefix("SD ") or formats.exact(group.sd)
        role = "" if name.lower() == arm else f" ({arm})"
        rows.append((name + role, formats.exact(group.mean), sd, f"{group.n:,}"))
    of_logs = " of logs" if request.options.log_scale else ""
    return Table(("Group", f"Mean{of_logs}", f"SD{of_logs}", "n"), rows, (9, 3, 5, 3))


def _crossing_rows(result: Analysis, digits: Digits) -> list[tuple[str, ...]]:
    drawn, labels = result.bootstrap, result.request.labels
    if drawn is None:
        return [(ESTIMATE, "none, because the SDs are equal")]
    assert result.estimate is not None
    assert result.plug_in is not None
    assert result.share_above_crossing is not None
    assert result.higher_above is not None
    assert result.higher_below is not None
    marks = f" ({'; '.join(doubts(result))})" if doubts(result) else ""
    interval = digits.with_unit(digits.interval(drawn.low, drawn.high))
    order = f"{labels.name(result.higher_below)}; {labels.name(result.higher_above)}"
    return [
        (f"{ESTIMATE}, k = {result.k:,}", digits.position(result.estimate) + marks),
        (f"{level_of(result)} bootstrap interval", interval + marks),
        ("Bootstrap median", digits.position(drawn.median)),
        ("Resamples with the SDs in the other order", formats.percent(drawn.flipped)),
        (PLUG_IN, digits.position(result.plug_in)),
        ("Share of either group above that point", formats.share(result.share_above_crossing)),
        ("Higher fitted curve below it; above it", order),
    ]


def estimates(result: Analysis) -> Table:
    digits, level = Digits(result.request), result.request.options.confidence_level
    rows = _crossing_rows(result, digits)
    rows.insert(2, (f"{level_of(result)} confidence set", digits.pieces(result.confidence_set)))
    rows += [
        ("The data's reach", digits.inward(result.reach.low, result.reach.high)),
        ("Test that the groups are identical", formats.p_value(result.identical_p, level)),
    ]
    return Table(("Quantity", "Value"), rows, (1, 1))


def effect_sizes(result: Analysis) -> Table:
    effects, options, level = result.effect_sizes, result.request.options, level_of(result)
    header, widths = ("Effect size", "Value", "Formula"), (5, 6, 9)
    if effects is None:
        return Table(header, [("None", "", "One group's values are all the same.")], widths)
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
