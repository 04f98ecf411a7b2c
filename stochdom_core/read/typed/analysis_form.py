"""An analysis as typed text. The calculator's fields, its links and the command line share it."""

import json
import math
import re
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from stochdom_core.groups import (
    ARMS,
    SPREAD_NAMES,
    Arm,
    Group,
    InputError,
    check_outcome,
    other_arm,
)
from stochdom_core.inputs.request import SHAPES, Labels, Options, Request, check_name
from stochdom_core.read.typed import numbers
from stochdom_core.read.typed.group_fields import GROUP_FIELDS, group_entries, read_groups
from stochdom_core.read.typed.links import LinkFormat
from stochdom_core.read.typed.problems import Entries, Problems, noting
from stochdom_core.read.typed.saved_analysis import (
    EarlierAnswer,
    is_version_1,
    read_earlier_answer,
    read_observed,
    read_saved,
)

__all__ = ["Entries", "Problems", "noting"]

YES = "yes"
BLANK: Entries = {
    **{f"{name}_{arm[0]}": "" for arm in ARMS for name in GROUP_FIELDS},
    "spread": "sd",
    "ci_level": "95",
    **dict.fromkeys(("name_t", "name_c", "outcome", "unit", "better"), ""),
    "level": "95",
    "resamples": "10000",
    "seed": "0",
    **dict.fromkeys(("k", "cutoff", "lowest", "highest", "negative", "log"), ""),
    "shape": "unknown",
    **dict.fromkeys(("step", "title", "observed", "version_1", "earlier"), ""),
}
# “observed” is what a saved analysis kept of its raw values, and “earlier” the answer that it held,
# both as JSON. A link of version 2 holds no answer, so its “earlier” is OLD_LINK.
UNLINKED = ("observed", "version_1", "earlier")
OLD_LINK = "link"
VERSION_1: Entries = {"shape": "normal", "version_1": YES}
CHOICES = {
    "spread": (*SPREAD_NAMES, "quartiles"),
    "better": ("higher", "lower", ""),
    "negative": ("", YES),
    "log": ("", YES),
    "shape": SHAPES,
}


def _from_version_2(entries: Entries) -> Entries:
    """Its step was the rounding of quartiles, and did nothing beside means."""
    step = entries["step"] if entries["spread"] == "quartiles" else ""
    return {"step": step, "earlier": OLD_LINK if entries["shape"] == "unknown" else ""}


LINK = LinkFormat(BLANK, CHOICES, VERSION_1, UNLINKED, _from_version_2)

_NUMBER_OPTIONS: dict[str, tuple[str, str, Callable[[str, str], float]]] = {
    "level": ("confidence_level", "The confidence level", numbers.parse_level),
    "k": ("k", "k", numbers.parse_count),
    "resamples": ("n_resamples", "The number of resamples", numbers.parse_count),
    "seed": ("seed", "The seed", numbers.parse_count),
    "cutoff": ("cutoff", "The cut-off", numbers.parse_number),
    "lowest": ("lowest", "The lowest possible value", numbers.parse_number),
    "highest": ("highest", "The highest possible value", numbers.parse_number),
    "step": ("step", "The step", numbers.parse_number),
}
_OR_MORE = re.compile(r"(?:≥|>=)(.+)|(.+?)(?:or more|or higher|or above|\+)", re.IGNORECASE)
_FLAGS = {"negative": "can_be_negative", "log": "log_scale"}
_LABELS = {
    "name_t": "treatment_name",
    "name_c": "control_name",
    "outcome": "outcome",
    "unit": "unit",
    "title": "title",
}


@dataclass
class ParsedForm:
    """What could be read. `request` exists only when there is no problem at all."""

    problems: Problems = field(default_factory=dict)
    groups: dict[Arm, Group] = field(default_factory=dict)
    request: Request | None = None


def with_its_group(entry: str, message: str) -> str:
    """An entry's message, for showing away from its field."""
    return {"_t": "Treatment: ", "_c": "Control: "}.get(entry[-2:], "") + message


def _cutoff_below(threshold: str, options: Options, is_quartiles: bool) -> float:
    """“10 or more” is above 9, on a scale of whole numbers."""
    value = check_outcome(numbers.parse_number(threshold, "The cut-off"), "The cut-off", "cutoff")
    if not options.step or is_quartiles:
        raise InputError(
            "“Or more” needs means of a score or a count. Otherwise give the value that people "
            "must be above, such as 9 for “10 or more”.",
            "cutoff",
        )
    origin = options.lowest or 0
    steps_below = math.ceil(round((value - origin) / options.step, 9)) - 1
    return float(f"{origin + steps_below * options.step:.14g}")


