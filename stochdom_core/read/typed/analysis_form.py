"""An analysis as typed text. The calculator's fields, its links and the command line share it."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any, cast

from stochdom_core.groups import (
    ARMS,
    SPREAD_NAMES,
    Arm,
    Group,
    InputError,
    Spread,
    SpreadKind,
    check_outcome,
    check_size,
    last_digit,
)
from stochdom_core.read.typed import numbers, spreads
from stochdom_core.request import Labels, Options, Request, check_level, check_name

Entries = Mapping[str, str]
Problems = dict[str, str]  # a message for each entry that cannot be used

YES = "yes"
GROUP_FIELDS = ("mean", "sd", "n", "misfit")
BLANK: Entries = {
    **{f"{name}_{arm[0]}": "" for arm in ARMS for name in GROUP_FIELDS},
    "spread": "sd",
    "ci_level": "95",
    **dict.fromkeys(("name_t", "name_c", "outcome", "unit", "better"), ""),
    "level": "95",
    "resamples": "10000",
    "seed": "0",
    **dict.fromkeys(("k", "cutoff", "lowest", "highest", "negative", "log"), ""),
}
CHOICES = {
    "spread": (*SPREAD_NAMES, "quartiles"),
    "better": ("higher", "lower", ""),
    "negative": ("", YES),
    "log": ("", YES),
}

_NUMBER_OPTIONS: dict[str, tuple[str, str, Callable[[str, str], float]]] = {
    "level": ("confidence_level", "The confidence level", numbers.parse_level),
    "k": ("k", "k", numbers.parse_count),
    "resamples": ("n_resamples", "The number of resamples", numbers.parse_count),
    "seed": ("seed", "The seed", numbers.parse_count),
    "cutoff": ("cutoff", "The cut-off", numbers.parse_number),
    "lowest": ("lowest", "The lowest possible value", numbers.parse_number),
    "highest": ("highest", "The highest possible value", numbers.parse_number),
}
_FLAGS = {"negative": "can_be_negative", "log": "log_scale"}
_LABELS = {
    "name_t": "treatment_name",
    "name_c": "control_name",
    "outcome": "outcome",
    "unit": "unit",
}
_ENTRY_OF_FIELD = {name: key for key, name in (_FLAGS | _LABELS).items()}


@dataclass
class Reading:
    """What could be read. `request` exists only when there is no problem at all."""

    problems: Problems = field(default_factory=dict)
    groups: dict[Arm, Group] = field(default_factory=dict)
    request: Request | None = None


def entry_of(error: InputError) -> str:
    """The entry that an error from the core is about."""
    return _ENTRY_OF_FIELD.get(error.field or "", error.field or "")


def with_its_group(entry: str, message: str) -> str:
    """An entry's message, for showing away from its field."""
    return {"_t": "Treatment: ", "_c": "Control: "}.get(entry[-2:], "") + message


@contextmanager
def noting(problems: Problems, key: str | None = None) -> Iterator[None]:
    """Record an InputError and go on, so that every bad field gets its own message."""
    try:
        yield
    except InputError as error:
        problems.setdefault(key or entry_of(error), str(error))


def read_options(entries: Entries, problems: Problems) -> Options:
    values: dict[str, Any] = {name: entries[key] == YES for key, name in _FLAGS.items()}
    for key, (name, title, parse) in _NUMBER_OPTIONS.items():
        if entries[key].strip() or BLANK[key]:
            with noting(problems, key):
                alone: dict[str, Any] = {name: parse(entries[key], title)}
                Options(**alone)
                values |= alone
    with noting(problems):
        return Options(**values)
    return Options()


def read_labels(entries: Entries, problems: Problems) -> Labels:
    values: dict[str, Any] = {"better": entries["better"] or None}
    for key, name in _LABELS.items():
        with noting(problems, key):
            values[name] = check_name(
                entries[key], "The unit" if key == "unit" else "The name", name
            )
    with noting(problems):
        return Labels(**values)
    return Labels()


