"""The usual comparison of two groups, in one line: of their means, medians or ranks."""

import math

from stochdom_core.estimate.result import Analysis
from stochdom_core.groups import ARMS, Arm
from stochdom_core.inputs.observed import Superiority
from stochdom_core.present.words import formats
from stochdom_core.present.words.formats import Digits
from stochdom_core.present.words.terms import level_of, named


def compared_ranks(result: Analysis) -> Superiority | None:
    """Where they take the place of the means."""
    observed = result.request.observed
    return observed.superiority if observed and result.basis == "distribution_free" else None


def groups_differ(result: Analysis) -> bool:
    """By the comparison that `usual_comparison` words."""
    effects, beta = result.effect_sizes, 1 - result.request.options.confidence_level
    if ranks := compared_ranks(result):
        return ranks.p_value < beta
    if effects is None:
        return False
    low, high = effects.mean_difference_interval or effects.hedges_g_interval
    return low > 0 or high < 0


def _of_ranks(result: Analysis, ranks: Superiority) -> tuple[str, str]:
    arm: Arm = "treatment" if ranks.estimate >= 0.5 else "control"
    chances = (ranks.estimate, ranks.low, ranks.high)
    if arm == "control":
        chances = (1 - ranks.estimate, 1 - ranks.high, 1 - ranks.low)
    chance, low, high = (formats.counted_share(each) for each in chances)
    p_value = formats.p_value(ranks.p_value, result.request.options.confidence_level)
    return (
        f"Take one from each group: {named(arm, result.request.labels)} has the higher value "
        f"{chance} of the time",
        f"(ties count half; {level_of(result)} interval {low} to {high}; {p_value}).",
    )


def _of_medians(result: Analysis, g: float, interval: tuple[float, float]) -> tuple[str, str]:
    request, digits = result.request, Digits(result.request)
    treatment, control = (
        f"{digits.as_entered(quartiles.median)} with {named(arm, request.labels)}"
        for arm in ARMS
        if (quartiles := request.group(arm).quartiles)
    )
    ends = formats.ratios(interval)
    return (
        f"The median is {treatment} and {control}",
        f"(effect size roughly {formats.ratio(g)}; {level_of(result)} interval {ends}).",
    )


def _of_means(result: Analysis, difference: float, ends: tuple[float, float]) -> tuple[str, str]:
    request, digits = result.request, Digits(result.request)
    name, interval = named("treatment", request.labels), f"{level_of(result)} interval"
    if request.options.log_scale:
        ratio, low, high = (formats.ratio(math.exp(min(x, 700))) for x in (difference, *ends))
        return (
            f"The geometric mean with {name} is {ratio} times that with "
            f"{named('control', request.labels)}",
            f"({interval} {low} to {high}).",
        )
    way, other_way = ("higher", "lower") if difference >= 0 else ("lower", "higher")
    near, far = ends if difference >= 0 else (-ends[1], -ends[0])
    sizes = digits.difference(abs(near)), digits.difference(far)
    span = f"{sizes[0]} {other_way} to {sizes[1]} {way}" if near < 0 else " to ".join(sizes)
    if not difference:
        return "The means are equal", f"({interval} for their difference: ±{sizes[1]})."
    size = digits.with_unit(digits.difference(abs(difference)))
    return f"The mean is {size} {way} with {name}", f"({interval} {span})."


def usual_comparison(result: Analysis) -> tuple[str, str]:
    """The finding, and its interval in brackets; both empty if there is none."""
    effects = result.effect_sizes
    if ranks := compared_ranks(result):
        return _of_ranks(result, ranks)
    if effects is None:
        return "", ""
    if effects.mean_difference_interval is None:
        return _of_medians(result, effects.hedges_g, effects.hedges_g_interval)
    return _of_means(result, effects.mean_difference, effects.mean_difference_interval)