def read_options(entries: Entries, problems: Problems) -> Options:
    values: dict[str, Any] = {name: entries[key] == YES for key, name in _FLAGS.items()}
    values["shape"] = entries["shape"]
    or_more = _OR_MORE.fullmatch(entries["cutoff"].strip(' "“”'))
    for key, (name, title, parse) in _NUMBER_OPTIONS.items():
        if (entries[key].strip() or BLANK[key]) and not (key == "cutoff" and or_more):
            with noting(problems, key):
                alone: dict[str, Any] = {name: parse(entries[key], title)}
                Options(**alone)
                values |= alone
    options = Options()
    with noting(problems):
        options = Options(**values)
    if or_more:
        with noting(problems, "cutoff"):
            threshold, is_quartiles = or_more[1] or or_more[2], entries["spread"] == "quartiles"
            return replace(options, cutoff=_cutoff_below(threshold, options, is_quartiles))
    return options


def read_labels(entries: Entries, problems: Problems) -> Labels:
    values: dict[str, Any] = {"better": entries["better"] or None}
    for key, name in _LABELS.items():
        with noting(problems, key):
            what = f"The {key}" if key in ("unit", "title") else "The name"
            values[name] = check_name(entries[key], what, name)
    with noting(problems):
        return Labels(**values)
    return Labels()


def read_entries(entries: Entries) -> ParsedForm:
    form = ParsedForm()
    problems = form.problems
    form.groups = read_groups(entries, problems)
    options, labels = read_options(entries, problems), read_labels(entries, problems)
    if not problems:
        with noting(problems):
            treatment, control = (form.groups[arm] for arm in ARMS)
            observed = None
            if entries["observed"]:
                kept = {"observed": json.loads(entries["observed"])}
                observed = read_observed(kept, treatment.n, control.n)
            form.request = Request(treatment, control, options, labels, observed)
    return form


def swapped(entries: Entries) -> dict[str, str]:
    twins = {"t": "c", "c": "t"}
    changes = {
        f"{name}_{arm}": entries[f"{name}_{twin}"]
        for name in (*GROUP_FIELDS, "name")
        for arm, twin in twins.items()
    }
    if entries["observed"]:
        kept = json.loads(entries["observed"])
        kept["stretches"] = [[low, high, other_arm(arm)] for low, high, arm in kept["stretches"]]
        kept |= {key: [[at, c, t] for at, t, c in kept[key]] for key in ("examples", "counts")}
        kept["outliers"] = [[value, other_arm(arm)] for value, arm in kept["outliers"]]
        if chance := kept["superiority"]:
            ends = {"estimate": "estimate", "low": "high", "high": "low"}
            chance |= {name: 1 - chance[mirror] for name, mirror in ends.items()}
        changes["observed"] = json.dumps(kept)
    return changes


def to_entries(request: Request) -> dict[str, str]:
    """Entries that read back as this request."""
    entries = dict(BLANK)
    for key, (name, _, _) in _NUMBER_OPTIONS.items():
        value = getattr(request.options, name)
        entries[key] = "" if value is None else numbers.as_typed(value)
    entries |= group_entries(request.treatment, request.control)
    entries["level"] = numbers.level_as_typed(request.options.confidence_level)
    entries |= {key: YES if getattr(request.options, name) else "" for key, name in _FLAGS.items()}
    entries |= {key: getattr(request.labels, name) for key, name in _LABELS.items()}
    entries["observed"] = json.dumps(asdict(request.observed)) if request.observed else ""
    return entries | {"better": request.labels.better or "", "shape": request.options.shape}


def saved_entries(data: bytes) -> dict[str, str]:
    """The entries of a saved analysis, with the answer that it held."""
    entries = to_entries(read_saved(data))
    if earlier := read_earlier_answer(data):
        entries["earlier"] = json.dumps(asdict(earlier))
    return {**entries, **(VERSION_1 if is_version_1(data) else {})}


def earlier_answer(entries: Entries) -> EarlierAnswer | None:
    held = entries["earlier"]
    return EarlierAnswer(**json.loads(held)) if held not in ("", OLD_LINK) else None


def link_entries(request: Request) -> dict[str, str]:
    """A link holds only summaries, which allow no distribution-free claims."""
    entries = to_entries(request) | {"observed": ""}
    return entries | ({"shape": "unknown"} if entries["shape"] == "distribution_free" else {})
