"""What makes an analysis reproducible: the methods paragraph and the Python call."""

from dataclasses import asdict

from stochdom_core.estimate.analysis import Analysis
from stochdom_core.groups import ARMS, Group, last_digit
from stochdom_core.present.words import explanations, formats
from stochdom_core.read.typed.numbers import as_typed
from stochdom_core.request import Labels, Options, Request
from stochdom_core.version import __version__

PAPER = (
    "Kulinskaya E, Hoaglin DC. Point and interval estimators of a changepoint in stochastical "
    "dominance between two distributions. arXiv:2512.08823."
)


def procedure(options: Options, k: str | None) -> str:
    """The methods for one study or many. Without a k there was no crossing to estimate."""
    level = formats.level(options.confidence_level)
    scale = " on the log scale" if options.log_scale else ""
    method = "the series estimator of Kulinskaya and Hoaglin (arXiv:2512.08823"
    estimate = (
        f"The crossing of the curves was estimated with {method}; k = {k}), with their {level} "
        f"parametric bootstrap percentile interval ({options.n_resamples:,} resamples, seed "
        f"{options.seed})."
        if k
        else f"The SDs were equal, so {method}) and its bootstrap interval do not exist."
    )
    return (
        "We compared the groups' survival curves (the share above each cut-off), assuming "
        f"independent groups and a normal outcome{scale}. {estimate} Statements about where one "
        f"group is higher rest on a {level} confidence set for the crossing that is this "
        "software's own and not part of that paper: after a test that the groups are identical "
        "(Fisher's combination of the t and F tests), it inverts a generalized-pivot test of "
        "equal shares at each cut-off. Statements were limited to values within the data's "
        f"reach. Calculations used stochdom {__version__}."
    )


def methods_paragraph(result: Analysis) -> str:
    request = result.request
    digits = formats.Digits(request)
    parts = [procedure(request.options, None if result.k is None else f"{result.k:,}")]
    for arm in ARMS:
        if derived := explanations.derived_sd(request.group(arm)):
            parts.append(f"The {arm} group was given {derived}.")
    lowest = 0.0 if result.reach.cut_at_zero else request.options.lowest
    for name, limit in (("lowest", lowest), ("highest", request.options.highest)):
        if limit is not None:
            value = digits.with_unit(formats.exact(limit))
            parts.append(f"The {name} possible value was taken as {value}.")
    return " ".join(parts)


def _group_call(group: Group) -> str:
    more = ""
    if group.sd_step is not None and group.sd_step != last_digit(group.sd):
        more += f", sd_step={as_typed(group.sd_step)}"
    if group.misfit:
        more += f", misfit={group.misfit}"
    return f"Group(mean={as_typed(group.mean)}, sd={as_typed(group.sd)}, n={group.n}{more})"


def python_call(request: Request) -> str:
    always = ("confidence_level", "n_resamples", "seed")
    defaults = asdict(Options()) | asdict(Labels())
    given = [
        f"{name}={value!r}"
        for name, value in (asdict(request.options) | asdict(request.labels)).items()
        if name in always or value != defaults[name]
    ]
    lines = [_group_call(request.treatment), _group_call(request.control), given[0]]
    for argument in given[1:]:
        if len(lines[-1]) + len(argument) < 80:
            lines[-1] += f", {argument}"
        else:
            lines.append(argument)
    arguments = "".join(f"    {line},\n" for line in lines)
    return f"from stochdom_core import Group, analyze\nresult = analyze(\n{arguments})"
