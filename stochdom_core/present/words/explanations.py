"""Lines that explain what a reader would otherwise find puzzling. Each is empty if not needed."""

import math

from stochdom_core.estimate.analysis import Analysis
from stochdom_core.groups import ARMS, SPREAD_NAMES, Group
from stochdom_core.present.words import formats
from stochdom_core.present.words.formats import Digits
from stochdom_core.present.words.sentences import comparative, favoured, level_of, side

LIMITS = (
    "The result compares the shares of two groups beyond a cut-off. It does not say which "
    "individuals benefit. “Survival curve” means the share with an outcome above each cut-off; "
    "there is no time or censoring in it. The groups must be independent (not paired, "
    "before-and-after or clustered), and both intervals assume normal data."
)
GLOSSARY = {
    "Cut-off": "Any value of the outcome that splits people in two, such as a pass mark.",
    "Survival curve": "The share of a group above each cut-off. A higher curve is better only "
    "when higher values are better.",
    "Estimated crossing (Âₖ)": "Kulinskaya and Hoaglin's estimate of the cut-off at which the "
    "two true curves cross.",
    "Bootstrap interval": "Their interval around Âₖ. It is too narrow when the SDs are close.",
    "Confidence set": "Every cut-off at which the crossing could be. It keeps its level when the "
    "SDs are close, so the answer and the strip under the chart follow it.",
    "The data's reach": "The values that somebody in the study could have had. Nothing is "
    "claimed beyond them.",
}


def two_crossings(result: Analysis) -> str:
    digits = Digits(result.request)
    if result.estimate is None or result.plug_in is None:
        return ""
    if digits(result.estimate) == digits(result.plug_in):
        return f"The fitted curves cross at {digits.position(result.plug_in)}, as does Âₖ."
    return (
        f"The fitted curves cross at {digits.position(result.plug_in)}, and Âₖ is "
        f"{digits.position(result.estimate)}. They differ because the curves' own crossing divides "
        "by the difference between the SDs, and runs away when that is small; Âₖ is a series that "
        "tempers the division."
    )


def scale_limits(result: Analysis) -> str:
    """The limits that cut the data's reach, which the user may have forgotten or never given."""
    request, reach = result.request, result.reach
    lines = [
        f"The {name} possible value is set to {formats.exact(limit)}: nothing is claimed past it."
        for name, limit, end in (
            ("lowest", request.options.lowest, reach.low),
            ("highest", request.options.highest, reach.high),
        )
        if limit is not None and math.isclose(limit, end)
    ]
    if reach.cut_at_zero:
        lines.insert(0, "Both means are positive, so 0 is taken as the lowest possible value.")
    return " ".join(lines)


def against_welch(result: Analysis) -> str:
    level = result.request.options.confidence_level
    welch_p = result.effect_sizes.welch_p if result.effect_sizes else None
    if welch_p is None:
        return ""
    test = f"Welch's test finds {{}} difference in means ({formats.p_value(welch_p, level)})"
    if welch_p < 1 - level and not result.stretches:
        reason = "the confidence set pays for looking at every cut-off, where Welch's test asks one"
        if len(result.confidence_set) > 1 or result.confidence_set[0][1] < math.inf:
            return (
                f"{test.format('a')}, but the curves differ clearly only beyond the data's reach."
            )
        return f"{test.format('a')}, yet no cut-off is singled out: {reason} question."
    if welch_p >= 1 - level and result.stretches:
        return (
            f"{test.format('no')}. The curves can differ all the same, because they also reflect "
            "the groups' spreads."
        )
    return ""


def at_cutoff(result: Analysis) -> str:
    found, labels = result.at_cutoff, result.request.labels
    if found is None:
        return ""
    shares = (found.treatment_share, found.control_share)
    treatment, control = (
        f"{formats.share(1 - above if labels.better == 'lower' else above)} of {labels.name(arm)}"
        for arm, above in zip(ARMS, shares, strict=True)
    )
    cutoff = Digits(result.request).with_unit(formats.exact(found.cutoff))
    text = f"By the fitted curves, {treatment} and {control} are {side(labels)} {cutoff}."
    if found.cutoff not in result.reach:
        return f"{text} That cut-off is outside the data's reach, so nothing is claimed there."
    p = formats.p_value(found.p_value, result.request.options.confidence_level)
    if found.higher is None:
        return f"{text} At the {level_of(result)} level these data cannot tell the two apart ({p})."
    text += f" {labels.name(favoured(found.higher, labels))} is {comparative(labels)} there ({p})."
    if not any(each.low <= found.cutoff <= each.high for each in result.stretches):
        text += (
            " That holds only if you chose the cut-off before seeing the data; the answer above "
            "is stricter, because it looks at every cut-off."
        )
    return text


def derived_sd(group: Group) -> str:
    """How a group's SD follows from the spread that was reported."""
    spread = group.reported
    if spread is None:
        return ""
    level = f"{formats.level(spread.level)} " if spread.kind == "ci" else ""
    source = f"{level}{SPREAD_NAMES[spread.kind]} {spread.text}"
    return f"SD {formats.significant(group.sd, 4)}, from the {source}"


def log_scale(result: Analysis) -> str:
    if not result.request.options.log_scale:
        return ""
    return (
        "The analysis is on the log scale: the means, SDs and effect sizes are those of natural "
        "logs, while cut-offs and crossings are in the original units."
    )


def notes(result: Analysis) -> list[str]:
    lines = (log_scale, scale_limits, two_crossings, against_welch)
    return [text for line in lines if (text := line(result))]