def _read_group(entries: Entries, arm: Arm, level: float, problems: Problems) -> Group | None:
    mean_key, sd_key, n_key, misfit_key = (f"{name}_{arm[0]}" for name in GROUP_FIELDS)
    kind = cast(SpreadKind, entries["spread"])
    mean = n = group = None
    with noting(problems, mean_key):
        spreads.refuse_median(entries[mean_key])
        if pair := spreads.split_pair(entries[mean_key]):
            spreads.without_kind_word(pair[1], kind, level)
        typed = numbers.parse_decimal(entries[mean_key], "The mean")
        check_outcome(typed, "The mean", mean_key)
        mean = typed
    with noting(problems, n_key):
        n = check_size(numbers.parse_count(entries[n_key], "The size (n)"))
    if mean is not None or kind != "ci":
        with noting(problems, sd_key):
            # Stand-ins let a bad spread be reported beside a bad mean or size.
            spread = Spread(kind, entries[sd_key].strip(), level)
            group = spreads.with_spread(mean or Decimal(0), n or 2, spread)
    if group and entries[misfit_key]:
        with noting(problems, misfit_key):
            group = replace(group, misfit=numbers.parse_number(entries[misfit_key], "misfit"))
    return group if mean is not None and n else None


def read_entries(entries: Entries) -> Reading:
    reading = Reading()
    problems, level = reading.problems, 0.95
    if entries["spread"] == "ci":
        with noting(problems, "ci_level"):
            level = check_level(numbers.parse_level(entries["ci_level"]))
    if entries["spread"] == "quartiles":
        problems["spread"] = spreads.MEDIAN_REFUSAL
    elif not problems:
        for arm in ARMS:
            if group := _read_group(entries, arm, level, problems):
                reading.groups[arm] = group
    options, labels = read_options(entries, problems), read_labels(entries, problems)
    if not problems:
        with noting(problems):
            groups = reading.groups
            reading.request = Request(groups["treatment"], groups["control"], options, labels)
    return reading


def spread_out(entries: Entries, arm: Arm) -> dict[str, str]:
    """The mean and spread entries that a pasted “27.3 (7.1)” stands for; else none."""
    pair = spreads.split_pair(entries[f"mean_{arm[0]}"])
    if pair and entries["spread"] != "quartiles":
        with suppress(InputError):  # reading the entries reports it
            level = numbers.parse_level(entries["ci_level"])
            spread = spreads.without_kind_word(pair[1], cast(SpreadKind, entries["spread"]), level)
            return {f"mean_{arm[0]}": pair[0], f"sd_{arm[0]}": spread}
    return {}


def swapped(entries: Entries) -> dict[str, str]:
    twins = {"t": "c", "c": "t"}
    return {
        f"{name}_{arm}": entries[f"{name}_{twin}"]
        for name in (*GROUP_FIELDS, "name")
        for arm, twin in twins.items()
    }


def _sd_as_typed(group: Group) -> str:
    """With trailing zeros where they were reported, since they decide the rounding caution."""
    step = 1e-9 if group.sd_step == 0 else group.sd_step
    if step and step < last_digit(group.sd) / 2:
        return f"{Decimal(repr(group.sd)):.{round(-math.log10(step))}f}"
    return numbers.as_typed(group.sd)


def to_entries(request: Request) -> dict[str, str]:
    """Entries that read back as this request."""
    entries = dict(BLANK)
    spreads = [request.group(arm).reported for arm in ARMS]
    one_kind = len({spread and (spread.kind, spread.level) for spread in spreads}) == 1
    for arm, spread in zip(ARMS, spreads, strict=True):
        group = request.group(arm)
        entries[f"mean_{arm[0]}"] = numbers.as_typed(group.mean)
        entries[f"sd_{arm[0]}"] = _sd_as_typed(group)
        entries[f"n_{arm[0]}"] = str(group.n)
        entries[f"misfit_{arm[0]}"] = numbers.as_typed(group.misfit) if group.misfit else ""
        if spread and one_kind:
            entries[f"sd_{arm[0]}"], entries["spread"] = spread.text, spread.kind
            entries["ci_level"] = numbers.level_as_typed(spread.level)
    for key, (name, _, _) in _NUMBER_OPTIONS.items():
        value = getattr(request.options, name)
        entries[key] = "" if value is None else numbers.as_typed(value)
    entries["level"] = numbers.level_as_typed(request.options.confidence_level)
    entries |= {key: YES if getattr(request.options, name) else "" for key, name in _FLAGS.items()}
    entries |= {key: getattr(request.labels, name) for key, name in _LABELS.items()}
    return entries | {"better": request.labels.better or ""}
